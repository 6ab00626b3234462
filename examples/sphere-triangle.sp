# A triangle on the unit sphere, exactly: the stereographic projection as a rational net.
3 2
2 0 0  0 0 1 1
1 1 0  1 0 1 1
1 0 1  0 1 1 1
0 2 0  2 0 0 2
0 1 1  1 1 1 1
0 0 2  0 2 0 2
