// A periodic channel with a fin on its floor, and a line across it whose sign is reversed.
h = 0.34;
Point(1) = {0, 0, 0, h}; Point(2) = {1, 0, 0, h}; Point(3) = {2, 0, 0, h}; Point(4) = {2, 1, 0, h};
Point(5) = {0, 1, 0, h}; Point(6) = {1, 0.5, 0, h}; Point(7) = {1.3, 0.8, 0, h}; Point(8) = {1.7, 0.8, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {1, 5};
Line(6) = {2, 6}; Line(7) = {7, 8};
Curve Loop(1) = {1:4, -5}; Plane Surface(1) = {1}; Curve{6, 7} In Surface{1};
Periodic Curve{3} = {5} Translate{2, 0, 0};
Physical Curve("gauge") = {-7}; Physical Curve("floor") = {1, 2}; Physical Curve("lid") = {4};
Physical Curve("in") = {5}; Physical Curve("out") = {3}; Physical Curve("fin") = {6}; Physical Surface("air") = {1};
