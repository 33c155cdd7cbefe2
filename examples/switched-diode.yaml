# A steady wave meets a double barrier below its resonance. A bias brings the resonance down to it, and the
# current settles to the transmission that a heterostructure with the same layers and bias gives.
title: Switching a resonant tunnelling diode on
kind: wavepacket
units: nano
mass: 0.067
domain: { x: [-20, 29] }
potential: { x: [-20, 0, 0, 2, 2, 7, 7, 9, 9, 29], values: [0, 0, 0.3, 0.3, 0, 0, 0.3, 0.3, 0, 0] }
bias: { value: "0.08*(1 + tanh((t - 150)/20))/2", across: [0, 9] }
incoming: { energy: 0.045 }
times: { from: 0, to: 1500, points: 151 }
tolerance: 1e-5
# slider: Bias (V) = bias.value#1 from 0 to 0.15
# slider: Energy (eV) = incoming.energy from 0.02 to 0.1
