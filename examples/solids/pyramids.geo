// A pyramid that stands on its tip, on the tip of an endless one. The box cuts the lower one off.
SetFactory("OpenCASCADE");
Point(1) = {0, 0, 0};
heights[] = {0.14142, -0.1};
For n In {0:1}
  h = heights[n];
  first = 10 * (n + 1);
  For i In {0:3}
    Point(first + i) = {h * (i == 0 || i == 3 ? 1 : -1), h * (i < 2 ? 1 : -1), h};
  EndFor
  For i In {0:3}
    Line(first + i) = {first + i, first + (i + 1) % 4};
    Line(first + 4 + i) = {1, first + i};
  EndFor
  For i In {0:3}
    side = newll;
    Curve Loop(side) = {first + 4 + i, first + i, -(first + 4 + (i + 1) % 4)};
    Plane Surface(100 + first + i) = {side};
  EndFor
  base = newll;
  Curve Loop(base) = {first:first + 3};
  Plane Surface(104 + first) = {base};
  Surface Loop(n + 1) = {100 + first:104 + first};
  Volume(n + 1) = {n + 1};
EndFor
Box(3) = {-0.2, -0.2, -0.1, 0.4, 0.4, 0.3};
BooleanFragments{ Volume{3}; Delete; }{ Volume{1, 2}; Delete; }

Physical Volume("GaAs") = {1, 2};
Physical Volume("air") = {3};

Mesh.MeshSizeMin = 0.15;
Mesh.MeshSizeMax = 0.15;
Mesh.MeshSizeFromPoints = 0;
