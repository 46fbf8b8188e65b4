data Op = Add | Sub | Mul | Div
data Expr = Val Integer | App Op Expr Expr
valid :: Op -> Integer -> Integer -> Bool
valid Add x y = x <= y
valid Sub x y = x > y
valid Mul x y = x /= 1 && y /= 1 && x <= y
valid Div x y = y /= 1 && x `mod` y == 0
apply :: Op -> Integer -> Integer -> Integer
apply Add x y = x + y
apply Sub x y = x - y
apply Mul x y = x * y
apply Div x y = x `div` y
subsets, orders :: [a] -> [[a]]
subsets [] = [[]]
subsets (x : xs) = rest ++ map (x :) rest where rest = subsets xs
inserts :: a -> [a] -> [[a]]
inserts x [] = [[x]]
inserts x (y : ys) = (x : y : ys) : map (y :) (inserts x ys)
orders = foldr more [[]] where more x = concat . map (inserts x)
splits :: [a] -> [([a], [a])]
splits (x : xs@(_ : _)) = ([x], xs) : [(x : ls, rs) | (ls, rs) <- splits xs]
splits _ = []
results :: [Integer] -> [(Expr, Integer)]
results [] = []
results [n] = [(Val n, n)]
results ns = [(App o l r, apply o x y) | (ls, rs) <- splits ns, (l, x) <- results ls, (r, y) <- results rs,
                                         o <- [Add, Sub, Mul, Div], valid o x y]
size :: Expr -> Integer
size (Val _) = 1
size (App _ l r) = size l + size r
main :: IO ()
main = print (sum [size t | ns <- concat (map orders (subsets [1, 3, 7, 10, 25, 50])), (t, n) <- results ns, n `mod` 255 == 0])
