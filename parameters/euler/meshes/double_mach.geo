// A box of 4 x 1 in square cells of 1/6, whose bottom is a wall from x = 1/6 on.
// gmsh -2 double_mach.geo
Point(1) = {0, 0, 0};  Point(2) = {1/6, 0, 0};  Point(3) = {4, 0, 0};
Point(4) = {4, 1, 0};  Point(5) = {0, 1, 0};

Line(1) = {1, 2};  Line(2) = {2, 3};  Line(3) = {3, 4};  Line(4) = {4, 5};  Line(5) = {5, 1};
Curve Loop(1) = {1:5};  Plane Surface(1) = {1};

Transfinite Curve{1} = 2;
Transfinite Curve{2} = 24;
Transfinite Curve{4} = 25;
Transfinite Curve{3, 5} = 7;
Transfinite Surface{1} = {1, 3, 4, 5};
Recombine Surface{1};

Physical Curve("inflow") = {1, 4, 5};
Physical Curve("wall") = {2};
Physical Curve("outflow") = {3};
Physical Surface("gas") = {1};
