escape :: Double -> Double -> Integer
escape a b = go 0 0 0
  where go n x y | n == 200 || x * x + y * y > 4 = n
                 | otherwise = go (n + 1) (x * x - y * y + a) (2 * x * y + b)
main :: IO ()
main = print (sum [escape (fromInteger i / 200 - 2) (fromInteger j / 200 - 1) | i <- [0 .. 599], j <- [0 .. 399]])
