// gmsh -2 slotted-ring.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {-1.5, -1.5, 0, 3, 3};
Disk(2) = {0, 0, 0, 1};
Disk(3) = {0, 0, 0, 0.7};
Rectangle(4) = {-1.2, -0.2, 0, 1, 0.4};
BooleanDifference(5) = { Surface{2}; Delete; }{ Surface{3, 4}; Delete; };
BooleanDifference(6) = { Surface{1}; Delete; }{ Surface{5}; Delete; };
Physical Surface("air") = {6};
Physical Curve("ring") = Curve In BoundingBox{-1.1, -1.1, -1, 1.1, 1.1, 1};
Mesh.MeshSizeMin = 0.7;
Mesh.MeshSizeMax = 0.7;
Mesh.ElementOrder = 3;
