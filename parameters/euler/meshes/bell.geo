// A round nozzle in metres, drawn above its axis. Its throat at x = 0 has a radius of 10 mm, and its exit 2.25 times
// that area.
n = 100;
For i In {0:n}
  s = -1 + 3*i/n;
  Point(100 + i) = {0.05*s, s < 0 ? 0.015 - 0.005*Cos(Pi*s) : 0.0125 - 0.0025*Cos(Pi*s/2), 0};
EndFor
Point(1) = {-0.05, 0, 0};
Point(2) = {0.1, 0, 0};
Line(1) = {1, 2};
Line(2) = {2, 100 + n};
Spline(3) = {100:100 + n};
Line(4) = {1, 100};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 31;
Transfinite Curve{2, 4} = 4;
Transfinite Surface{1};
Recombine Surface{1};
Mesh.ElementOrder = 3;
Physical Curve("axis") = {1};
Physical Curve("exit") = {2};
Physical Curve("wall") = {3};
Physical Curve("inlet") = {4};
Physical Surface("gas") = {1};
