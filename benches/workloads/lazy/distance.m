|| A table, row by row: the edit distance between two made-up texts.
text seed n = [decode (97 + x mod 7) | x <- take n (iterate next seed)]
              where next x = (x*75 + 74) mod 65537
distance xs ys = last (foldl (row ys) [0..#ys] xs)
row ys (a:above) x = seq (last new) new
                     where
                     new = scan cell (a+1) (zip3 ys (a:above) above)
                     cell left (y, corner, up) = min [left+1, up+1, corner + cost x y]
cost x y = 0, if x = y
         = 1, otherwise
main = distance (text 1 2000) (text 2 2000)
