# A wider well lowers its level, so the current peaks at a lower bias. Thicker barriers let less of it through.
version: 1
title: A resonant tunnelling diode, by the width of its well and barriers
problem: ../diode.yaml
grid:
  layers[2].thickness, layers[4].thickness: [3, 4]
  layers[3].thickness: { from: 4, to: 7, points: 7 }
outputs:
  bias (V): points[i].bias
  current (A/cm²): points[i].current
