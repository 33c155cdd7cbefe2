# A packet meets a screen with two slits. Fringes form behind it, and every side lets the wave out.
title: A double slit
kind: wavepacket
domain: { x: [-7, 9], y: [-7, 7] }
potential: "40*exp(-(x/0.3)^2)*(1 - exp(-((y - 1.2)/0.55)^4) - exp(-((y + 1.2)/0.55)^4))"
initial: { gaussian: { center: [-3.5, 0], width: [0.7, 1.3], wavenumber: [5, 0] } }
times: { from: 0, to: 2.4, points: 49 }
tolerance: 0.01
# slider: Wavenumber = initial.gaussian.wavenumber[0] from 3 to 7
# slider: Offset = initial.gaussian.center[1] from -1.5 to 1.5
