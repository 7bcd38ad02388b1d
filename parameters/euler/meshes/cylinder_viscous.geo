// A cylinder of diameter 1, with the far field at 30 diameters. The block behind it has more cells, for the wake.
For ring In {0:1}
  r = ring == 0 ? 0.5 : 30;
  For i In {0:3}
    angle = i < 2 ? (2*i - 1)*Pi/6 : Pi + (2*i - 5)*Pi/4;
    Point(1 + 4*ring + i) = {r*Cos(angle), r*Sin(angle), 0};
  EndFor
EndFor
Point(9) = {0, 0, 0};
For i In {0:3}
  next = (i + 1) % 4;
  Circle(1 + i) = {1 + i, 9, 1 + next};
  Circle(5 + i) = {5 + i, 9, 5 + next};
  Line(9 + i) = {1 + i, 5 + i};
EndFor
For i In {0:3}
  Curve Loop(1 + i) = {9 + i, 5 + i, -(9 + (i + 1) % 4), -(1 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Curve{1, 5} = 6;
Transfinite Curve{2, 6, 4, 8} = 7;
Transfinite Curve{3, 7} = 5;
Transfinite Curve{9:12} = 19 Using Progression 1.25;
Transfinite Surface{:};
Recombine Surface{:};
Mesh.ElementOrder = 3;
Physical Curve("cylinder") = {1:4};
Physical Curve("far_field") = {5:8};
Physical Surface("gas") = {1:4};
