# A plane wave meets a dielectric rod. The glass focuses it, and the core casts a shadow.
title: A glass rod with a metal core
kind: scattering
physics: tm
shapes:
  - { circle: { center: [0, 0], radius: 1 }, permittivity: 2.25 }
  - { circle: { center: [0, 0], radius: 0.4 }, wall: conductor }
wavenumber: 8
incident: { planeWave: { direction: [1, 0] } }
# slider: Wavenumber = wavenumber from 2 to 12
# slider: Permittivity = shapes[0].permittivity from 1 to 4
# slider: Core radius = shapes[1].circle.radius from 0.1 to 0.8
