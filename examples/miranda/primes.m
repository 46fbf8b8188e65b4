|| Endless lists, each defined in terms of itself. Only as much is computed as is printed.

|| A number is prime if no prime up to its square root divides it.
primes = 2 : [n | n <- [3,5..]; isprime n]
isprime n = and [n mod p ~= 0 | p <- takewhile small primes]
            where small p = p * p <= n

twins = [(p,q) | (p,q) <- zip2 primes (tl primes); q = p + 2]

|| The list is a cycle in the graph, so each number is added up once.
fibonacci = 0 : 1 : map2 (+) fibonacci (tl fibonacci)

main = lay [show (take 10 primes), show (take 4 twins), show (fibonacci ! 100)]
