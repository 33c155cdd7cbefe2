# Light circles inside the rim by total reflection. The more waves fit around it, the less leaks out.
title: Whispering-gallery modes of a disc
kind: resonances
physics: tm
shapes:
  - { circle: { center: [0, 0], radius: 1 }, index: 2 }
window: { re: [3, 5], im: [-0.4, 0] }
# slider: Index = shapes[0].index from 1.5 to 2.5
# slider: Radius = shapes[0].circle.radius from 0.7 to 1.2
