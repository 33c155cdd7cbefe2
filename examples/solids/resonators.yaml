# Sound falls at 45° on nine resonators in a hard floor, a little below their pitches. Needs Gmsh.
title: Nine Helmholtz resonators in a plane wave
kind: scattering
physics: acoustic
mesh: resonators.geo
groups:
  walls: { wall: neumann }
wavenumber: 1.95
incident: { planeWave: { direction: [-1, 0, -1] } }
tolerance: 0.1
