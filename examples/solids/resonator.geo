// Balls of one litre under the plane z = 0, each with a neck that opens into the air above. Lengths are in metres.
SetFactory("OpenCASCADE");
DefineConstant[rows = 1];
ball = 0.062; neck = 0.0098; depth = 0.112; pitch = 0.2;
half = 0.05 + (rows - 1) * pitch / 2;
height = (half + 0.05) / 2;

Box(1) = {-half, -half, 0, 2 * half, 2 * half, height};
parts[] = {};
For i In {0:rows * rows - 1}
  x[i] = pitch * (i % rows - (rows - 1) / 2);
  y[i] = pitch * (Floor(i / rows) - (rows - 1) / 2);
  Sphere(2 * i + 2) = {x[i], y[i], -depth, ball};
  Cylinder(2 * i + 3) = {x[i], y[i], -depth, 0, 0, depth, neck};
  parts[] += {2 * i + 2, 2 * i + 3};
EndFor
air[] = BooleanUnion{ Volume{1}; Delete; }{ Volume{parts[]}; Delete; };

// Vertices on each axis and round each mouth keep cells from lying flat along a curved wall, where they would turn
// inside out.
plane[] = Surface In BoundingBox{-9, -9, -1e-4, 9, 9, 1e-4};
levels[] = {0.01, -0.004:-0.054:-0.008, -0.064, -0.085, -depth, -0.14};
For i In {0:rows * rows - 1}
  For j In {0:#levels[] - 1}
    inner = newp;
    Point(inner) = {x[i], y[i], levels[j]};
    Point{inner} In Volume{air[0]};
  EndFor
  For j In {0.5:7.5}
    outer = newp;
    Point(outer) = {x[i] + 2 * neck * Cos(j * Pi / 4), y[i] + 2 * neck * Sin(j * Pi / 4), 0};
    Point{outer} In Surface{plane[0]};
  EndFor
EndFor

Physical Volume("air") = {air[]};
Physical Surface("walls") = Surface In BoundingBox{-9, -9, -9, 9, 9, 1e-4};

// Few, well curved cells suit elements of high order.
Mesh.MeshSizeFromCurvature = 8;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeMax = 2 * height;
Mesh.MinimumCirclePoints = 8;
Mesh.ElementOrder = 3;
