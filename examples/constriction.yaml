# yaml-language-server: $schema=../dist/schema.json
# A GaAs wire with an off-centre bump, which opens into a wedge. The conductance rises in rounded steps.
kind: device
title: A wire with an obstacle and a wedge-shaped contact
regions:
  - { x: [0, 40], z: [0, 20], material: GaAs, bandEdge: "0.08*exp(-((x - 20)^2 + (z - 7)^2)/30)" }
contacts: { right: { wedge: 60 } }
energies: { from: 0.005, to: 0.25, points: 120 }
tolerance: 0.01
# slider: Wedge (degrees) = contacts.right.wedge from 10 to 120 step 5
