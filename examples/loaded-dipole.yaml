# A half-wave dipole beside a dielectric rod, which draws its beam to one side. Alone it has the directivity 1.64.
title: A dipole beside a rod
kind: antenna
lengthUnit: mm
frequency: 10e9
currents:
  - { path: [[0, 0, -7.5], [0, 0, 7.5]], current: "0.01*cos(k*z)" }
regions:
  - { cylinder: { from: [5, 0, -6], to: [5, 0, 6], radius: 2.5 }, permittivity: 4 }
tolerance: 0.05
# slider: Permittivity = regions[0].permittivity from 1 to 9
