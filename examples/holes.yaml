# Heavy and light holes of GaAs at a stepped double barrier, after Zisowsky, Arnold, Ehrhardt and Koprucki.
# The mass γ₁ + 2γ₂ gives their scaled units. The amplitudes select the fast band of the lead.
title: Four Luttinger-Kohn bands at a double barrier
kind: wavepacket
mass: 11.05
bands: { luttingerKohn: { gamma: [6.85, 2.1, 2.9], inPlane: [2.3, 0] } }
domain: { x: [-12, 5] }
potential:
  x: [-12, 0, 0, 0.5, 0.5, 1, 1, 1.5, 1.5, 2, 2, 5]
  values: [0, 0, 7.5, 7.5, 1.5, 1.5, 0, 0, 7.5, 7.5, 0, 0]
initial:
  gaussian: { center: -6, width: 1.5, wavenumber: 2.64386, amplitude: [0.6024837, -0.7612612, -0.2397807, 0] }
times: { from: 0, to: 15, points: 101 }
tolerance: 1e-3
# slider: In-plane wavenumber = bands.luttingerKohn.inPlane[0] from 1.5 to 3
