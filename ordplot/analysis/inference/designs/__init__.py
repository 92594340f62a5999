"""What may be exchanged if the null hypothesis of a test is true.

`design` has the interface of a design of rows, and each kind of design has a file: `strata` so
far. `orders` makes the permutations that they allow. `table_shuffles` and `pair_shuffles` exchange
the cells of a table and the dissimilarities of a map, for tests that fit the data again.
"""
