description: |-
  Hydrogen that burns in oxygen or air. Nitrogen and argon only collide.

  The 19 reactions, two of them with two terms, are those of J. Li, Z. Zhao, A. Kazakov and F. L. Dryer, "An updated
  comprehensive kinetic model of hydrogen combustion", Int. J. Chem. Kinet. 36 (2004) 566-575, without helium.
  H + O2 (+M) has their constants for a gas that is mostly nitrogen.

  The polynomials are those chosen for GRI-Mech 3.0 (G. P. Smith and others, 1999), most of them from B. J. McBride,
  S. Gordon and M. A. Reno, NASA TM-4513 (1993). But the heat of formation of OH is 8.91 kcal/mol at 298 K, as Li and
  others take it from B. Ruscic and others, J. Phys. Chem. A 106 (2002) 2727-2747. The molecules' constants are from
  R. J. Kee, G. Dixon-Lewis, J. Warnatz, M. E. Coltrin and J. A. Miller, Sandia report SAND86-8246 (1986).

units: {length: cm, quantity: mol, activation-energy: cal/mol}

phases:
  - name: hydrogen
    thermo: ideal-gas
    elements: [H, O, Ar, N]
    species: [H2, O2, H, O, OH, HO2, H2O2, H2O, AR, N2]
    kinetics: gas
    transport: mixture-averaged

