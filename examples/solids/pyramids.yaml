# A cavity of GaAs stands tip to tip on a cone of GaAs that runs to infinity. Needs Gmsh.
title: A pyramidal microcavity
kind: resonances
physics: maxwell
mesh: pyramids.geo
groups:
  GaAs: { permittivity: 12.25 }
window: { re: [12, 12.6], im: [-1.1, -0.7] }
tolerance: 1e-2
