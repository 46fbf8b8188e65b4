|| Miranda's standard environment: the names that every script starts with.
|| A name that has a specification and no definition is a primitive of the machine.

%export bool char num sys_message
        abs and arctan cjustify code concat const converse cos decode digit drop dropwhile
        e entier error exp filemode filestat filter foldl foldl1 foldr foldr1 force fst getenv
        hd hugenum id index init integer iterate last lay layn letter limit lines ljustify log log10
        map map2 max max2 member merge min min2 mkset neg numval or pi postfix product
        read readb rep repeat reverse rjustify scan seq showfloat showhex shownum showoct showscaled
        sin snd sort spaces sqrt subtract sum system take takewhile tinynum tl transpose
        undef until zip zip2 zip3 zip4 zip5 zip6

|| Types

num :: type  || integers of any size, and floats
char :: type  || the characters of Unicode
bool ::= False | True

sys_message ::= Stdout [char] | Stderr [char] | Tofile [char] [char] | Closefile [char] |
                Appendfile [char] | System [char] | Exit num | Stdoutb [char] |
                Tofileb [char] [char] | Appendfileb [char]

|| Functions

id :: *->*  || its argument, unchanged
id x = x

const :: *->**->*  || the first of two arguments
const x ignored = x

converse :: (*->**->***)->**->*->***  || a function with its two arguments swapped
converse f y x = f x y

until :: (*->bool)->(*->*)->*->*  || applies a step again and again, until a test holds
until done step x = x, if done x
                  = until done step (step x), otherwise

fst :: (*,**)->*  || the left half of a pair
snd :: (*,**)->**  || the right half of a pair

|| Evaluation

seq :: *->**->**  || the second argument, once the first is evaluated as far as its constructor
force :: *->*  || its argument, once every part of it is evaluated
error :: [char]->*  || stops the program with a message

undef :: *  || stops the program if it is ever needed
undef = error "undefined"

|| Numbers

neg :: num->num  || a number with its sign changed
entier :: num->num  || rounds down to an integer
integer :: num->bool  || whether a number is an integer, which 1.0 is not
sqrt :: num->num  || the square root, as a float
exp :: num->num  || e to a power
log :: num->num  || the logarithm to base e
log10 :: num->num  || the logarithm to base ten
sin :: num->num  || the sine of an angle in radians
cos :: num->num  || the cosine of an angle in radians
arctan :: num->num  || the angle, in radians, that has a given tangent
hugenum :: num  || the greatest float
tinynum :: num  || the least float above zero

e :: num  || Euler's number
e = 2.718281828459045

pi :: num  || half a turn, in radians
pi = 3.141592653589793

abs :: num->num  || the distance from zero
abs n = neg n, if n < 0
      = n, otherwise

subtract :: num->num->num  || takes the first number from the second
subtract amount n = n - amount

sum :: [num]->num  || adds up a list
sum ns = sumfrom 0 ns

sumfrom :: num->[num]->num  || adds a list to a total so far
sumfrom total [] = total
sumfrom total (n:ns) = seq next (sumfrom next ns)
                       where next = total + n

product :: [num]->num  || multiplies up a list
product ns = productfrom 1 ns

productfrom :: num->[num]->num  || multiplies a total so far by a list
productfrom total [] = total
productfrom total (n:ns) = seq next (productfrom next ns)
                           where next = total * n

|| The ends of a list

hd :: [*]->*  || the first item
hd [] = error "hd of an empty list"
hd (x:xs) = x

tl :: [*]->[*]  || all but the first item
tl [] = error "tl of an empty list"
tl (x:xs) = xs

last :: [*]->*  || the final item
last [] = error "last of an empty list"
last (x:xs) = lastafter x xs

lastafter :: *->[*]->*  || the final item of x:xs
lastafter x [] = x
lastafter x (y:ys) = lastafter y ys

init :: [*]->[*]  || all but the final item
init [] = error "init of an empty list"
init (x:xs) = initafter x xs

initafter :: *->[*]->[*]  || all but the final item of x:xs
initafter x [] = []
initafter x (y:ys) = x : initafter y ys

postfix :: *->[*]->[*]  || a list with one more item at its end
postfix final xs = xs ++ [final]

take :: num->[*]->[*]  || the first n items, or all if there are fewer
take n xs = takeitems n xs, if integer n
          = notinteger "take" n, otherwise

takeitems :: num->[*]->[*]  || take, for a count that is known to be an integer
takeitems n xs = [], if n <= 0
takeitems n [] = []
takeitems n (x:xs) = x : takeitems (n - 1) xs

