// A cylindrical part standing on the floor of a unit cube. To mesh: gmsh -3 heated-part.geo
SetFactory("OpenCASCADE");

Box(1) = {0, 0, 0, 1, 1, 1};
Cylinder(2) = {0.5, 0.5, 0, 0, 0, 0.3, 0.18};

// The two volumes must share their faces, or no heat would cross. The part keeps the number 2, and the air gets 3.
BooleanFragments{Volume{1}; Delete;}{Volume{2}; Delete;}

MeshSize{PointsOf{Volume{3};}} = 0.14;
MeshSize{PointsOf{Volume{2};}} = 0.07;

// The case file refers to these names.
floor() = Surface In BoundingBox{-0.01, -0.01, -0.01, 1.01, 1.01, 0.01};
casing() = Abs(CombinedBoundary{Volume{:};});
casing() -= floor();
Physical Surface("floor") = floor();
Physical Surface("casing") = casing();
Physical Volume("part") = {2};
Physical Volume("air") = {3};
