# The filter of Nannen and Schädle. Lengths in µm. At this wavelength, 1.5759, the cavity resonates, and feeds all four ports.
title: A square microcavity between two guides
kind: scattering
background: { index: 1.45 }
shapes:
  - { rectangle: { size: [1.451, 1.451] }, index: 3.4 }
  - { guide: { through: [0, -0.9635], width: 0.073 }, index: 3.4 }
  - { guide: { through: [0, 0.9635], width: 0.073 }, index: 3.4 }
wavenumber: 3.987046
incident: { mode: { port: 0 } }
tolerance: 1e-4
# slider: Wavenumber = wavenumber from 3.97 to 4.01
# slider: Cavity index = shapes[0].index from 3.38 to 3.42
