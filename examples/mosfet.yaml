# yaml-language-server: $schema=../dist/schema.json
# A silicon double-gate MOSFET with a 9 nm gate. The gates lower the barrier between source and drain.
kind: device
title: Double-gate MOSFET
regions:
  - { name: source, x: [0, 9.9], z: [0, 3], material: Si, doping: 1e20 }
  - { name: channel, x: [9.9, 18.9], z: [0, 3], material: Si }
  - { name: drain, x: [18.9, 28.8], z: [0, 3], material: Si, doping: 1e20 }
insulators:
  - { x: [0, 28.8], z: [-1, 0], material: SiO2 }
  - { x: [0, 28.8], z: [3, 4], material: SiO2 }
gates:
  - { x: [9.9, 18.9], z: -1, workFunction: 4.6 }
  - { x: [9.9, 18.9], z: 4, workFunction: 4.6 }
bias: [0.05, 0.4]
gateVoltage: { from: 0.1, to: 0.9, points: 5 }
localDensityOfStates: true
tolerance: 0.01
# slider: Work function (eV) = gates[0].workFunction, gates[1].workFunction from 4.5 to 4.8
