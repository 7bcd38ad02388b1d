// Cells in rows whose edges all follow a curved wall, however thin they are. Gmsh by itself would bend only the wall.
// The file that includes this gives:
//   columns, rows  the cells along the wall and across it
//   px[], py[]     3 columns + 1 points on each of the rows + 1 lines, from the wall outwards
//   joined         how many edges at the two ends of the first line are the same, as in a wake
// Edge i of line j is the curve 1 + i + j*stride, and the one from its start outwards has the number `upright` more.
Geometry.AutoCoherence = 0;
// Gmsh warns of each cell that is thinner than its bend. The older format leaves out the thousands of curves.
General.Verbosity = 1;
Mesh.MshFileVersion = 2.2;
stride = columns + 1;
upright = stride*(rows + 1);
For j In {0:rows}
  For i In {0:columns}
    k = 3*i + j*(3*columns + 1);
    is_copy = j == 0 && joined > 0 && i >= columns - joined;
    corner[i + j*stride] = 1 + (is_copy ? columns - i : i + j*stride);
    If (!is_copy)
      Point(1 + i + j*stride) = {px[k], py[k], 0};
    EndIf
  EndFor
EndFor
For j In {0:rows}
  For i In {0:columns}
    n = i + j*stride;
    k = 3*i + j*(3*columns + 1);
    is_copy = j == 0 && i >= columns - joined;
    edge[n] = is_copy ? i - columns : 1 + n;
    If (i < columns && !is_copy)
      // The cubic through four points.
      Point(upright + 1 + n) = {(-5*px[k] + 18*px[k + 1] - 9*px[k + 2] + 2*px[k + 3])/6, (-5*py[k] + 18*py[k + 1] - 9*py[k + 2] + 2*py[k + 3])/6, 0};
      Point(2*upright + 1 + n) = {(2*px[k] - 9*px[k + 1] + 18*px[k + 2] - 5*px[k + 3])/6, (2*py[k] - 9*py[k + 1] + 18*py[k + 2] - 5*py[k + 3])/6, 0};
      Bezier(1 + n) = {corner[n], upright + 1 + n, 2*upright + 1 + n, corner[n + 1]};
    EndIf
    If (j < rows)
      Line(upright + 1 + n) = {corner[n], corner[n + stride]};
    EndIf
  EndFor
EndFor
For j In {0:rows - 1}
  For i In {0:columns - 1}
    n = i + j*stride;
    Curve Loop(1 + n) = {edge[n], upright + 2 + n, -edge[n + stride], -(upright + 1 + n)};
    Plane Surface(1 + n) = {1 + n};
  EndFor
EndFor
Transfinite Curve{:} = 2;
Transfinite Surface{:};
Recombine Surface{:};
Mesh.ElementOrder = 3;
Physical Surface("gas") = Surface{:};
