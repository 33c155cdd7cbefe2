# i ψ_t = -Δψ/2 + Vψ between two walls, by the compact nine-point scheme. Its open ends are exact for every transverse
# mode, so also for the higher ones into which the obstacle scatters the packet.
title: An obstacle in a waveguide
kind: wavepacket
domain: { x: [-6, 6], y: [0, 3] }
sides: { y: wall }
potential: "8*exp(-2*x^2 - 2*(y - 1)^2)"
initial: "exp(-(x + 3)^2/2 + 3*i*x)*sin(pi*y/3)"
times: { from: 0, to: 3, points: 31 }
tolerance: 0.02
method: { scheme: numerov, boundary: exact, spacing: 0.1, step: 0.01, referenceEnergy: 5 }
# slider: Obstacle height = potential#1 from 0 to 12
