|| Floats in tuples: five bodies under gravity, and their energy at the end.
body ::= Body num (num,num,num) (num,num,num)
plus (a,b,c) (x,y,z) = (a+x, b+y, c+z)
minus (a,b,c) (x,y,z) = (a-x, b-y, c-z)
scale k (x,y,z) = (k*x, k*y, k*z)
square (x,y,z) = x*x + y*y + z*z
pull p (Body m q v) = scale (m / (s * sqrt s)) d
                      where
                      d = minus q p
                      s = square d + 0.01
move bodies (Body m p v) = Body m (plus p (scale 0.01 w)) w
                           where w = plus v (scale 0.01 (foldr (plus . pull p) (0.0,0.0,0.0) bodies))
energy bodies = sum [m * (square v + square p) | Body m p v <- bodies]
run 0 bodies = energy bodies
run n bodies = run (n-1) (map (move bodies) bodies), if energy bodies > 0.0
             = 0.0, otherwise
start = [Body (1.0/k) (k, 0.5*k, 0.0) (0.0, 0.3, 0.1*k) | k <- [1.0,2.0,3.0,4.0,5.0]]
main = entier (run 100000 start)
