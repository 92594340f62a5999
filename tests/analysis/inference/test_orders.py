import numpy as np

from ordplot.analysis.inference.designs.orders import Orders


def all_orders(permutations):
    return np.vstack([permutations.draw(batch) for batch in permutations.batches])


def test_a_small_design_is_enumerated():
    groups, key = np.array([0, 1, 0, 1, 0, 1]), np.array([3.0, 1, 4, 1.5, 9, 2])
    permutations = Orders.of(999, groups, key, None, 0)
    designs = groups[all_orders(permutations)]
    assert len({tuple(row) for row in [groups, *designs]}) == permutations.count + 1 == 20
    contrast = key - key.mean()
    assert permutations.least_p(abs(groups @ contrast), abs(designs @ contrast)) == 0.1
    pairs = np.array([0, 0, 1, 1, 2, 2])
    orders = all_orders(Orders.of(999, groups, key, pairs, 0))
    assert len(orders) == 7
    assert (pairs[orders] == pairs).all()


def test_the_same_permutations_are_drawn_in_any_row_order():
    rng = np.random.default_rng(0)
    x, y, strata = rng.normal(size=30), rng.normal(size=30), rng.integers(3, size=30)
    nulls = [
        x[rows][all_orders(Orders.of(99, x[rows], y[rows], strata[rows], 0))] @ y[rows]
        for rows in (np.arange(30), rng.permutation(30))
    ]
    np.testing.assert_allclose(*nulls)
