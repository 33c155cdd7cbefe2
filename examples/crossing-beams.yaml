# The third experiment of Schmidt and Deuflhard: two beams cross, interfere, and leave through opposite sides.
title: Two crossing Gaussian beams
kind: beam
wavelength: 1.55
index: 3.164
domain: { x: [-20, 20] }
initial:
  gaussian:
    - { center: -5, waist: 3, angle: 10 }
    - { center: 5, waist: 3, angle: -5 }
distances: { from: 0, to: 300, points: 151 }
method: { scheme: theta }
tolerance: 1e-5
# slider: First angle (°) = initial.gaussian[0].angle from -15 to 15
# slider: Second angle (°) = initial.gaussian[1].angle from -15 to 15
