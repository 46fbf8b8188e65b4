|| Shortest paths, with a leftist heap of pairs and a search tree of the places that have been reached.
heap * ::= Empty | Heap num * (heap *) (heap *)
set ::= Tip | Bin set num set
rank Empty = 0
rank (Heap r x a b) = r
node x a b = Heap (rank b + 1) x a b, if rank a >= rank b
           = Heap (rank a + 1) x b a, otherwise
meld Empty h = h
meld h Empty = h
meld (Heap r x a b) (Heap s y c d) = node x a (meld b (Heap s y c d)), if x <= y
                                   = node y c (meld (Heap r x a b) d), otherwise
push x h = meld (Heap 1 x Empty Empty) h
has Tip k = False
has (Bin l x r) k = k = x \/ k < x & has l k \/ k > x & has r k
add Tip k = Bin Tip k Tip
add (Bin l x r) k = Bin (add l k) x r, if k < x
                  = Bin l x (add r k), otherwise
edges v = [(1 + (v+k) mod 17, (v*k + 12345) mod 40009) | k <- [7919, 104729, 1299709]]
search total seen Empty = total
search total seen (Heap r (d,v) a b)
  = search total seen (meld a b), if has seen v
  = search (total+d) (add seen v) (foldr push (meld a b) [(d+w,u) | (w,u) <- edges v]), otherwise
main = search 0 Tip (push (0,1) Empty)
