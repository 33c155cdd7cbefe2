# ∂²u/∂t² = ∂ₓ²u - m²u: a pulse disperses, and rings at the cut-off frequency m as its fast parts leave.
# At x = 0 it tends to √(m/2t) cos(mt + π/4).
title: A Klein-Gordon pulse
kind: transient
equation: klein-gordon
domain: { x: [-8, 8] }
mass: 2
initial: "exp(-x^2)"
times: { from: 0, to: 20, points: 161 }
# slider: Mass = mass from 0.5 to 4
