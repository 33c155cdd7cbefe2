# i ψ_t = -ψ_xx/2 by fourth-order differences, closed by a perfectly matched layer that is designed for the tolerance.
# The result's `method` has its thickness and strength, and `layer` its error budget.
title: A packet in a designed layer
kind: wavepacket
domain: { x: [-8, 8] }
potential: "12*exp(-4*x^2)"
initial: { gaussian: { center: -4, width: 0.6, wavenumber: 5 } }
times: { from: 0, to: 3, points: 31 }
tolerance: 1e-3
method: { scheme: differences, order: 4, stages: 2, boundary: symmetric-pml }
# slider: Barrier height = potential#1 from 0 to 24
# slider: Wavenumber = initial.gaussian.wavenumber from 4 to 7
