# In three dimensions a packet glances off a soft ball. The slices follow its peak.
title: A packet glances off a ball
kind: wavepacket
domain: { x: [-6, 4], y: [-4, 4], z: [-4, 4] }
potential: "3*exp(-x^2 - y^2 - z^2)"
initial: { gaussian: { center: [-2.5, 0.6, 0], width: 0.7, wavenumber: [2, 0, 0] } }
times: { from: 0, to: 3, points: 31 }
tolerance: 0.01
# slider: Offset = initial.gaussian.center[1] from 0 to 1.5
