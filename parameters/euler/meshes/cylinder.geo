// The flow before a cylinder of radius 1, out to an ellipse that holds the bow shock at Mach 3.
// gmsh -2 cylinder.geo
Point(1) = {0, 0, 0};
Point(2) = {0, 1, 0};  Point(3) = {-1, 0, 0};   Point(4) = {0, -1, 0};
Point(5) = {0, 4.2, 0};  Point(6) = {-2.4, 0, 0};  Point(7) = {0, -4.2, 0};

Circle(1) = {2, 1, 3};      Circle(2) = {3, 1, 4};
Ellipse(3) = {5, 1, 5, 6};  Ellipse(4) = {6, 1, 7, 7};
Line(5) = {2, 5};  Line(6) = {3, 6};  Line(7) = {4, 7};

Curve Loop(1) = {5, 3, -6, -1};  Plane Surface(1) = {1};
Curve Loop(2) = {6, 4, -7, -2};  Plane Surface(2) = {2};

// A grid of quadrilaterals, whose sides are cubic curves.
Transfinite Curve{1:7} = 7;
Transfinite Surface{:};
Recombine Surface{:};
Mesh.ElementOrder = 3;

Physical Curve("cylinder") = {1, 2};
Physical Curve("inflow") = {3, 4};
Physical Curve("outflow") = {5, 7};
Physical Surface("gas") = {1, 2};
