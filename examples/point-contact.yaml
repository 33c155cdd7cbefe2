# Two gates pinch a strip. The conductance rises in steps of one as each mode fits through, and the shot noise
# vanishes on the plateaus.
title: A quantum point contact
kind: lattice
build:
  lattice: square
  shape: { x: [-40, 40], y: [-20, 20] }
  onsite: "4 + 0.012*y^2*exp(-(x/14)^2)"
  leads:
    - { direction: [-1, 0], onsite: 4 }
    - { direction: [1, 0], onsite: 4 }
energies: { from: 0.02, to: 0.9, points: 45 }
shotNoise: true
bondCurrents: true
# slider: Gate strength = build.onsite#2 from 0 to 0.03
# slider: Gate length = build.onsite#4 from 2 to 16
