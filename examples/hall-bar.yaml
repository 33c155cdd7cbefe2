# In a strong field the current follows the edge. Between Landau levels, all of it goes from each lead to the next,
# in whole multiples of e²/h, whatever the disorder.
title: A Hall bar with six leads
kind: lattice
build:
  lattice: square
  shape: [{ x: [0, 80], y: [0, 30] }, { x: [12, 30], y: [-6, 36] }, { x: [50, 68], y: [-6, 36] }]
  onsite: 4
  disorder: 0.3
  magneticField: 0.025
  leads:
    - { direction: [-1, 0] }
    - { direction: [0, 1], within: { x: [0, 40] } }
    - { direction: [0, 1], within: { x: [40, 80] } }
    - { direction: [1, 0] }
    - { direction: [0, -1], within: { x: [40, 80] } }
    - { direction: [0, -1], within: { x: [0, 40] } }
energies: { from: 0.05, to: 0.65, points: 31 }
bondCurrents: true
leadBands: true
# slider: Magnetic field = build.magneticField from 0 to 0.04
# slider: Disorder = build.disorder from 0 to 2
