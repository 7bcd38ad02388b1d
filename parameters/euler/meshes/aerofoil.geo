// A C-shaped mesh round an aerofoil from (0, 0) to (1, 0). The file that includes this gives xs[] and ys[], which run
// from the trailing edge over the top and back. The square root about the nose's focus unwraps the aerofoil into a low
// bump (Jameson, 1974), and the rows lie above that.
// `along` and `behind` are the cells on each side and in the wake. `first` is the height of the first row at the
// trailing edge, and `reach` how far the mesh extends.
DefineConstant[along = 16, behind = 12, rows = 24, first = 4e-5, reach = 500];
last = #xs[] - 1;
nose = 0;
For k In {0:last}
  nose = xs[k] < xs[nose] ? k : nose;
EndFor
thickness = ys[nose - 1] - ys[nose + 1];
focus = thickness^2/(4*(Sqrt(xs[nose - 1] - xs[nose]) + Sqrt(xs[nose + 1] - xs[nose]))^2);
angle = 0;
For k In {0:last}
  // This closes a blunt trailing edge.
  y = ys[k] - xs[k]*(k < nose ? ys[0] : ys[last]);
  turn = Atan2(y, xs[k] - focus) - angle;
  angle += turn - 2*Pi*Round(turn/(2*Pi));
  xi[k] = Sqrt(Hypot(xs[k] - focus, y))*Cos(angle/2);
  eta[k] = Sqrt(Hypot(xs[k] - focus, y))*Sin(angle/2);
EndFor

// The cells' ends on one side, which crowd at both edges.
For i In {0:along}
  s = i/along;
  ends[i] = xi[0]*(1 - (1 - s)^2.7*(1 + 2.2*s));
EndFor
gap = ends[along] - ends[along - 1];
For i In {1:behind}
  s = (i - 1)/(behind - 1);
  ends[along + i] = xi[0] + gap*((Sqrt(reach) - xi[0])/gap)^(s + 0.5*s*(1 - s));
EndFor

half = along + behind;
columns = 2*half;
joined = behind;
For k In {0:3*columns}
  from_nose = Fabs(k/3 - half);
  i = Min(Floor(from_nose), half - 1);
  at[k] = (k < 3*half ? -1 : 1)*(ends[i] + (from_nose - i)*(ends[i + 1] - ends[i]));
  height[k] = 0;
  If (from_nose < along - 0.1)
    // By the cubic through the four nearest points.
    m = 0;
    For p In {1:last - 3}
      m = xi[p + 1] > at[k] ? p : m;
    EndFor
    For p In {m:m + 3}
      term = eta[p];
      For q In {m:m + 3}
        term *= q == p ? 1 : (at[k] - xi[q])/(xi[p] - xi[q] + (q == p));
      EndFor
      height[k] += term;
    EndFor
  EndIf
EndFor
For j In {0:rows}
  // Far out they grow more slowly, as squaring doubles their ratio.
  s = (j - 1)/(rows - 1);
  level = j == 0 ? 0 : first/2*(2*Sqrt(reach)/first)^(s + 0.25*s*(1 - s));
  For k In {0:3*columns}
    // The rows widen in the wake, as it does.
    widening = 0.01*Max(Fabs(at[k]) - xi[0], 0)/Fabs(at[k] + (at[k] == 0));
    above = height[k] + j*widening + level;
    px[k + j*(3*columns + 1)] = focus + at[k]^2 - above^2;
    py[k + j*(3*columns + 1)] = 2*at[k]*above;
  EndFor
EndFor
Include "curved_rows.geo";
Physical Curve("aerofoil") = {1 + behind:columns - behind};
Physical Curve("far_field") = {1 + rows*stride:columns + rows*stride, upright + 1:upright + 1 + (rows - 1)*stride:stride, upright + stride:upright + rows*stride:stride};
