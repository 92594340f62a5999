"""Tests by permutation.

Each test has the file of its name. A test reads its input with `sample`, asks one of the `designs`
which orders of the rows are allowed, has the `engine` compute its statistic for those orders, and
counts the p-value with `p_values`.
"""
