|| Type inference for a small functional language, by Milner's algorithm W.
|| Each line of `programs` is read, and printed with its type or with what is wrong.

term ::= Var [char] | Num num | Lam [char] term | App term term |
         Let [char] term term | Fix [char] term | If term term term | Pair term term

ty ::= TVar num | TCon [char] [ty]
scheme ::= Forall [num] ty
result * ::= Ok * | Wrong [char]

then :: result * -> (* -> result **) -> result **
then (Ok x) f = f x
then (Wrong why) f = Wrong why


|| Reading

tokens :: [char] -> [[char]]
tokens [] = []
tokens (' ':s) = tokens s
tokens ('-':'>':s) = "->" : tokens s
tokens (c:s) = (c : takewhile inword s) : tokens (dropwhile inword s), if inword c
             = [c] : tokens s, otherwise
               where inword d = letter d \/ digit d

keywords = ["let", "rec", "in", "if", "then", "else"]

parser * == [[char]] -> result (*, [[char]])

give :: * -> parser *
give x ts = Ok (x, ts)

next :: parser * -> (* -> parser **) -> parser **
next p f ts = p ts $then go
              where go (x, rest) = f x rest

after :: parser * -> parser ** -> parser **
after p q = p $next const q

expected :: [char] -> parser *
expected what [] = Wrong ("expected " ++ what ++ " at the end")
expected what (t:ts) = Wrong ("expected " ++ what ++ " before " ++ t)

word :: [char] -> parser ()
word w (t:ts) = Ok ((), ts), if t = w
word w ts = expected w ts

isname t = letter (hd t) & ~ member keywords t

name :: parser [char]
name (t:ts) = Ok (t, ts), if isname t
name ts = expected "a name" ts

expression :: parser term
expression ("\\":ts) = (name $next body) ts
                       where body x = word "->" $after (expression $next (give . Lam x))
expression ("let":"rec":ts) = binding recursive ts
                              where recursive x v = Let x (Fix x v)
expression ("let":ts) = binding Let ts
expression ("if":ts) = (expression $next yes) ts
                       where
                       yes c = word "then" $after (expression $next no c)
                       no c t = word "else" $after (expression $next (give . If c t))
expression ts = (atom $next arguments) ts

binding make = name $next value
               where
               value x = word "=" $after (expression $next body x)
               body x v = word "in" $after (expression $next (give . make x v))

arguments f (t:ts) = (atom $next (arguments . App f)) (t:ts), if t = "(" \/ isname t \/ digit (hd t)
arguments f ts = Ok (f, ts)

atom ("(":ts) = (expression $next close) ts
                where
                close a (",":us) = (expression $next second a) us
                close a us = (word ")" $after give a) us
                second a b = word ")" $after give (Pair a b)
atom (t:ts) = Ok (Num (numval t), ts), if and (map digit t)
            = Ok (Var t, ts), if isname t
atom ts = expected "a term" ts

parse :: [char] -> result term
parse text = expression (tokens text) $then whole
             where
             whole (t, []) = Ok t
             whole (t, u:us) = Wrong ("unexpected " ++ u)


|| Substitutions

abstype subst
with empty :: subst
     extend :: num -> ty -> subst -> subst
     resolve :: subst -> ty -> ty

subst == [(num, ty)]
empty = []
extend v t s = (v, t) : s
resolve s (TVar v) = hd ([resolve s t | (w, t) <- s; w = v] ++ [TVar v])
resolve s (TCon c ts) = TCon c (map (resolve s) ts)

variables (TVar v) = [v]
variables (TCon c ts) = mkset (concat (map variables ts))

unify :: ty -> ty -> subst -> result subst
unify a b s = match (resolve s a) (resolve s b)
              where
              match (TVar v) t = Ok s, if t = TVar v
                               = Wrong "a type would contain itself", if member (variables t) v
                               = Ok (extend v t s), otherwise
              match t (TVar v) = match (TVar v) t
              match (TCon c ts) (TCon d us) = foldl each (Ok s) (zip2 ts us), if c = d
              match t u = Wrong ("cannot match " ++ showtype t ++ " with " ++ showtype u)
              each sofar (t, u) = sofar $then unify t u


