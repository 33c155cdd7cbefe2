# A quarter-wave wire of 20 sites on a ground plane, fed through a weak bond (Philip and Gilbert, 2018). Its charge has
# the humps of the level at the Fermi energy, where a metal wire's would peak at the tip.
title: A quantum monopole
kind: antenna
lengthUnit: um
frequency: 100e9
walls: { xMin: 0 }
device:
  build:
    lattice: chain
    spacing: 37.5
    shape: { x: [37.5, 750] }
    onsite: 3
    hopping: -1.5
    leads: [{ direction: [-1], coupling: 0.3 }]
  fermiLevel: 0.034
  temperature: 300
  acVoltages: [0.001]
feedback: full
# slider: Fermi level = device.fermiLevel from 0 to 0.35
# slider: Temperature = device.temperature from 0 to 300
