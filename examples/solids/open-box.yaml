# A metal box with a window. Its modes lie near those of the closed box: three at 2.2214, and two at 2.7207.
title: An open conducting box
kind: resonances
physics: maxwell
shapes:
  - { box: { size: [2.4, 2.4, 2.4] }, wall: conductor }
  - { box: { size: [2, 2, 2] }, index: 1 }
  - { box: { x: [1, 1.2], y: [-0.2, 0.2], z: [-0.2, 0.2] }, index: 1 }
window: { re: [2.1, 2.8], im: [-0.02, 0] }
