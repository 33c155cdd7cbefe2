// Balls of one litre under the plane z = 0, each with a neck that opens into the air above. Lengths are in metres.
SetFactory("OpenCASCADE");
DefineConstant[rows = 1];
ball = 0.062; neck = 0.0098; depth = 0.112; pitch = 0.2;
half = 0.05 + (rows - 1) * pitch / 2;
height = (half + 0.05) / 2;

Box(1) = {-half, -half, 0, 2 * half, 2 * half, height};
parts[] = {};
For i In {0:rows * rows - 1}
  x = pitch * (i % rows - (rows - 1) / 2);
  y = pitch * (Floor(i / rows) - (rows - 1) / 2);
  Sphere(2 * i + 2) = {x, y, -depth, ball};
  Cylinder(2 * i + 3) = {x, y, -depth, 0, 0, depth, neck};
  parts[] += {2 * i + 2, 2 * i + 3};
EndFor
air[] = BooleanUnion{ Volume{1}; Delete; }{ Volume{parts[]}; Delete; };

Physical Volume("air") = {air[]};
Physical Surface("walls") = Surface In BoundingBox{-9, -9, -9, 9, 9, 1e-4};

// Few, well curved cells suit elements of high order.
Mesh.MeshSizeFromCurvature = 6;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeMax = 2 * height;
Mesh.MinimumCirclePoints = 6;
Mesh.ElementOrder = 4;
Mesh.HighOrderOptimize = 1;
