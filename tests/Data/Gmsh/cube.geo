SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
MeshSize{:} = 2;
Physical Surface("hot") = {1}; Physical Surface("walls") = {1:6}; Physical Volume("air") = {1};
