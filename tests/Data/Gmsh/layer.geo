// A layer that is periodic along x and y.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 0.5};
Transfinite Curve{:} = 4; Transfinite Surface{:}; Transfinite Volume{1};
Periodic Surface{2} = {1} Translate{1, 0, 0}; Periodic Surface{4} = {3} Translate{0, 1, 0};
Physical Surface("in") = {1}; Physical Surface("out") = {2}; Physical Surface("sides") = {3, 4};
Physical Surface("floor") = {5}; Physical Surface("lid") = {6}; Physical Volume("air") = {1};
