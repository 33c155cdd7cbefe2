# Two wells share their levels through the middle barrier. The thinner it is, the further each resonance splits.
kind: heterostructure
title: Two coupled wells
layers:
  - { thickness: 5, material: GaAs }
  - { thickness: 3, material: Al0.3Ga0.7As }
  - { thickness: 6, material: GaAs }
  - { thickness: 2, material: Al0.3Ga0.7As }
  - { thickness: 6, material: GaAs }
  - { thickness: 3, material: Al0.3Ga0.7As }
  - { thickness: 5, material: GaAs }
# slider: Middle barrier (nm) = layers[3].thickness from 0.5 to 6
# slider: Second well (nm) = layers[4].thickness from 3 to 10
