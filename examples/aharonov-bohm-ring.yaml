# Half a flux quantum threads the ring, so its two arms interfere destructively in the lowest mode.
title: An Aharonov-Bohm ring
kind: lattice
build:
  lattice: square
  shape: [{ circle: { radius: 22 } }, { x: [-30, 30], y: [-3, 3] }]
  holes: { circle: { radius: 15 } }
  onsite: 4
  magneticField: 0.000465
  leads: [{ direction: [-1, 0] }, { direction: [1, 0] }]
energies: { from: 0.16, to: 0.9, points: 75 }
localDensityOfStates: true
# slider: Magnetic field = build.magneticField from 0 to 0.001 step 0.000005
