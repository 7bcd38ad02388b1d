// A plate from x = 0 to 2. The cells are thinnest at the wall, and shortest at the leading edge.
DefineConstant[ahead = 5, along = 12, across = 18, first = 1e-5];
xs[] = {-1/3, 0, 2};
For i In {0:2}
  Point(1 + i) = {xs[i], 0, 0};
  Point(4 + i) = {xs[i], 1, 0};
  Line(1 + i) = {1 + i, 4 + i};
EndFor
Line(4) = {2, 1};
Line(5) = {5, 4};
Line(6) = {2, 3};
Line(7) = {5, 6};
Curve Loop(1) = {-4, 2, 5, -1};
Curve Loop(2) = {6, 3, -7, -2};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Transfinite Curve{1:3} = across + 1 Using Progression (0.6/first)^(1/(across - 1));
Transfinite Curve{4, 5} = ahead + 1 Using Progression 400^(1/(ahead - 1));
Transfinite Curve{6, 7} = along + 1 Using Progression 2000^(1/(along - 1));
Transfinite Surface{:};
Recombine Surface{:};
Physical Curve("inlet") = {1};
Physical Curve("outlet") = {3};
Physical Curve("symmetry") = {4};
Physical Curve("plate") = {6};
Physical Curve("top") = {5, 7};
Physical Surface("gas") = Surface{:};
