|| Big numbers: a spigot for the digits of pi.
spigot q r t k n l = n : spigot (10*q) (10*(r - n*t)) t k (10*(3*q + r) div t - 10*n) l, if 4*q + r - t < n*t
                   = spigot (q*k) ((2*q + r)*l) (t*l) (k+1) ((q*(7*k + 2) + r*l) div (t*l)) (l+2), otherwise
main = sum (take 3000 (spigot 1 0 1 1 3 3))
