# An electron in a GaAs wire meets two gates that pinch it off. What passes fans out behind them.
title: A quantum point contact
kind: wavepacket
units: nano
mass: 0.067
domain: { x: [-160, 120], y: [-80, 80] }
sides: { y: wall }
potential: "0.12*exp(-(x/25)^2)*(1 - 0.9*exp(-(y/30)^2))"
initial: { gaussian: { center: [-80, 0], width: [14, 12], wavenumber: [0.23, 0] } }
times: { from: 0, to: 600, points: 49 }
tolerance: 1e-4
# slider: Wavenumber (1/nm) = initial.gaussian.wavenumber[0] from 0.1 to 0.35
# slider: Gates (eV) = potential#1 from 0.02 to 0.3
