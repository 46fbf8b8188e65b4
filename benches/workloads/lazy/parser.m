|| Parser combinators that give a list of successes, on long sums with brackets.
succeed v s = [(v,s)]
satisfy ok (c:s) = [(c,s)], if ok c
satisfy ok s = []
literal c = satisfy (= c)
alt p q s = p s ++ q s
then p q s = [((v,w),u) | (v,t) <- p s; (w,u) <- q t]
using p f s = [(f v,t) | (v,t) <- p s]
first p s = take 1 (p s)
many p = first (((p $then many p) $using join) $alt succeed [])
some p = (p $then many p) $using join
join (x,xs) = x:xs
number = some (satisfy digit) $using foldl more 0 where more n c = 10*n + code c - 48
chain f sign p = (p $then many ((literal sign $then p) $using snd)) $using fold
                 where fold (x,xs) = foldl f x xs mod 1000003
expression s = chain (+) '+' term s
term s = chain (*) '*' factor s
factor s = (number $alt ((literal '(' $then (expression $then literal ')')) $using (fst . snd))) s
text 0 k rest = shownum (k mod 1000) ++ rest
text n k rest = '(' : text (n-1) (3*k+1) ('+' : text (n-1) (k+7) (")*" ++ shownum n ++ rest))
main = sum [fst (hd (expression (text 8 k ""))) | k <- [1..300]]
