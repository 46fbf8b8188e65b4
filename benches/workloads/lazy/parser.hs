import Data.Char (isDigit, ord)
import Data.List (foldl')
type Parser a = String -> [(a, String)]
succeed :: a -> Parser a
succeed v s = [(v, s)]
satisfy :: (Char -> Bool) -> Parser Char
satisfy ok (c : s) | ok c = [(c, s)]
satisfy _ _ = []
literal :: Char -> Parser Char
literal c = satisfy (== c)
alt :: Parser a -> Parser a -> Parser a
alt p q s = p s ++ q s
andThen :: Parser a -> Parser b -> Parser (a, b)
andThen p q s = [((v, w), u) | (v, t) <- p s, (w, u) <- q t]
using :: Parser a -> (a -> b) -> Parser b
using p f s = [(f v, t) | (v, t) <- p s]
first :: Parser a -> Parser a
first p s = take 1 (p s)
many, some :: Parser a -> Parser [a]
many p = first (((p `andThen` many p) `using` join) `alt` succeed [])
some p = (p `andThen` many p) `using` join
join :: (a, [a]) -> [a]
join (x, xs) = x : xs
number, expression, term, factor :: Parser Integer
number = some (satisfy isDigit) `using` foldl' more 0 where more n c = 10 * n + toInteger (ord c) - 48
chain :: (Integer -> Integer -> Integer) -> Char -> Parser Integer -> Parser Integer
chain f sign p = (p `andThen` many ((literal sign `andThen` p) `using` snd)) `using` fold
  where fold (x, xs) = foldl' f x xs `mod` 1000003
expression s = chain (+) '+' term s
term s = chain (*) '*' factor s
factor s = (number `alt` ((literal '(' `andThen` (expression `andThen` literal ')')) `using` (fst . snd))) s
text :: Integer -> Integer -> String -> String
text 0 k rest = show (k `mod` 1000) ++ rest
text n k rest = '(' : text (n - 1) (3 * k + 1) ('+' : text (n - 1) (k + 7) (")*" ++ show n ++ rest))
main :: IO ()
main = print (sum [fst (head (expression (text 8 k ""))) | k <- [1 .. 300]])
