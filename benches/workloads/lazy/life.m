|| Lists of lists, and functions passed to `map` and `foldr`: the game of Life on a torus.
left xs = tl xs ++ [hd xs]
right xs = last xs : init xs
around f xs = map f (zip3 (left xs) xs (right xs))
total (a,b,c) = a+b+c
step rows = map2 (map2 rule) rows (around (map total . zipped) (map (around total) rows))
            where zipped (a,b,c) = zip3 a b c
rule self n = 1, if n = 3 \/ n = 4 & self = 1
            = 0, otherwise
alive = sum . map sum
start = [[(i*i*j + j*j + i div 3) mod 7 div 5 | j <- [1..60]] | i <- [1..60]]
main = sum (map alive (take 600 (iterate step start)))
