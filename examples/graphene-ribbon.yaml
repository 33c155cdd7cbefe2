# A zigzag ribbon with a hole, in eV and nm. Its edges carry one mode at the Dirac point, and two more at each step.
title: A graphene ribbon with a hole
kind: lattice
build:
  lattice: honeycomb
  spacing: 0.246
  hopping: -2.7
  shape: { x: [0, 6.03], y: [0.1, 3.5] }
  holes: { circle: { center: [3, 1.8], radius: 0.55 } }
  leads: [{ direction: [-1, 0] }, { direction: [1, 0] }]
energies: { from: 0.02, to: 2, points: 100 }
leadBands: true
fermiLevel: 0.4
temperature: 300
voltages: [0, 0.05]
density: true
tolerance: 1e-4
# slider: Hole radius (nm) = build.holes.circle.radius from 0 to 1.2
# slider: Fermi level (eV) = fermiLevel from 0.1 to 1
