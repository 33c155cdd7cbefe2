# i ψ_t = -ψ_xx/2 + V(x,t) ψ: a packet meets a barrier that breathes, and both halves leave the window.
title: A wave packet on a driven barrier
kind: wavepacket
domain: { x: [-16, 12] }
potential: "3*exp(-x^2)*(1 + 0.2*sin(t))"
initial: { gaussian: { center: -5, width: 0.9, wavenumber: 2.5 } }
times: { from: 0, to: 12, points: 121 }
# slider: Barrier height = potential#1 from 0 to 8
# slider: Drive = potential#4 from 0 to 1
# slider: Wavenumber = initial.gaussian.wavenumber from 1 to 4
