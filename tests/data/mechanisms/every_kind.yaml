description: |-
  An invented mechanism with one of each thing that the reader follows. Its numbers describe no real gas.

units: {length: cm, quantity: mol, activation-energy: cal/mol}

elements:
  - {symbol: Q, atomic-weight: 30.5}

phases:
  - name: invented
    thermo: ideal-gas
    elements: [H, O, Q]
    species:
      - species: [H2, O2, H, O, OH, H2O]
      - inert.yaml/species: [Q]
    kinetics: gas
    transport: mixture-averaged

species:
  - name: H2
    composition: {H: 2}
    thermo:
      model: NASA7
      reference-pressure: 1 bar
      temperature-ranges: [200, 1000, 5000]
      data:
        - [3.3, 4.0e-04, 0, 0, 0, -1000, -3.2]
        - [3.4, 2.0e-04, 1.0e-07, 0, 0, -1033.333333333, -3.740775528]
    transport: {model: gas, geometry: linear, well-depth: 40, diameter: 2.9, polarizability: 0.8,
                rotational-relaxation: 250}
  - name: O2
    composition: {O: 2}
    thermo:
      model: NASA9
      reference-pressure: 1 bar
      temperature-ranges: [200, 1000, 5000]
      data:
        - [2000, -20, 3.4, 7.0e-04, -1.0e-07, 2.0e-11, -2.0e-15, -920, 5]
        - [2000, -20, 3.9, 2.0e-04, -1.0e-07, 2.0e-11, -2.0e-15, -1170, 2.046122361]
    transport: {model: gas, geometry: linear, well-depth: 110, diameter: 3.5, polarizability: 1.5,
                rotational-relaxation: 4}
  - name: H
    composition: {H: 1}
    thermo:
      model: NASA7
      reference-pressure: 1 bar
      temperature-ranges: [200, 5000]
      data:
        - [2.5, 0, 0, 0, 0, 25000, -0.5]
    transport: {model: gas, geometry: atom, well-depth: 140, diameter: 2}
  - name: O
    composition: {O: 1}
    thermo: {model: constant-cp, reference-pressure: 1 bar, T-min: 200, T-max: 5000,
             T0: 300 K, h0: 250 kJ/mol, s0: 160 J/mol/K, cp0: 21 J/mol/K}
    transport: {model: gas, geometry: atom, well-depth: 80, diameter: 2.8}
  - name: OH
    composition: {O: 1, H: 1}
    units: {energy: cal}
    thermo: {model: constant-cp, units: {pressure: bar}, reference-pressure: 1, T-min: 200, T-max: 5000,
             h0: 9000, s0: 44, cp0: 7.5}
    transport: {model: gas, geometry: linear, well-depth: 85, diameter: 2.7}
  - name: H2O
    composition: {H: 2, O: 1}
    thermo:
      model: NASA7
      reference-pressure: 1 bar
      temperature-ranges: [200, 5000]
      data:
        - [3.5, 1.6e-03, -2.0e-07, 1.0e-11, -1.0e-16, -30000, 2.3]
    transport: {model: gas, geometry: nonlinear, well-depth: 570, diameter: 2.6, dipole: 1.8, rotational-relaxation: 4}

reactions:
  - equation: H + O2 <=> O + OH
    rate-constant: {A: 1.0e+14, b: 0, Ea: 15000}

  # Two terms, one of them negative, in other units.
  - equation: O + H2 = H + OH
    rate-constant: [5.0e+04, 2.7, 26 kJ/mol]
    duplicate: true
  - equation: O + H2 = H + OH
    units: {length: m, quantity: kmol, activation-energy: K}
    rate-constant: {A: -2, b: 2.7, Ea: 4000}
    negative-A: true
    duplicate: true

  - equation: 2 O + M <=> O2 + M
    type: three-body
    rate-constant: {A: 6.0e+15, b: -0.5, Ea: 0}
    default-efficiency: 0.8
    efficiencies: {H2: 2.5, H2O: 12, Q: 0}
  - equation: 2 O + Q <=> O2 + Q
    rate-constant: {A: 5.0e-35 cm^6/molec^2/s, b: 0, Ea: -0.08 eV}

  # Troe's falloff with T2 and without, Lindemann's, and one with a named third body.
  - equation: H + OH (+M) <=> H2O (+M)
    type: falloff
    high-P-rate-constant: {A: 2.0e+13, b: 0.2, Ea: 0}
    low-P-rate-constant: {A: 4.0e+22, b: -2, Ea: 100}
    Troe: {A: 0.7, T3: 100, T1: 2000, T2: 5000}
    efficiencies: {H2O: 6, Q: 0.5}
  - equation: 2 H (+ M) <=> H2 (+ M)
    type: falloff
    high-P-rate-constant: {A: 1.0e+12, b: 0, Ea: 0}
    low-P-rate-constant: {A: 1.0e+18, b: -1, Ea: 0}
    Troe: {A: 0.6, T3: 200, T1: 1500}
  - equation: O + H (+M) <=> OH (+M)
    type: falloff
    high-P-rate-constant: {A: 1.0e+11, b: 0, Ea: 0}
    low-P-rate-constant: {A: 5.0e+06 m^6/mol^2/s, b: -1, Ea: 0}
  - equation: H2 + O (+Q) <=> H2O (+Q)
    type: falloff
    high-P-rate-constant: {A: 1.0e+10, b: 0, Ea: 2000}
    low-P-rate-constant: {A: 1.0e+16, b: 0, Ea: 1000}

  - equation: H2 + OH <=> H2O + H
    type: pressure-dependent-Arrhenius
    rate-constants:
      - {P: 0.1 atm, A: 1.0e+08, b: 1.5, Ea: 3400}
      - {P: 1 atm, A: 2.0e+08, b: 1.5, Ea: 3500}
      - {P: 1 atm, A: 1.0e+12, b: 0, Ea: 6000}
      - {P: 1.0e+06, A: 6.0e+08, b: 1.4, Ea: 3600}

  # Fractions: as orders by themselves, and with other orders.
  - equation: H2 + 0.5 O2 => H2O
    rate-constant: {A: 1.0e+09, b: 0, Ea: 30000}
  - equation: H2 + O2 => 2 OH
    rate-constant: {A: 1.0e+11, b: 0, Ea: 40000}
    orders: {H2: 0.75, O2: 1.25, Q: -0.25}
    negative-orders: true
    nonreactant-orders: true
