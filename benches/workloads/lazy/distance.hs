import Data.List (foldl', genericLength)
text :: Integer -> Int -> String
text seed n = [toEnum (fromInteger (97 + x `mod` 7)) | x <- take n (iterate next seed)]
  where next x = (x * 75 + 74) `mod` 65537
distance :: String -> String -> Integer
distance xs ys = last (foldl' (row ys) [0 .. genericLength ys] xs)
row :: String -> [Integer] -> Char -> [Integer]
row _ [] _ = []
row ys (a : above) x = last new `seq` new
  where new = scanl cell (a + 1) (zip3 ys (a : above) above)
        cell left (y, corner, up) = minimum [left + 1, up + 1, corner + cost x y]
cost :: Char -> Char -> Integer
cost x y | x == y = 0
         | otherwise = 1
main :: IO ()
main = print (distance (text 1 2000) (text 2 2000))
