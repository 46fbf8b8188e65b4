|| Floats in a tight loop: how long the points of a grid take to leave the Mandelbrot set.
escape a b = go 0 0.0 0.0
             where
             go n x y = n, if n = 200 \/ x*x + y*y > 4.0
                      = go (n+1) (x*x - y*y + a) (2.0*x*y + b), otherwise
main = sum [escape (i/200 - 2.0) (j/200 - 1.0) | i <- [0..599]; j <- [0..399]]
