# A plane wave enters a hard ring through its slot. The mesh and its groups come from a Gmsh file.
title: Sound in a slotted ring, on a Gmsh mesh
kind: scattering
physics: acoustic
mesh: meshes/slotted-ring.msh
groups:
  ring: { wall: neumann }
wavenumber: 5.6
incident: { planeWave: { angle: 20 } }
tolerance: 1e-4
# slider: Wavenumber = wavenumber from 2 to 8
# slider: Angle (°) = incident.planeWave.angle from -180 to 180 step 5
