# Light along z meets a glass bead, which focuses it just behind itself and scatters it forward.
title: A glass bead in three dimensions
kind: scattering
physics: maxwell
shapes:
  - { sphere: { center: [0, 0, 0], radius: 1 }, index: 1.5 }
wavenumber: 2
incident: { planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] } }
tolerance: 1e-2
# slider: Wavenumber = wavenumber from 0.5 to 3
# slider: Index = shapes[0].index from 1.1 to 2