drop :: num->[*]->[*]  || what follows the first n items
drop n xs = dropitems n xs, if integer n
          = notinteger "drop" n, otherwise

dropitems :: num->[*]->[*]  || drop, for a count that is known to be an integer
dropitems n xs = xs, if n <= 0
dropitems n [] = []
dropitems n (x:xs) = dropitems (n - 1) xs

notinteger :: [char]->num->*  || stops because something was given a float
notinteger name n = error (name ++ " needs an integer, and was given " ++ shownum n)

takewhile :: (*->bool)->[*]->[*]  || the items before the first that fails a test
takewhile test [] = []
takewhile test (x:xs) = x : takewhile test xs, if test x
                      = [], otherwise

dropwhile :: (*->bool)->[*]->[*]  || the items from the first that fails a test
dropwhile test [] = []
dropwhile test (x:xs) = dropwhile test xs, if test x
                      = x : xs, otherwise

|| Making lists

repeat :: *->[*]  || one item for ever
repeat x = cycle
           where cycle = x : cycle

rep :: num->*->[*]  || one item n times
rep n x = takeitems n (repeat x), if integer n
        = notinteger "rep" n, otherwise

iterate :: (*->*)->*->[*]  || x, f x, f (f x), and so on for ever
iterate f x = x : iterate f (f x)

index :: [*]->[num]  || the positions of a list's items, from 0
index xs = indexfrom 0 xs

indexfrom :: num->[*]->[num]  || a number for each item, counting from n
indexfrom n [] = []
indexfrom n (x:xs) = seq n (n : indexfrom (n + 1) xs)

|| Whole lists

map :: (*->**)->[*]->[**]  || a function's result for each item
map f [] = []
map f (x:xs) = f x : map f xs

filter :: (*->bool)->[*]->[*]  || the items that pass a test
filter test [] = []
filter test (x:xs) = x : filter test xs, if test x
                   = filter test xs, otherwise

concat :: [[*]]->[*]  || lists joined end to end
concat [] = []
concat (xs:xss) = xs ++ concat xss

reverse :: [*]->[*]  || a list back to front
reverse xs = reverseonto [] xs

reverseonto :: [*]->[*]->[*]  || the second list back to front, and then the first
reverseonto done [] = done
reverseonto done (x:xs) = reverseonto (x : done) xs

member :: [*]->*->bool  || whether a list has an item
member [] wanted = False
member (x:xs) wanted = x = wanted \/ member xs wanted

mkset :: [*]->[*]  || a list without its repeats, in quadratic time
mkset xs = unseen [] xs

unseen :: [*]->[*]->[*]  || mkset, leaving out what has been seen already
unseen seen [] = []
unseen seen (x:xs) = unseen seen xs, if member seen x
                   = x : unseen (x : seen) xs, otherwise

limit :: [*]->*  || the first item that the next one repeats
limit (x:y:rest) = x, if x = y
                 = limit (y : rest), otherwise
limit short = error "limit of a list that ends before an item is repeated"

transpose :: [[*]]->[[*]]  || the columns of a list of rows, each down to the first row that is too short
transpose ((x:xs):rows) = (x : heads rows) : transpose (xs : tails rows)
transpose exhausted = []

heads :: [[*]]->[*]  || the first item of each row, as far as an empty row
heads ((x:xs):rows) = x : heads rows
heads exhausted = []

tails :: [[*]]->[[*]]  || the rest of each row, as far as an empty row
tails ((x:xs):rows) = xs : tails rows
tails exhausted = []

|| Folds

foldr :: (*->**->**)->**->[*]->**  || combines from the right: foldr f z [a,b] is f a (f b z)
foldr f z [] = z
foldr f z (x:xs) = f x (foldr f z xs)

foldr1 :: (*->*->*)->[*]->*  || foldr, starting from the final item
foldr1 f [] = error "foldr1 of an empty list"
foldr1 f (x:xs) = foldrafter f x xs

foldrafter :: (*->*->*)->*->[*]->*  || foldr1 of x:xs
foldrafter f x [] = x
foldrafter f x (y:ys) = f x (foldrafter f y ys)

foldl :: (*->**->*)->*->[**]->*  || combines from the left, evaluating as it goes: foldl f z [a,b] is f (f z a) b
foldl f z [] = z
foldl f z (x:xs) = seq next (foldl f next xs)
                   where next = f z x

foldl1 :: (*->*->*)->[*]->*  || foldl, starting from the first item
foldl1 f [] = error "foldl1 of an empty list"
foldl1 f (x:xs) = foldl f x xs