|| Inference. The state is the substitution so far, and the next unused variable.

int = TCon "int" []
truth = TCon "bool" []
list a = TCon "list" [a]
arrow a b = TCon "->" [a, b]
both a b = TCon "," [a, b]

builtins = [("true", Forall [] truth),
            ("zero", Forall [] (int $arrow truth)),
            ("plus", Forall [] (int $arrow (int $arrow int))),
            ("nil", Forall [0] (list a)),
            ("cons", Forall [0] (a $arrow (list a $arrow list a))),
            ("null", Forall [0] (list a $arrow truth)),
            ("head", Forall [0] (list a $arrow a)),
            ("tail", Forall [0] (list a $arrow list a)),
            ("first", Forall [0,1] (both a b $arrow a))]
           where (a, b) = (TVar 0, TVar 1)

instance (Forall vs t) n = rename t
                           where
                           rename (TVar v) = hd ([TVar m | (w, m) <- zip2 vs [n..]; w = v] ++ [TVar v])
                           rename (TCon c ts) = TCon c (map rename ts)

generalise env s t = Forall (variables u -- fixed) u
                     where
                     u = resolve s t
                     fixed = mkset [w | (x, Forall vs b) <- env; v <- variables b -- vs;
                                        w <- variables (resolve s (TVar v))]

equate a b (s, n) = unify a b s $then keep
                    where keep s' = Ok (s', n)

|| Makes a term have the wanted type.
check :: [([char], scheme)] -> term -> ty -> (subst, num) -> result (subst, num)
check env (Num k) want state = equate want int state
check env (Var x) want (s, n) = Wrong ("unknown name " ++ x), if found = []
                              = equate want (instance (hd found) n) (s, n + # vs), otherwise
                                where
                                found = [sch | (y, sch) <- env; y = x]
                                Forall vs t = hd found
check env (Lam x b) want (s, n)
  = equate want (TVar n $arrow TVar (n+1)) (s, n+2) $then check ((x, Forall [] (TVar n)) : env) b (TVar (n+1))
check env (App f a) want (s, n)
  = check env f (TVar n $arrow want) (s, n+1) $then check env a (TVar n)
check env (Fix x b) want state = check ((x, Forall [] want) : env) b want state
check env (If c t u) want state
  = (check env c truth state $then check env t want) $then check env u want
check env (Pair a b) want (s, n)
  = (equate want (both (TVar n) (TVar (n+1))) (s, n+2) $then check env a (TVar n)) $then check env b (TVar (n+1))
check env (Let x v b) want (s, n)
  = check env v (TVar n) (s, n+1) $then body
    where body (s', m) = check ((x, generalise env s' (TVar n)) : env) b want (s', m)

typeof :: term -> result ty
typeof t = check builtins t (TVar 2) (empty, 3) $then answer
           where answer (s, n) = Ok (resolve s (TVar 2))


|| Printing

showtype t = text False t
             where
             text inner (TVar v) = [decode (code 'a' + # takewhile (~= v) (variables t))]
             text inner (TCon "->" [a, b]) = bracket inner (text True a ++ " -> " ++ text False b)
             text inner (TCon "," [a, b]) = bracket True (text False a ++ ", " ++ text False b)
             text inner (TCon "list" [a]) = "[" ++ text False a ++ "]"
             text inner (TCon c ts) = c
             bracket True s = "(" ++ s ++ ")"
             bracket False s = s

report text = text ++ "\n    " ++ verdict (parse text $then typeof)
              where
              verdict (Ok t) = ": " ++ showtype t
              verdict (Wrong why) = why

programs = ["\\f -> \\g -> \\x -> f x (g x)",
            "let same = \\x -> x in (same 1, same true)",
            "\\same -> (same 1, same true)",
            "let rec each = \\f -> \\l -> if null l then nil else cons (f (head l)) (each f (tail l)) in each",
            "\\x -> let y = x in plus y (first (y, nil))",
            "\\x -> x x",
            "if zero 0 then 1",
            "plus one 2"]

main = lay (map report programs)
