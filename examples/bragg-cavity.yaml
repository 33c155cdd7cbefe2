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
