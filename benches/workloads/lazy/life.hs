left, right :: [a] -> [a]
left xs = tail xs ++ [head xs]
right xs = last xs : init xs
around :: ((a, a, a) -> b) -> [a] -> [b]
around f xs = map f (zip3 (left xs) xs (right xs))
total :: (Integer, Integer, Integer) -> Integer
total (a, b, c) = a + b + c
step :: [[Integer]] -> [[Integer]]
step rows = zipWith (zipWith rule) rows (around (map total . zipped) (map (around total) rows))
  where zipped (a, b, c) = zip3 a b c
rule :: Integer -> Integer -> Integer
rule self n | n == 3 || n == 4 && self == 1 = 1
            | otherwise = 0
alive :: [[Integer]] -> Integer
alive = sum . map sum
start :: [[Integer]]
start = [[(i * i * j + j * j + i `div` 3) `mod` 7 `div` 5 | j <- [1 .. 60]] | i <- [1 .. 60]]
main :: IO ()
main = print (sum (map alive (take 600 (iterate step start))))
