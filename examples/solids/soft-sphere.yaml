# Sound outside a soft sphere rings at the zeros of the spherical Hankel functions. This one has seven modes.
title: Resonances outside a sphere, in the mixed form
kind: resonances
physics: acoustic
shapes:
  - { sphere: { radius: 1 }, wall: dirichlet }
window: { re: [1.5, 2], im: [-2, -1.6] }
method: { interior: mixed, domain: { box: { size: [2.4, 2.4, 2.4] } } }
