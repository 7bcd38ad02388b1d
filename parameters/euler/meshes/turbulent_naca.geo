// The NACA 0012 aerofoil with a sharp trailing edge, as NASA's Turbulence Modeling Resource defines it.
For k In {0:200}
  x = (1 + Cos(Pi*k/100))/2;
  xs[k] = x;
  ys[k] = (k < 100 ? 1 : -1)*0.594689181*(0.298222773*Sqrt(x) - 0.127125232*x - 0.357907906*x^2 + 0.291984971*x^3 - 0.105174606*x^4);
EndFor
Include "aerofoil.geo";
