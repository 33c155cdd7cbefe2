# Lengths in µm: a half-wave cavity between quarter-wave mirrors, for a wavelength of 1.
title: A Bragg cavity
kind: scattering
layers:
  - { thickness: 0.5, index: 1 }
  - { thickness: 0.1, index: 2.5 }
  - { thickness: 0.2, index: 1.25 }
  - { thickness: 0.1, index: 2.5 }
  - { thickness: 0.4, index: 1.25 }
  - { thickness: 0.1, index: 2.5 }
  - { thickness: 0.2, index: 1.25 }
  - { thickness: 0.1, index: 2.5 }
  - { thickness: 0.5, index: 1 }
wavenumber: { from: 4, to: 8.5, points: 301 }
# slider: Cavity (µm) = layers[4].thickness from 0.25 to 0.55
# slider: High index = layers[1].index, layers[3].index, layers[5].index, layers[7].index from 1.5 to 3.5
