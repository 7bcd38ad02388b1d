description: An invented species for every_kind.yaml, whose units do not reach this file.

species:
  - units: {energy: kJ}
  - name: Q
    composition: {Q: 1}
    thermo: {model: constant-cp, reference-pressure: 1.0e+05, T-min: 200, T-max: 5000, s0: 150, cp0: 20.786}
    transport: {model: gas, geometry: atom, well-depth: 130, diameter: 3.3}
