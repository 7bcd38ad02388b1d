description: |-
  Hot air of five species, with one temperature and no ions.

  The rates are those of C. Park, "Nonequilibrium Hypersonic Aerothermodynamics", Wiley (1990), with the gas's
  temperature in place of his mean of two. The reverse rates follow from equilibrium.

  The polynomials are from B. J. McBride, M. J. Zehe and S. Gordon, NASA TP-2002-211556 (2002), whose standard state is
  at 1 bar. The molecules' constants are from R. J. Kee, G. Dixon-Lewis, J. Warnatz, M. E. Coltrin and J. A. Miller,
  Sandia report SAND86-8246 (1986). They were chosen for flames, and are only a rough guide where air dissociates.

units: {length: cm, quantity: mol, activation-energy: K}

phases:
  - name: air
    thermo: ideal-gas
    elements: [N, O]
    species: [N2, O2, NO, N, O]
    kinetics: gas
    transport: mixture-averaged

species:
  - name: N2
    composition: {N: 2}
    transport: {model: gas, geometry: linear, well-depth: 97.53, diameter: 3.621,
                polarizability: 1.76, rotational-relaxation: 4}
    thermo:
      model: NASA9
      reference-pressure: 1 bar
      temperature-ranges: [200, 1000, 6000, 20000]
      data:
        - [2.210371497e+04, -381.846182, 6.08273836, -8.53091441e-03, 1.384646189e-05,
           -9.62579362e-09, 2.519705809e-12, 710.846086, -10.76003744]
        - [5.87712406e+05, -2239.249073, 6.06694922, -6.1396855e-04, 1.491806679e-07,
           -1.923105485e-11, 1.061954386e-15, 1.283210415e+04, -15.86640027]
        - [8.31013916e+08, -6.42073354e+05, 202.0264635, -3.065092046e-02, 2.486903333e-06,
           -9.70595411e-11, 1.437538881e-15, 4.93870704e+06, -1672.09974]
  - name: O2
    composition: {O: 2}
    transport: {model: gas, geometry: linear, well-depth: 107.4, diameter: 3.458,
                polarizability: 1.6, rotational-relaxation: 3.8}
    thermo:
      model: NASA9
      reference-pressure: 1 bar
      temperature-ranges: [200, 1000, 6000, 20000]
      data:
        - [-3.42556342e+04, 484.700097, 1.119010961, 4.29388924e-03, -6.83630052e-07,
           -2.0233727e-09, 1.039040018e-12, -3391.45487, 18.4969947]
        - [-1.037939022e+06, 2344.830282, 1.819732036, 1.267847582e-03, -2.188067988e-07,
           2.053719572e-11, -8.19346705e-16, -1.689010929e+04, 17.38716506]
        - [4.9752943e+08, -2.866106874e+05, 66.9035225, -6.16995902e-03, 3.016396027e-07,
           -7.4214166e-12, 7.27817577e-17, 2.293554027e+06, -553.062161]
  - name: NO
    composition: {N: 1, O: 1}
    transport: {model: gas, geometry: linear, well-depth: 97.53, diameter: 3.621,
                polarizability: 1.76, rotational-relaxation: 4}
    thermo:
      model: NASA9
      reference-pressure: 1 bar
      temperature-ranges: [200, 1000, 6000, 20000]
      data:
        - [-1.143916503e+04, 153.6467592, 3.43146873, -2.668592368e-03, 8.48139912e-06,
           -7.68511105e-09, 2.386797655e-12, 9098.21441, 6.72872549]
        - [2.239018716e+05, -1289.651623, 5.43393603, -3.6560349e-04, 9.88096645e-08,
           -1.416076856e-11, 9.38018462e-16, 1.750317656e+04, -8.50166909]
        - [-9.57530354e+08, 5.91243448e+05, -138.4566826, 1.694339403e-02, -1.007351096e-06,
           2.912584076e-11, -3.29510935e-16, -4.67750124e+06, 1242.081216]
  - name: N
    composition: {N: 1}
    transport: {model: gas, geometry: atom, well-depth: 71.4, diameter: 3.298}
    thermo:
      model: NASA9
      reference-pressure: 1 bar
      temperature-ranges: [200, 1000, 6000, 20000]
      data:
        - [0, 0, 2.5, 0, 0,
           0, 0, 5.61046378e+04, 4.193905036]
        - [8.87650138e+04, -107.12315, 2.362188287, 2.916720081e-04, -1.7295151e-07,
           4.01265788e-11, -2.677227571e-15, 5.69735133e+04, 4.865231506]
        - [5.47518105e+08, -3.10757498e+05, 69.1678274, -6.84798813e-03, 3.8275724e-07,
           -1.098367709e-11, 1.277986024e-16, 2.550585618e+06, -584.8769753]
  - name: O
    composition: {O: 1}
    transport: {model: gas, geometry: atom, well-depth: 80, diameter: 2.75}
    thermo:
      model: NASA9
      reference-pressure: 1 bar
      temperature-ranges: [200, 1000, 6000, 20000]
      data:
        - [-7953.6113, 160.7177787, 1.966226438, 1.01367031e-03, -1.110415423e-06,
           6.5175075e-10, -1.584779251e-13, 2.840362437e+04, 8.40424182]
        - [2.619020262e+05, -729.872203, 3.31717727, -4.28133436e-04, 1.036104594e-07,
           -9.43830433e-12, 2.725038297e-16, 3.39242806e+04, -0.667958535]
        - [1.779004264e+08, -1.082328257e+05, 28.10778365, -2.975232262e-03, 1.854997534e-07,
           -5.79623154e-12, 7.191720164e-17, 8.89094263e+05, -218.1728151]

reactions:
  # Dissociation. With an atom as the third body, the first factor is 3.0e+22.
  - equation: N2 + M <=> 2 N + M
    type: three-body
    rate-constant: {A: 7.0e+21, b: -1.6, Ea: 113200}
    efficiencies: {N: 4.285714286, O: 4.285714286}
  - equation: O2 + M <=> 2 O + M
    type: three-body
    rate-constant: {A: 2.0e+21, b: -1.5, Ea: 59500}
    efficiencies: {N: 5, O: 5}
  - equation: NO + M <=> N + O + M
    type: three-body
    rate-constant: {A: 5.0e+15, b: 0, Ea: 75500}
    efficiencies: {NO: 22, N: 22, O: 22}

  # Zeldovich's exchange
  - equation: N2 + O <=> NO + N
    rate-constant: {A: 6.4e+17, b: -1, Ea: 38400}
  - equation: NO + O <=> O2 + N
    rate-constant: {A: 8.4e+12, b: 0, Ea: 19450}
