// Two unit squares at z = 3, with a named line between them. Entities lie in several groups, and the number 1 is used in two dimensions.
Point(1) = {0, 0, 3, 0.6}; Point(2) = {1, 0, 3, 0.6}; Point(3) = {2, 0, 3, 0.6};
Point(4) = {2, 1, 3, 0.6}; Point(5) = {1, 1, 3, 0.6}; Point(6) = {0, 1, 3, 0.6};
Point(7) = {5, 5, 5, 0.6};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
Physical Curve("hot wall", 1) = {6}; Physical Curve("ends", 2) = {-3, 6}; Physical Curve("joint", 3) = {7}; Physical Curve(11) = {1, 2};
Physical Surface("glass", 1) = {2}; Physical Surface("all", 2) = {1, 2};
