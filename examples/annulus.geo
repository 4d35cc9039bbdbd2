// Concentric cylinders with a radius ratio of 2.6 and a unit gap. To mesh: gmsh -2 annulus.geo
SetFactory("OpenCASCADE");

Circle(1) = {0, 0, 0, 0.625};
Circle(2) = {0, 0, 0, 1.625};
Curve Loop(1) = {2};
Curve Loop(2) = {1};
Plane Surface(1) = {1, 2};

// The boundary layer is thinnest on the inner pipe.
MeshSize{1} = 0.06;
MeshSize{2} = 0.1;

// The case file refers to these names.
Physical Curve("inner") = {1};
Physical Curve("outer") = {2};
Physical Surface("air") = {1};
