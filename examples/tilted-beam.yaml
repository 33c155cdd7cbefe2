# The first experiment of Schmidt and Deuflhard: a tilted beam leaves a narrow window without reflection.
title: A Gaussian beam tilted by 10°
kind: beam
wavelength: 1.55
index: 3.164
referenceIndex: "3.164 - 0.048*exp(-z/100)"
domain: { x: [-15, 15] }
initial: { gaussian: { waist: 3, angle: 10 } }
distances: { from: 0, to: 200, points: 101 }
tolerance: 1e-5
# slider: Angle (°) = initial.gaussian.angle from -15 to 15
# slider: Waist = initial.gaussian.waist from 1.5 to 4
