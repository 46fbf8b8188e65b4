|| Huffman's code: the commoner a letter is in a text, the fewer bits it gets.

tree * ::= Leaf * | Fork (tree *) (tree *)
bit ::= O | I

|| Each distinct item, with how often it occurs.
tally :: [*]->[(num,*)]
tally xs = [(#filter (= x) xs,x) | x <- mkset xs]

|| Joins the two lightest trees until one is left.
build :: [*]->tree *
build xs = join (sort [(weight,Leaf x) | (weight,x) <- tally xs])
           where
           join [(weight,t)] = t
           join ((v,s):(w,t):heavier) = join (merge [(v + w,Fork s t)] heavier)

|| The way from the root to each leaf.
paths :: tree *->[(*,[bit])]
paths (Leaf x) = [(x,[])]
paths (Fork s t) = [(x,O:path) | (x,path) <- paths s] ++ [(x,I:path) | (x,path) <- paths t]

pack :: tree *->[*]->[bit]
pack t xs = concat [path | x <- xs; (y,path) <- table; x = y]
            where table = paths t

unpack :: tree *->[bit]->[*]
unpack root = walk root
              where
              walk (Leaf x) bits = x : walk root bits
              walk (Fork s t) (O:bits) = walk s bits
              walk (Fork s t) (I:bits) = walk t bits
              walk t [] = []

main = lay [show t, show (#bits) ++ " bits", unpack t bits]
       where
       text = "abracadabra"
       t = build text
       bits = pack t text
