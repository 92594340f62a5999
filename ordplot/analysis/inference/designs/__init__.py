"""What may be exchanged if the null hypothesis of a test is true.

`design` has the interface of a design of rows, and each kind of design has a file: `strata` and
`subjects`. `orders` makes the permutations that they allow, and `nesting` notices subjects that
were not named. `table_shuffles` and `pair_shuffles` exchange the cells of a table and the
dissimilarities of a map, for tests that fit the data again.
"""