species:
  - name: H2
    composition: {H: 2}
    transport: {model: gas, geometry: linear, well-depth: 38, diameter: 2.92,
                polarizability: 0.79, rotational-relaxation: 280}
    thermo:
      model: NASA7
      temperature-ranges: [200, 1000, 3500]
      data:
        - [2.34433112, 7.98052075e-03, -1.9478151e-05, 2.01572094e-08, -7.37611761e-12,
           -917.935173, 0.683010238]
        - [3.3372792, -4.94024731e-05, 4.99456778e-07, -1.79566394e-10, 2.00255376e-14,
           -950.158922, -3.20502331]
  - name: O2
    composition: {O: 2}
    transport: {model: gas, geometry: linear, well-depth: 107.4, diameter: 3.458,
                polarizability: 1.6, rotational-relaxation: 3.8}
    thermo:
      model: NASA7
      temperature-ranges: [200, 1000, 3500]
      data:
        - [3.78245636, -2.99673416e-03, 9.84730201e-06, -9.68129509e-09, 3.24372837e-12,
           -1063.94356, 3.65767573]
        - [3.28253784, 1.48308754e-03, -7.57966669e-07, 2.09470555e-10, -2.16717794e-14,
           -1088.45772, 5.45323129]
  - name: H
    composition: {H: 1}
    transport: {model: gas, geometry: atom, well-depth: 145, diameter: 2.05}
    thermo:
      model: NASA7
      temperature-ranges: [200, 1000, 3500]
      data:
        - [2.5, 7.05332819e-13, -1.99591964e-15, 2.30081632e-18, -9.27732332e-22,
           2.54736599e+04, -0.446682853]
        - [2.50000001, -2.30842973e-11, 1.61561948e-14, -4.73515235e-18, 4.98197357e-22,
           2.54736599e+04, -0.446682914]
  - name: O
    composition: {O: 1}
    transport: {model: gas, geometry: atom, well-depth: 80, diameter: 2.75}
    thermo:
      model: NASA7
      temperature-ranges: [200, 1000, 3500]
      data:
        - [3.1682671, -3.27931884e-03, 6.64306396e-06, -6.12806624e-09, 2.11265971e-12,
           2.91222592e+04, 2.05193346]
        - [2.56942078, -8.59741137e-05, 4.19484589e-08, -1.00177799e-11, 1.22833691e-15,
           2.92175791e+04, 4.78433864]
  - name: OH
    composition: {H: 1, O: 1}
    transport: {model: gas, geometry: linear, well-depth: 80, diameter: 2.75}
    thermo:
      model: NASA7
      temperature-ranges: [200, 1000, 3500]
      data:
        - [3.99201543, -2.40131752e-03, 4.61793841e-06, -3.88113333e-09, 1.3641147e-12,
           3366.42447, -0.103925458]
        - [3.09288767, 5.48429716e-04, 1.26505228e-07, -8.79461556e-11, 1.17412376e-14,
           3610.00091, 4.4766961]
  - name: HO2
    composition: {H: 1, O: 2}
    transport: {model: gas, geometry: nonlinear, well-depth: 107.4, diameter: 3.458,
                rotational-relaxation: 1}
    thermo:
      model: NASA7
      temperature-ranges: [200, 1000, 3500]
      data:
        - [4.30179801, -4.74912051e-03, 2.11582891e-05, -2.42763894e-08, 9.29225124e-12,
           294.80804, 3.71666245]
        - [4.0172109, 2.23982013e-03, -6.3365815e-07, 1.1424637e-10, -1.07908535e-14,
           111.856713, 3.78510215]
  - name: H2O2
    composition: {H: 2, O: 2}
    transport: {model: gas, geometry: nonlinear, well-depth: 107.4, diameter: 3.458,
                rotational-relaxation: 3.8}
    thermo:
      model: NASA7
      temperature-ranges: [200, 1000, 3500]
      data:
        - [4.27611269, -5.42822417e-04, 1.67335701e-05, -2.15770813e-08, 8.62454363e-12,
           -1.77025821e+04, 3.43505074]
        - [4.16500285, 4.90831694e-03, -1.90139225e-06, 3.71185986e-10, -2.87908305e-14,
           -1.78617877e+04, 2.91615662]
  - name: H2O
    composition: {H: 2, O: 1}
    transport: {model: gas, geometry: nonlinear, well-depth: 572.4, diameter: 2.605,
                dipole: 1.844, rotational-relaxation: 4}
    thermo:
      model: NASA7
      temperature-ranges: [200, 1000, 3500]
      data:
        - [4.19864056, -2.0364341e-03, 6.52040211e-06, -5.48797062e-09, 1.77197817e-12,
           -3.02937267e+04, -0.849032208]
        - [3.03399249, 2.17691804e-03, -1.64072518e-07, -9.7041987e-11, 1.68200992e-14,
           -3.00042971e+04, 4.9667701]
  - name: AR
    composition: {Ar: 1}
    transport: {model: gas, geometry: atom, well-depth: 136.5, diameter: 3.33}
    thermo:
      model: NASA7
      temperature-ranges: [300, 1000, 5000]
      data:
        - [2.5, 0, 0, 0, 0,
           -745.375, 4.366]
        - [2.5, 0, 0, 0, 0,
           -745.375, 4.366]
  - name: N2
    composition: {N: 2}
    transport: {model: gas, geometry: linear, well-depth: 97.53, diameter: 3.621,
                polarizability: 1.76, rotational-relaxation: 4}
    thermo:
      model: NASA7
      temperature-ranges: [300, 1000, 5000]
      data:
        - [3.298677, 1.4082404e-03, -3.963222e-06, 5.641515e-09, -2.444854e-12,
           -1020.8999, 3.950372]
        - [2.92664, 1.4879768e-03, -5.68476e-07, 1.0097038e-10, -6.753351e-15,
           -922.7977, 5.980528]

