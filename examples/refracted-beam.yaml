# The second experiment of Schmidt and Deuflhard: the index drops, outside the window too, and the beam bends.
title: Refraction from 3.164 into 1.5
kind: beam
wavelength: 1.55
index: "3.164 - 1.664*step(z - 100)"
referenceIndex: adaptive
domain: { x: [-15, 15] }
initial: { gaussian: { center: -12, waist: 3, angle: 10 } }
distances: { from: 0, to: 200, points: 101 }
tolerance: 1e-4
# slider: Drop in the index = index#2 from 0 to 2
# slider: Angle (°) = initial.gaussian.angle from 0 to 15
