-- Recursion under call by value. Y would unfold for ever before it is used, so Z waits for an argument first.
#import "stdLamb.l"

Z := (\f . (\x . f (\y . x x y)) (\x . f (\y . x x y)))

-- Both branches of IF are evaluated. So they are functions, and ID calls the one that is chosen.
STEP := (\again n . IF (IS_ZERO n) (\_ . ONE) (\_ . MUL n (again (PRED n))) ID)
FACTORIAL := Z STEP

(FACTORIAL THREE)
(EQ (FACTORIAL FOUR) (MUL FOUR SIX))
