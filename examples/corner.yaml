# A free packet heads for a corner of the window, and leaves through both sides at once.
title: A packet leaves through a corner
kind: wavepacket
domain: { x: [-6, 6], y: [-6, 6] }
initial: { gaussian: { center: [0, 0], width: 0.8, wavenumber: [3, 3] } }
times: { from: 0, to: 4, points: 41 }
# slider: Wavenumber along x = initial.gaussian.wavenumber[0] from -5 to 5
# slider: Wavenumber along y = initial.gaussian.wavenumber[1] from -5 to 5
