|| A desk calculator, as a filter. Each line of the input is a sum, or gives a name to one:
||
||     width = 2 ^ 10
||     (width - 24) / 8
||
|| The input $- is a lazy list, so each line is answered before the next is read.

main = lay (session [] (lines $-))

outcome * ::= Good * | Bad [char]

|| Goes on with a result, or passes on a complaint.
andthen :: outcome *->(*->outcome **)->outcome **
andthen (Good x) next = next x
andthen (Bad why) next = Bad why

|| From characters to tokens

token ::= Number num | Word [char] | Sign char

tokens :: [char]->[token]
tokens [] = []
tokens (c:cs) = tokens cs, if member " \t\r" c
              = run (Number . numval) digit, if digit c
              = run Word letter, if letter c
              = Sign c : tokens cs, otherwise
                where run make test = make (c : takewhile test cs) : tokens (dropwhile test cs)

|| From tokens to a tree. A parser gives a tree, and the tokens that it has not used.

formula ::= Constant num | Variable [char] | Operation char formula formula
parser == [token]->outcome (formula,[token])

terms, factors, powers, atom :: parser
terms = chain "+-" factors
factors = chain "*/" powers

|| A power groups to the right.
powers ts = atom ts $andthen raise
            where
            raise (base,Sign '^':rest) = powers rest $andthen joined '^' base
            raise done = Good done

atom (Number n:rest) = Good (Constant n,rest)
atom (Word name:rest) = Good (Variable name,rest)
atom (Sign '-':rest) = powers rest $andthen joined '-' (Constant 0)
atom (Sign '(':rest) = terms rest $andthen close
                       where
                       close (inside,Sign ')':after) = Good (inside,after)
                       close unclosed = Bad "a bracket is not closed"
atom other = Bad "a number, a name or a bracket is missing"

|| Operands with any of some signs between them, grouped to the left.
chain :: [char]->parser->parser
chain signs operand ts
    = operand ts $andthen more
      where
      more (left,Sign c:rest) = (operand rest $andthen joined c left) $andthen more, if member signs c
      more done = Good done

joined c left (right,rest) = Good (Operation c left right,rest)

parse :: [token]->outcome formula
parse ts = terms ts $andthen whole
           where
           whole (tree,[]) = Good tree
           whole unfinished = Bad "something is left over"

|| From a tree to a number

memory == [([char],num)]

value :: memory->formula->outcome num
value known (Constant n) = Good n
value known (Variable name) = hd ([Good n | (key,n) <- known; key = name] ++ [Bad (name ++ " has no value")])
value known (Operation c left right) = value known left $andthen withleft
                                       where withleft m = value known right $andthen operate c m

operate :: char->num->num->outcome num
operate '+' m n = Good (m + n)
operate '-' m n = Good (m - n)
operate '*' m n = Good (m * n)
operate '/' m n = Bad "division by zero", if n = 0
                = Good (m div n), if m mod n = 0
                = Bad (show m ++ " is no multiple of " ++ show n), otherwise
operate '^' m n = Bad "a power is negative", if n < 0
                = Good (m ^ n), otherwise

|| The dialogue. A sum with no name of its own is called "it".

session :: memory->[[char]]->[[char]]
session known [] = []
session known (line:later)
    = obey (tokens line)
      where
      obey [] = session known later
      obey (Word name:Sign '=':ts) = answer name (parse ts $andthen value known)
      obey ts = answer "it" (parse ts $andthen value known)
      answer name (Good n) = (name ++ " = " ++ show n) : session ((name,n) : known) later
      answer name (Bad why) = ("? " ++ why) : session known later
