-- Lamb's standard library. The comment beside a definition is what `kapsi prelude --lang lamb` says of it.
T := \yes no. yes                                 -- true
F := \yes no. no                                  -- false
AND := \p q. p q F                                -- conjunction
OR := \p q. p T q                                 -- disjunction
NOT := \p. p F T                                  -- negation
IF := \p yes no. p yes no                         -- chooses a branch; pass thunks, and apply the result to ID

ZERO := \f x. x                                   -- the Church numeral 0
S := \n f x. f (n f x)                            -- the next numeral
ONE := S ZERO                                     -- 1
TWO := S ONE                                      -- 2
THREE := S TWO                                    -- 3
FOUR := S THREE                                   -- 4
FIVE := S FOUR                                    -- 5
SIX := S FIVE                                     -- 6
SEVEN := S SIX                                    -- 7
EIGHT := S SEVEN                                  -- 8
NINE := S EIGHT                                   -- 9
TEN := S NINE                                     -- 10
IS_ZERO := \n. n (\_. F) T                        -- whether a numeral is 0
PLUS := \m n f x. m f (n f x)                     -- the sum
MUL := \m n f x. m (n f) x                        -- the product
PRED := \n f x. n (\g h. h (g f)) (\_. x) (\y. y) -- the numeral before, or 0 for 0
GTE := \m n. IS_ZERO (m PRED n)                   -- whether the first numeral is at least the second
EQ := \m n. AND (GTE m n) (GTE n m)               -- whether two numerals are equal

PAIR := \x y use. use x y                         -- keeps two values until a function asks for them
FST := \p. p T                                    -- the first part of a pair
SND := \p. p F                                    -- the second part of a pair

Y := \f. (\x. f (x x)) (\x. f (x x))              -- a fixed point; it needs --eval lazy
ID := \x. x                                       -- its argument
IDENTITY := \x. x x                               -- its argument, applied to itself
