title: Whispering-gallery modes of a disc
kind: resonances
physics: tm
shapes:
  - { circle: { center: [0, 0], radius: 1 }, index: 2 }
window: { re: [3, 5], im: [-0.4, 0] }
