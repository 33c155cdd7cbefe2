# A bottle of one litre, sunk into a hard floor, hums at 115.8 Hz: f = 343 m/s times Re k over 2 pi. Needs Gmsh.
title: A Helmholtz resonator
kind: resonances
physics: acoustic
mesh: resonator.geo
groups:
  walls: { wall: neumann }
window: { re: [2, 2.25], im: [-0.05, 0] }
