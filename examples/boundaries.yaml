# i ψ_t = -ψ_xx/2: a fast packet leaves the window. `sommerfeld compare` measures what each boundary sends back.
title: A fast packet leaves the window
kind: wavepacket
domain: { x: [-10, 10] }
initial: { gaussian: { center: 0, width: 1, wavenumber: 6 } }
times: { from: 0, to: 4, points: 41 }
# slider: Wavenumber = initial.gaussian.wavenumber from 2 to 10
# slider: Width = initial.gaussian.width from 0.5 to 1.2
