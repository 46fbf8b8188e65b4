data Heap a = Empty | Heap Integer a (Heap a) (Heap a)
data Set = Tip | Bin Set Integer Set
rank :: Heap a -> Integer
rank Empty = 0
rank (Heap r _ _ _) = r
node :: a -> Heap a -> Heap a -> Heap a
node x a b | rank a >= rank b = Heap (rank b + 1) x a b
           | otherwise = Heap (rank a + 1) x b a
meld :: Ord a => Heap a -> Heap a -> Heap a
meld Empty h = h
meld h Empty = h
meld (Heap r x a b) (Heap s y c d) | x <= y = node x a (meld b (Heap s y c d))
                                   | otherwise = node y c (meld (Heap r x a b) d)
push :: Ord a => a -> Heap a -> Heap a
push x h = meld (Heap 1 x Empty Empty) h
has :: Set -> Integer -> Bool
has Tip _ = False
has (Bin l x r) k = k == x || k < x && has l k || k > x && has r k
add :: Set -> Integer -> Set
add Tip k = Bin Tip k Tip
add (Bin l x r) k | k < x = Bin (add l k) x r
                  | otherwise = Bin l x (add r k)
edges :: Integer -> [(Integer, Integer)]
edges v = [(1 + (v + k) `mod` 17, (v * k + 12345) `mod` 40009) | k <- [7919, 104729, 1299709]]
search :: Integer -> Set -> Heap (Integer, Integer) -> Integer
search total _ Empty = total
search total seen (Heap _ (d, v) a b)
  | has seen v = search total seen (meld a b)
  | otherwise = search (total + d) (add seen v) (foldr push (meld a b) [(d + w, u) | (w, u) <- edges v])
main :: IO ()
main = print (search 0 Tip (push (0, 1) Empty))
