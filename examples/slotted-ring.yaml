title: Sound in a slotted ring, on a Gmsh mesh
kind: scattering
physics: acoustic
mesh: meshes/slotted-ring.msh
groups:
  ring: { wall: neumann }
wavenumber: 5.6
incident: { planeWave: { angle: 20 } }
tolerance: 1e-4
