// A channel that is periodic in x, with a round hole. The ring_*.msh are made from it with
// gmsh -2 ring.geo -format msh41, -format msh22 and -bin.
Point(1) = {-1, -1, 0};  Point(2) = {1, -1, 0};  Point(3) = {1, 1, 0};  Point(4) = {-1, 1, 0};
Point(5) = {-0.3, -0.3, 0};  Point(6) = {0.3, -0.3, 0};  Point(7) = {0.3, 0.3, 0};  Point(8) = {-0.3, 0.3, 0};
Point(9) = {0, 0, 0};
For i In {1:4}
  Line(i) = {i, i % 4 + 1};
  Circle(4 + i) = {4 + i, 9, i % 4 + 5};
  Line(8 + i) = {i, 4 + i};
EndFor
For i In {1:4}
  Curve Loop(i) = {i, i % 4 + 9, -(4 + i), -(8 + i)};
  Plane Surface(i) = {i};
EndFor
Transfinite Curve{1:8} = 3;
Transfinite Curve{9:12} = 2;
Transfinite Surface{:};
Recombine Surface{:};
Periodic Curve{2} = {-4} Translate{2, 0, 0};
Mesh.ElementOrder = 2;
Physical Curve("walls") = {1, 3};
Physical Curve("periodic sides") = {2, 4};
Physical Curve("the hole") = {5:8};
Physical Surface("gas") = {1:4};