reactions:
  # The chain
  - equation: H + O2 <=> O + OH
    rate-constant: {A: 3.547e+15, b: -0.406, Ea: 16599}
  - equation: O + H2 <=> H + OH
    rate-constant: {A: 5.08e+04, b: 2.67, Ea: 6290}
  - equation: H2 + OH <=> H2O + H
    rate-constant: {A: 2.16e+08, b: 1.51, Ea: 3430}
  - equation: O + H2O <=> 2 OH
    rate-constant: {A: 2.97e+06, b: 2.02, Ea: 13400}

  # Dissociation and recombination. Argon has rates of its own in the first two.
  - equation: H2 + M <=> 2 H + M
    type: three-body
    rate-constant: {A: 4.577e+19, b: -1.4, Ea: 104380}
    efficiencies: {H2: 2.5, H2O: 12, AR: 0}
  - equation: H2 + AR <=> 2 H + AR
    rate-constant: {A: 5.84e+18, b: -1.1, Ea: 104380}
  - equation: 2 O + M <=> O2 + M
    type: three-body
    rate-constant: {A: 6.165e+15, b: -0.5, Ea: 0}
    efficiencies: {H2: 2.5, H2O: 12, AR: 0}
  - equation: 2 O + AR <=> O2 + AR
    rate-constant: {A: 1.886e+13, b: 0, Ea: -1788}
  - equation: O + H + M <=> OH + M
    type: three-body
    rate-constant: {A: 4.714e+18, b: -1, Ea: 0}
    efficiencies: {H2: 2.5, H2O: 12, AR: 0.75}
  - equation: H + OH + M <=> H2O + M
    type: three-body
    rate-constant: {A: 3.8e+22, b: -2, Ea: 0}
    efficiencies: {H2: 2.5, H2O: 12, AR: 0.38}

  # HO2. These constants of Troe's make F_cent 0.8 at all temperatures.
  - equation: H + O2 (+M) <=> HO2 (+M)
    type: falloff
    high-P-rate-constant: {A: 1.475e+12, b: 0.6, Ea: 0}
    low-P-rate-constant: {A: 6.366e+20, b: -1.72, Ea: 524.8}
    Troe: {A: 0.8, T3: 1.0e-30, T1: 1.0e+30}
    efficiencies: {H2: 2, H2O: 11, O2: 0.78}
  - equation: HO2 + H <=> H2 + O2
    rate-constant: {A: 1.66e+13, b: 0, Ea: 823}
  - equation: HO2 + H <=> 2 OH
    rate-constant: {A: 7.079e+13, b: 0, Ea: 295}
  - equation: HO2 + O <=> O2 + OH
    rate-constant: {A: 3.25e+13, b: 0, Ea: 0}
  - equation: HO2 + OH <=> H2O + O2
    rate-constant: {A: 2.89e+13, b: 0, Ea: -497}

  # H2O2
  - equation: 2 HO2 <=> H2O2 + O2
    rate-constant: {A: 4.2e+14, b: 0, Ea: 11982}
    duplicate: true
  - equation: 2 HO2 <=> H2O2 + O2
    rate-constant: {A: 1.3e+11, b: 0, Ea: -1629.3}
    duplicate: true
  - equation: H2O2 (+M) <=> 2 OH (+M)
    type: falloff
    high-P-rate-constant: {A: 2.951e+14, b: 0, Ea: 48430}
    low-P-rate-constant: {A: 1.202e+17, b: 0, Ea: 45500}
    Troe: {A: 0.5, T3: 1.0e-30, T1: 1.0e+30}
    efficiencies: {H2: 2.5, H2O: 12, AR: 0.64}
  - equation: H2O2 + H <=> H2O + OH
    rate-constant: {A: 2.41e+13, b: 0, Ea: 3970}
  - equation: H2O2 + H <=> HO2 + H2
    rate-constant: {A: 4.82e+13, b: 0, Ea: 7950}
  - equation: H2O2 + O <=> OH + HO2
    rate-constant: {A: 9.55e+06, b: 2, Ea: 3970}
  - equation: H2O2 + OH <=> HO2 + H2O
    rate-constant: {A: 1.0e+12, b: 0, Ea: 0}
    duplicate: true
  - equation: H2O2 + OH <=> HO2 + H2O
    rate-constant: {A: 5.8e+14, b: 0, Ea: 9557}
    duplicate: true
