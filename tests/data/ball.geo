// The space round a sphere of diameter 1, as six blocks on the faces of a cube.
DefineConstant[across = 8, outwards = 13];
Point(1) = {0, 0, 0};
// The cube's edges and faces, by its corners and edges.
from[] = {0, 2, 4, 6, 0, 1, 4, 5, 0, 1, 2, 3};
to[] = {1, 3, 5, 7, 2, 3, 6, 7, 4, 5, 6, 7};
faces[] = {1, 6, -2, -5, 3, 8, -4, -7, 1, 10, -3, -9, 2, 12, -4, -11, 5, 11, -7, -9, 6, 12, -8, -10};
For shell In {1:2}
  r = (shell == 1 ? 0.5 : 25)/Sqrt(3);
  k = 100*shell;
  For c In {0:7}
    Point(k + c) = {r*(2*(c%2) - 1), r*(2*(Floor(c/2)%2) - 1), r*(2*Floor(c/4) - 1)};
  EndFor
  For e In {0:11}
    Circle(k + 1 + e) = {k + from[e], 1, k + to[e]};
  EndFor
  For f In {0:5}
    For i In {0:3}
      sides[i] = faces[4*f + i] + (faces[4*f + i] > 0 ? k : -k);
    EndFor
    Curve Loop(k + f) = sides[];
    Surface(k + f) = {k + f} In Sphere {1};
  EndFor
EndFor
For c In {0:7}
  Line(300 + c) = {100 + c, 200 + c};
EndFor
For e In {0:11}
  Curve Loop(301 + e) = {101 + e, 300 + to[e], -(201 + e), -(300 + from[e])};
  Plane Surface(301 + e) = {301 + e};
EndFor
For f In {0:5}
  Surface Loop(f + 1) = {100 + f, 200 + f, 300 + Fabs(faces[4*f]), 300 + Fabs(faces[4*f + 1]), 300 + Fabs(faces[4*f + 2]), 300 + Fabs(faces[4*f + 3])};
  Volume(f + 1) = {f + 1};
EndFor
Transfinite Curve{101:112, 201:212} = across + 1;
Transfinite Curve{300:307} = outwards + 1 Using Progression 150^(1/(outwards - 1));
Transfinite Surface{:};
Recombine Surface{:};
Transfinite Volume{:};
Mesh.ElementOrder = 3;
Physical Surface("sphere") = {100:105};
Physical Surface("far_field") = {200:205};
Physical Volume("gas") = Volume{:};
