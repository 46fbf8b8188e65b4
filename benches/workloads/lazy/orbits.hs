type Vector = (Double, Double, Double)
data Body = Body Double Vector Vector
plus, minus :: Vector -> Vector -> Vector
plus (a, b, c) (x, y, z) = (a + x, b + y, c + z)
minus (a, b, c) (x, y, z) = (a - x, b - y, c - z)
scale :: Double -> Vector -> Vector
scale k (x, y, z) = (k * x, k * y, k * z)
square :: Vector -> Double
square (x, y, z) = x * x + y * y + z * z
pull :: Vector -> Body -> Vector
pull p (Body m q _) = scale (m / (s * sqrt s)) d
  where d = minus q p
        s = square d + 0.01
move :: [Body] -> Body -> Body
move bodies (Body m p v) = Body m (plus p (scale 0.01 w)) w
  where w = plus v (scale 0.01 (foldr (plus . pull p) (0, 0, 0) bodies))
energy :: [Body] -> Double
energy bodies = sum [m * (square v + square p) | Body m p v <- bodies]
run :: Integer -> [Body] -> Double
run 0 bodies = energy bodies
run n bodies | energy bodies > 0 = run (n - 1) (map (move bodies) bodies)
             | otherwise = 0
start :: [Body]
start = [Body (1 / k) (k, 0.5 * k, 0) (0, 0.3, 0.1 * k) | k <- [1, 2, 3, 4, 5]]
main :: IO ()
main = print (floor (run 100000 start) :: Integer)
