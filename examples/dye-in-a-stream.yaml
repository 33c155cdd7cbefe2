# ∂u/∂t = ∂ₓ(D ∂ₓu - v u): a drop of dye drifts, spreads and leaves the window.
# Exactly, u = w/s exp(-(x + 3 - vt)²/(2s²)) with s² = w² + 2Dt.
title: A drop of dye in a stream
kind: transient
equation: drift-diffusion
domain: { x: [-5, 5] }
diffusivity: 0.1
drift: 1.5
initial: { gaussian: { center: -3, width: 0.3 } }
times: { from: 0, to: 8, points: 81 }
# slider: Drift = drift from -2 to 2
# slider: Diffusivity = diffusivity from 0.02 to 0.5
