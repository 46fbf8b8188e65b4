|| The function that docs/patterns.md follows from its patterns to its graph.

total [] = 0
total (n:ns) = n + total ns

main = total [3,4]
