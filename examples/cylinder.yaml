title: A glass rod with a metal core
kind: scattering
physics: tm
shapes:
  - { circle: { center: [0, 0], radius: 1 }, permittivity: 2.25 }
  - { circle: { center: [0, 0], radius: 0.4 }, wall: conductor }
wavenumber: 8
incident: { planeWave: { direction: [1, 0] } }
