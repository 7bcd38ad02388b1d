// A wall from x = 0 to 1.5 with a bump on it, in a channel that goes on for 25 each way.
DefineConstant[outside = 7, flat = 5, curved = 14, rows = 16, first = 1e-5];
For i In {0:outside - 1}
  ends[i] = -25*(0.002/25)^(i/(outside - 1));
EndFor
ends[outside] = 0;
For i In {1:flat}
  ends[outside + i] = 0.3*(0.002/0.3)^((flat - i)/(flat - 1));
EndFor
half = outside + flat + curved/2;
For i In {1:curved/2}
  ends[outside + flat + i] = 0.3 + 0.9*i/curved;
EndFor
For i In {1:half}
  ends[half + i] = 1.5 - ends[half - i];
EndFor
columns = 2*half;
joined = 0;
For j In {0:rows}
  For k In {0:3*columns}
    i = Min(Floor(k/3), columns - 1);
    x = ends[i] + (k/3 - i)*(ends[i + 1] - ends[i]);
    y = j == 0 ? 0 : first*(5/first)^((j - 1)/(rows - 1));
    px[k + j*(3*columns + 1)] = x;
    py[k + j*(3*columns + 1)] = y + (x > 0.3 && x < 1.2 ? 0.05*Sin(Pi*x/0.9 - Pi/3)^4*(1 - y/5) : 0);
  EndFor
EndFor
Include "curved_rows.geo";
Physical Curve("bump") = {1 + outside:columns - outside};
Physical Curve("symmetry") = {1:outside, 1 + columns - outside:columns, 1 + rows*stride:columns + rows*stride};
Physical Curve("inlet") = {upright + 1:upright + 1 + (rows - 1)*stride:stride};
Physical Curve("outlet") = {upright + stride:upright + rows*stride:stride};
