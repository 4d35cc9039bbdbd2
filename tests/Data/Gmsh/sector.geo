// A quarter of a ring, whose straight sides are turned copies of each other.
h = 0.5;
Point(1) = {1, 0, 0, h}; Point(2) = {2, 0, 0, h}; Point(3) = {0, 2, 0, h}; Point(4) = {0, 1, 0, h};
Point(5) = {0, 0, 0};
Line(1) = {1, 2}; Circle(2) = {2, 5, 3}; Line(3) = {4, 3}; Circle(4) = {1, 5, 4};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
Periodic Curve{3} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 2};
Physical Curve("floor") = {4}; Physical Curve("lid") = {2}; Physical Curve("cuts") = {1, 3};
Physical Surface("air") = {1};
