# yaml-language-server: $schema=../dist/schema.json
# A resonant tunnelling diode: the current peaks when the well's level meets the emitter's electrons.
kind: heterostructure
title: GaAs/AlGaAs resonant tunnelling diode
temperature: 300
layers:
  - { name: emitter, thickness: 50, material: GaAs, doping: 1e18 }
  - { name: spacer, thickness: 10, material: GaAs }
  - { name: barrier, thickness: 4, material: Al0.3Ga0.7As }
  - { name: well, thickness: 5, material: GaAs }
  - { name: barrier, thickness: 4, material: Al0.3Ga0.7As }
  - { name: spacer, thickness: 10, material: GaAs }
  - { name: collector, thickness: 50, material: GaAs, doping: 1e18 }
bias: { from: 0, to: 0.4, points: 41 }
# slider: Well (nm) = layers[3].thickness from 4 to 8
# slider: Barriers (nm) = layers[2].thickness, layers[4].thickness from 2 to 5
# slider: Temperature (K) = temperature from 150 to 400 step 10
