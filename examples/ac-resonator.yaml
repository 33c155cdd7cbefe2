# A level between two barriers, driven from the left. The admittance steps up where a photon lifts an electron from the
# Fermi level to the resonance.
title: Admittance of a resonant level
kind: lattice
build:
  lattice: chain
  shape: { x: [0, 4] }
  onsite: "2 + 2.5*step(abs(x - 2) - 1.5)"
  leads:
    - { direction: [-1], onsite: 2 }
    - { direction: [1], onsite: 2 }
fermiLevel: 0.3
temperature: 30
drive:
  photonEnergy: { from: 0, to: 0.4, points: 41 }
  leads: [1, 0]
# slider: Fermi level = fermiLevel from 0.1 to 0.8
# slider: Barrier = build.onsite#2 from 0 to 5
