# yaml-language-server: $schema=../dist/schema.json
# A thicker second barrier stores charge in the well, and the current then depends on the sweep's direction.
kind: heterostructure
title: Bistable diode at 77 K
temperature: 77
layers:
  - { thickness: 40, material: GaAs, doping: 1e18 }
  - { thickness: 10, material: GaAs }
  - { thickness: 4, material: Al0.3Ga0.7As }
  - { thickness: 5, material: GaAs }
  - { thickness: 7, material: Al0.3Ga0.7As }
  - { thickness: 10, material: GaAs }
  - { thickness: 40, material: GaAs, doping: 1e18 }
bias: [0, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.42, 0.46, 0.42, 0.4, 0.35, 0.3, 0.28, 0.25, 0.2]
# slider: Second barrier (nm) = layers[4].thickness from 4 to 8
# slider: Temperature (K) = temperature from 60 to 300
