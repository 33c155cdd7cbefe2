# yaml-language-server: $schema=../dist/schema.json
# Transmission, resonances and states of an undoped double barrier. By symmetry, T = 1 on each resonance.
kind: heterostructure
title: Double barrier
layers:
  - { thickness: 15, material: GaAs }
  - { thickness: 3, material: Al0.3Ga0.7As }
  - { thickness: 10, material: GaAs }
  - { thickness: 3, material: Al0.3Ga0.7As }
  - { thickness: 15, material: GaAs }
localDensityOfStates: true
scatteringStates: [0.05]
# slider: Well (nm) = layers[2].thickness from 3 to 20
# slider: Barriers (nm) = layers[1].thickness, layers[3].thickness from 1 to 6