scan :: (*->**->*)->*->[**]->[*]  || every stage of a foldl: scan f z [a,b] is [z, f z a, f (f z a) b]
scan f z xs = z : scanafter f z xs

scanafter :: (*->**->*)->*->[**]->[*]  || scan, without its first item
scanafter f z [] = []
scanafter f z (x:xs) = next : scanafter f next xs
                       where next = f z x

and :: [bool]->bool  || whether every item is True
and [] = True
and (b:bs) = b & and bs

or :: [bool]->bool  || whether some item is True
or [] = False
or (b:bs) = b \/ or bs

|| Lists side by side

map2 :: (*->**->***)->[*]->[**]->[***]  || map over two lists, as far as the shorter goes
map2 f (x:xs) (y:ys) = f x y : map2 f xs ys
map2 f xs ys = []

zip :: ([*],[**])->[(*,**)]  || zip2, for a pair of lists
zip (xs,ys) = zip2 xs ys

zip2 :: [*]->[**]->[(*,**)]  || pairs from two lists, as far as the shorter goes
zip2 (x:xs) (y:ys) = (x,y) : zip2 xs ys
zip2 xs ys = []

zip3 :: [*]->[**]->[***]->[(*,**,***)]  || triples from three lists
zip3 (x:xs) (y:ys) (z:zs) = (x,y,z) : zip3 xs ys zs
zip3 xs ys zs = []

zip4 :: [*]->[**]->[***]->[****]->[(*,**,***,****)]  || tuples from four lists
zip4 (w:ws) (x:xs) (y:ys) (z:zs) = (w,x,y,z) : zip4 ws xs ys zs
zip4 ws xs ys zs = []

zip5 :: [*]->[**]->[***]->[****]->[*****]->[(*,**,***,****,*****)]  || tuples from five lists
zip5 (v:vs) (w:ws) (x:xs) (y:ys) (z:zs) = (v,w,x,y,z) : zip5 vs ws xs ys zs
zip5 vs ws xs ys zs = []

zip6 :: [*]->[**]->[***]->[****]->[*****]->[******]->[(*,**,***,****,*****,******)]  || tuples from six lists
zip6 (u:us) (v:vs) (w:ws) (x:xs) (y:ys) (z:zs) = (u,v,w,x,y,z) : zip6 us vs ws xs ys zs
zip6 us vs ws xs ys zs = []

|| Order

max2 :: *->*->*  || the greater of two values, or the first if they are equal
max2 x y = y, if x < y
         = x, otherwise

min2 :: *->*->*  || the lesser of two values, or the first if they are equal
min2 x y = y, if y < x
         = x, otherwise

max :: [*]->*  || the greatest item
max [] = error "max of an empty list"
max (x:xs) = foldl max2 x xs

min :: [*]->*  || the least item
min [] = error "min of an empty list"
min (x:xs) = foldl min2 x xs

merge :: [*]->[*]->[*]  || one sorted list from two; of equal items, those of the first come first
merge [] ys = ys
merge (x:xs) ys = mergeleft x xs ys

mergeleft :: *->[*]->[*]->[*]  || merge (x:xs) ys, without building x:xs at each step
mergeleft x xs [] = x : xs
mergeleft x xs (y:ys) = x : mergeright xs y ys, if x <= y
                      = y : mergeleft x xs ys, otherwise

mergeright :: [*]->*->[*]->[*]  || merge xs (y:ys), likewise
mergeright [] y ys = y : ys
mergeright (x:xs) y ys = x : mergeright xs y ys, if x <= y
                       = y : mergeleft x xs ys, otherwise

sort :: [*]->[*]  || a list in ascending order, by a stable merge sort
sort xs = mergeall (sortedpairs xs)

sortedpairs :: [*]->[[*]]  || a list cut into sorted lists of two
sortedpairs (x:y:rest) = [x,y] : sortedpairs rest, if x <= y
                       = [y,x] : sortedpairs rest, otherwise
sortedpairs short = [short]

mergeall :: [[*]]->[*]  || one sorted list from many
mergeall [] = []
mergeall [xs] = xs
mergeall runs = mergeall (mergepairs runs)

mergepairs :: [[*]]->[[*]]  || half as many sorted lists
mergepairs (xs:ys:runs) = merge xs ys : mergepairs runs
mergepairs short = short

|| Characters and text

code :: char->num  || a character's number in Unicode
decode :: num->char  || the character with a given number

digit :: char->bool  || whether a character is one of 0 to 9
digit c = c >= '0' & c <= '9'

