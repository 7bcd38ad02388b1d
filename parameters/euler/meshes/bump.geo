// A channel with a smooth bump. 'gmsh -setnumber across 12' gives a finer mesh, whose wall is also closer to the curve.
DefineConstant[across = 6];
n = 600;
For i In {0:n}
  x = -1.5 + 3.0*i/n;
  Point(1 + i) = {x, 0.0625*Exp(-25*x^2), 0};
  Point(1001 + i) = {x, 0.8, 0};
EndFor
Spline(1) = {1:n + 1};
Line(2) = {n + 1, 1001 + n};
Spline(3) = {1001:1001 + n};
Line(4) = {1, 1001};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 4*across + 1;
Transfinite Curve{2, 4} = across + 1;
Transfinite Surface{1};
Recombine Surface{1};
Mesh.ElementOrder = 3;
Physical Curve("bump") = {1};
Physical Curve("outlet") = {2};
Physical Curve("top") = {3};
Physical Curve("inlet") = {4};
Physical Surface("gas") = {1};
