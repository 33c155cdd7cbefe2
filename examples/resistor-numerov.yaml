# yaml-language-server: $schema=../dist/schema.json
# The resistor of Guo, Jiang, Lu and Yao with their scheme. Its I-V curve is a straight line to about 1%.
kind: heterostructure
title: n++/n+/n++ resistor by Numerov's scheme
layers:
  - thickness: 30
    mass: 0.25
    permittivity: 10
    doping: 1e20 - 5e19*(tanh(2.5*(x - 4.5)) - tanh(2.5*(x - 25.5)))/2
fermiLevel: 0.318
bias: { from: 0, to: 0.25, points: 6 }
tolerance: 1e-3
method: { scheme: numerov, boundary: d4tbc, intervals: 400 }
# slider: Fermi level (eV) = fermiLevel from 0.25 to 0.4
# slider: Intervals = method.intervals from 200 to 800 step 50
