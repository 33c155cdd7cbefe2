# The field of a magnetic dipole that is off centre is given on a cube, and leaves through a larger one.
title: A magnetic dipole, from its trace on a cube
kind: scattering
physics: maxwell
shapes:
  - box: { size: [6, 6, 6] }
    wall: conductor
    data: { magneticDipole: { position: [1, 1.5, -1], moment: [4*pi, 4*pi, 4*pi] } }
wavenumber: 1
tolerance: 1e-2
method: { domain: { box: { size: [6.4, 6.4, 6.4] } }, grading: 0 }
