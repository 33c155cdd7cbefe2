# Lengths in m; the wavenumber is 2 pi f / c. The side branch silences the duct at its resonance.
title: A Helmholtz resonator on a duct
kind: scattering
physics: acoustic
background: { wall: neumann }
shapes:
  - { guide: { width: 0.1 }, soundSpeed: 1 }
  - { rectangle: { x: [-0.015, 0.015], y: [0, 0.09] }, soundSpeed: 1 }
  - { circle: { center: [0, 0.15], radius: 0.07 }, soundSpeed: 1 }
wavenumber: { from: 3.5, to: 7, points: 29 }
incident: { mode: { port: 0 } }
tolerance: 1e-3
# slider: Cavity radius (m) = shapes[2].circle.radius from 0.065 to 0.085
