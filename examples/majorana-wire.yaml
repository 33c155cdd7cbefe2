# A spin-orbit wire with pairing and a Zeeman field, in the basis (e↑, e↓, h↓, -h↑), behind a barrier. The field exceeds
# the gap, so each end holds a state at zero energy, and an electron from lead 0 returns as a hole in lead 1.
title: A Majorana wire
kind: lattice
build:
  lattice: chain
  shape: { x: [0, 150] }
  onsite:
    - ["2 + 1.5*step(0.5 - x)", 0.3, 0.15, 0]
    - [0.3, "2 + 1.5*step(0.5 - x)", 0, 0.15]
    - [0.15, 0, "-2 - 1.5*step(0.5 - x)", 0.3]
    - [0, 0.15, 0.3, "-2 - 1.5*step(0.5 - x)"]
  hopping: [[-1, 0.3, 0, 0], [-0.3, -1, 0, 0], [0, 0, 1, -0.3], [0, 0, 0.3, 1]]
  leads:
    # One metal, as its electrons and its holes. The orbitals that each does not carry are parked far away.
    - direction: [-1]
      onsite: [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 9, 0], [0, 0, 0, 9]]
      hopping: [[-1, 0, 0, 0], [0, -1, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]]
    - direction: [-1]
      onsite: [[9, 0, 0, 0], [0, 9, 0, 0], [0, 0, -1, 0], [0, 0, 0, -1]]
      hopping: [[0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
energies: { from: -0.2, to: 0.2, points: 400 }
levels: { near: 0, count: 6 }
# slider: Length = build.shape.x[1] from 20 to 300 step 10
# slider: Barrier = build.onsite[0][0]#2, build.onsite[1][1]#2, build.onsite[2][2]#2, build.onsite[3][3]#2 from 0.5 to 4
