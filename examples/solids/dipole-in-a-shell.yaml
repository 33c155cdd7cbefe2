# The field of a magnetic dipole is given on a sphere, and leaves through a larger one.
title: A magnetic dipole, from its trace on a sphere
kind: scattering
physics: maxwell
shapes:
  - sphere: { radius: 5 }
    wall: conductor
    data: { magneticDipole: { position: [0, 0, 0], moment: [4*pi, 4*pi, 4*pi] } }
wavenumber: 1
method: { domain: { sphere: { radius: 6 } } }