letter :: char->bool  || whether a character is one of a to z, or A to Z
letter c = c <= 'z', if c >= 'a'
         = c >= 'A' & c <= 'Z', otherwise

lines :: [char]->[[char]]  || a text cut into lines, without their newlines
lines [] = []
lines text = line : later
             where (line,later) = splitline text

splitline :: [char]->([char],[[char]])  || the first line of a text, and the other lines
splitline [] = ([],[])
splitline ('\n':text) = ([],lines text)
splitline (c:text) = (c : line,later)
                     where (line,later) = splitline text

lay :: [[char]]->[char]  || lines joined into a text, with a newline after each
lay [] = []
lay (line:later) = line ++ '\n' : lay later

layn :: [[char]]->[char]  || lay, with the lines numbered from 1
layn texts = lay (map2 numbered (from 1) texts)

numbered :: num->[char]->[char]  || a line of layn
numbered n line = rjustify 4 (shownum n) ++ ") " ++ line

spaces :: num->[char]  || n blanks
spaces n = rep n ' ', if integer n
         = notinteger "spaces" n, otherwise

ljustify :: num->[char]->[char]  || a text padded on the right to a width
ljustify width text = text ++ spaces (width - #text)

rjustify :: num->[char]->[char]  || a text padded on the left to a width
rjustify width text = spaces (width - #text) ++ text

cjustify :: num->[char]->[char]  || a text padded on both sides to a width
cjustify width text = spaces (spare div 2) ++ text ++ spaces ((spare + 1) div 2)
                      where spare = width - #text

numval :: [char]->num  || the number that a text spells
shownum :: num->[char]  || a number as text; a float has up to 16 digits
showfloat :: num->num->[char]  || a number with so many digits after the point
showscaled :: num->num->[char]  || a number with so many digits after the point, and an exponent
showhex :: num->[char]  || a number in base 16
showoct :: num->[char]  || an integer in base 8

|| Files and the system

read :: [char]->[char]  || the text of a file
readb :: [char]->[char]  || the bytes of a file, a character for each
filemode :: [char]->[char]  || what may be done with a file, as in "-rw-"; empty if there is none
filestat :: [char]->((num,num),num)  || refused: a script cannot ask for a file's identity and age
getenv :: [char]->[char]  || refused: a script cannot read the environment
system :: [char]->([char],[char],num)  || refused: a script cannot run a command

|| What the operators stand for. Scripts see none of the names from here on.

cons :: *->[*]->[*]  || x : xs
not :: bool->bool  || ~b
compose :: (**->***)->(*->**)->*->***  || f . g
plus :: num->num->num  || m + n
minus :: num->num->num  || m - n
times :: num->num->num  || m * n
divide :: num->num->num  || m / n
quotient :: num->num->num  || m div n
modulo :: num->num->num  || m mod n
power :: num->num->num  || m ^ n
equal :: *->*->bool  || x = y
unequal :: *->*->bool  || x ~= y
less :: *->*->bool  || x < y
atmost :: *->*->bool  || x <= y
greater :: *->*->bool  || x > y
atleast :: *->*->bool  || x >= y

both :: bool->bool->bool  || a & b
both False b = False
both True b = b

either :: bool->bool->bool  || a \/ b
either False b = b
either True b = True

append :: [*]->[*]->[*]  || xs ++ ys
append [] ys = ys
append (x:xs) ys = x : append xs ys

listdiff :: [*]->[*]->[*]  || xs -- ys
listdiff xs [] = xs
listdiff xs (y:ys) = listdiff (without y xs) ys

without :: *->[*]->[*]  || a list less the first of its items that equals a value
without unwanted [] = []
without unwanted (x:xs) = xs, if x = unwanted
                        = x : without unwanted xs, otherwise

length :: [*]->num  || #xs
length xs = lengthfrom 0 xs

lengthfrom :: num->[*]->num  || adds the length of a list to a count so far
lengthfrom n [] = n
lengthfrom n (x:xs) = seq next (lengthfrom next xs)
                      where next = n + 1

subscript :: [*]->num->*  || xs ! n
subscript xs n = notinteger "!" n, if ~integer n
               = error "subscript out of range", if n < 0
               = itemat n xs, otherwise

itemat :: num->[*]->*  || subscript, for a position that is known to be a natural number
itemat n [] = error "subscript out of range"
itemat n (x:xs) = x, if n = 0
                = itemat (n - 1) xs, otherwise


|| Ranges and diagonals

from :: num->[num]  || [a..]
from a = seq a (a : from (a + 1))

fromto :: num->num->[num]  || [a..z]
fromto a z = [], if a > z
           = a : fromto (a + 1) z, otherwise

fromby :: num->num->[num]  || [a,a+step..]
fromby a step = seq a (a : fromby (a + step) step)

frombyto :: num->num->num->[num]  || [a,a+step..z]
frombyto a step z = downto a step z, if step < 0
                  = upto a step z, otherwise

upto :: num->num->num->[num]  || a range that rises
upto a step z = [], if a > z
              = a : upto (a + step) step z, otherwise

downto :: num->num->num->[num]  || a range that falls
downto a step z = [], if a < z
                = a : downto (a + step) step z, otherwise

diagonalise :: [[*]]->[*]  || every item of every row, though the rows be endless and endlessly many
diagonalise rows = sweep [] [] rows

|| A sweep takes an item from each row that has been started, and then starts one more row.
|| Its arguments are the rows that it has yet to visit, those that it has visited (latest first),
|| and those that have not been started.
sweep :: [[*]]->[[*]]->[[*]]->[*]  || the rest of a diagonal, and all later ones
sweep ((x:xs):due) visited waiting = x : sweep due (xs : visited) waiting
sweep ([]:due) visited waiting = sweep due visited waiting
sweep [] visited ((x:xs):waiting) = x : sweep (reverseonto [xs] visited) [] waiting
sweep [] visited ([]:waiting) = sweep (reverse visited) [] waiting
sweep [] [] [] = []
sweep [] visited [] = sweep (reverse visited) [] []

|| What show is built from

shownumfield :: num->[char]  || show, for a number that is a constructor's field
shownumfield n = '(' : shownum n ++ ")", if n < 0
               = shownum n, otherwise

|| The show of a type is put together from what follows. Each part writes in front of the text
|| that comes after it, so no text is copied twice, however deep a value is.

shown :: (*->[char]->[char])->*->[char]  || the text of a value, with nothing after it
shown write x = write x []

showing :: (*->[char])->*->[char]->[char]  || the text of a value, in front of another
showing text x rest = text x ++ rest

showfixed :: [char]->*->[char]->[char]  || the same text for every value
showfixed text x rest = text ++ rest

showpart :: char->(*->[char]->[char])->(**->*)->(**->[char]->[char])->**->[char]->[char]  || a tuple, from one part on
showpart sign write select later x rest = sign : write (select x) (later x rest)

showlist :: (*->[char]->[char])->[*]->[char]->[char]  || a list, given how to write its items
showlist write xs rest = '[' : showitems write xs rest

showitems :: (*->[char]->[char])->[*]->[char]->[char]  || what follows a list's opening bracket
showitems write [] rest = ']' : rest
showitems write (x:xs) rest = write x (showlater write xs rest)

showlater :: (*->[char]->[char])->[*]->[char]->[char]  || what follows a list's first item
showlater write [] rest = ']' : rest
showlater write (x:xs) rest = ',' : write x (showlater write xs rest)

showchar :: char->[char]  || show, for a character
showchar '"' = "'\"'"
showchar c = '\'' : escaped c "'"

showstring :: [char]->[char]  || show, for a string
showstring text = '"' : foldr escaped "\"" text

escaped :: char->[char]->[char]  || a character as it is written between quotes, in front of a text
escaped c rest = '\\' : c : rest, if c = '\\' \/ c = '"' \/ c = '\''
               = c : rest, if 32 <= n < 127 \/ 160 <= n < 256
               = '\\' : "abtnvfr" ! (n - 7) : rest, if 7 <= n <= 13
               = '\\' : zeropadded 3 (shownum n) ++ rest, if n < 1000
               = '\\' : 'x' : zeropadded 4 (drop 2 (showhex n)) ++ rest, otherwise
                 where n = code c

zeropadded :: num->[char]->[char]  || digits padded with zeros to a width
zeropadded width digits = rep (width - #digits) '0' ++ digits

|| Input and output

input :: [char]  || $-
signal :: num->char  || a number among the characters of the output, which the machine acts on

obey :: [sys_message]->[char]  || the output that a list of messages asks for
obey [] = []
obey (Stdout text:later) = signal (-1) : text ++ obey later
obey (Stderr text:later) = signal (-2) : text ++ obey later
obey (Stdoutb bytes:later) = signal (-3) : bytes ++ obey later
obey (Exit status:later) = [signal (status mod 256)], if integer status
                         = notinteger "Exit" status, otherwise
obey (refused:later) = error "a script cannot write files or run commands"
