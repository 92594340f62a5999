"""How often each test rejects at 5%, with and without a true effect, on simulated studies.

``ORDPLOT_SIMULATIONS`` sets their number. With 1,000, a test that holds its level rejects a true
null hypothesis in no more than about 6.4% of them, and in under 7.5% in the worst of 300 cells.
"""

import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import ordplot as op
from benchmarks.repeated import Effects, study

SIMULATIONS = int(os.environ.get("ORDPLOT_SIMULATIONS", "1000"))
ALPHA = 0.05
QUICKLY: dict[str, Any] = {"permutations": 99, "n_jobs": 1, "progress": False}
FEW, MANY = 4, 15  # subjects in each group
SITUATIONS = {
    "none": Effects(),
    "group": Effects(group=0.5),
    "time": Effects(time=0.35),
    "group and time": Effects(group=0.5, time=0.35),
}
FOR_POWER = Effects(interaction=0.35), Effects(spread=0.4)


def p_values(
    table: np.ndarray, design: pd.DataFrame, counts: bool, seed: int
) -> dict[tuple[str, str], float]:
    """Run every test that takes subjects. The keys are the test and what it tests."""
    options = QUICKLY | {"subject": design["subject"], "seed": seed}
    d = op.distances(table, "bray" if counts else "euclidean")
    fit = (op.cca if counts else op.rda)(table, "group * time", 1, data=design)
    found = {}
    tables = {
        "permanova": op.permanova(d, "group * time", design, **options),
        "anova": op.anova(fit, by="terms", **options),
    }
    for name, test in tables.items():
        found |= {(name, term): p for term, p in test.p_value.items()}
    for term in ("group", "time"):
        with suppress(op.InputError):  # Dropouts can leave a visit with a single row.
            found["anosim", term] = op.anosim(d, design[term], **options).p_value
            for center in ("median", "centroid"):
                test = op.permdisp(d, design[term], center=center, **options)
                found[f"permdisp, {center}", term] = test.p_value
    return found


def rates(simulate: Callable[[int], dict[Any, float]], count: int = SIMULATIONS) -> pd.Series:
    """The percentage of the simulations that it could be run on in which each test rejects."""
    with warnings.catch_warnings(action="ignore", category=op.OrdinationWarning):
        p = pd.DataFrame([simulate(seed) for seed in range(count)])
    return 100 * (p <= ALPHA).sum() / p.notna().sum()


def with_subjects(
    effects: Effects, per_group: int, dropouts: bool, counts: bool, count: int
) -> pd.Series:
    def simulate(seed: int) -> dict[tuple[str, str], float]:
        return p_values(
            *study(seed, per_group, effects, dropouts=dropouts, counts=counts), counts, seed
        )

    return rates(simulate, count)


def designs() -> Iterator[tuple[str, tuple[int, bool, bool]]]:
    for per_group, dropouts, counts in product((FEW, MANY), (False, True), (False, True)):
        visits = "dropouts" if dropouts else "balanced"
        yield (
            f"{2 * per_group}, {visits}, {'counts' if counts else 'normal'}",
            (per_group, dropouts, counts),
        )


def without_subjects(seed: int) -> dict[str, float]:
    """Tests of independent rows and of blocks, in which nothing that is tested has an effect."""
    rng = np.random.default_rng(seed)
    options = QUICKLY | {"seed": seed}
    found = {}
    for sizes in ((3, 3, 3, 3), (5, 5), (4, 10, 30)):
        groups = np.repeat(np.arange(len(sizes)), sizes)
        table = rng.normal(size=(len(groups), 8))
        for center in ("median", "centroid"):
            test = op.permdisp(table, groups, center=center, **options)
            found[f"permdisp, {center}, groups of {sizes}"] = test.p_value

    table, design = study(seed, FEW, Effects(time=0.35), dropouts=False, counts=False)
    test = op.permanova(table, "group * time", design, strata="subject", **options)
    found["permanova, an interaction within strata"] = test.p_value["group:time"]
    noise = pd.DataFrame(rng.normal(size=(len(table), 6))).add_prefix("x")
    selection = op.select_constraints(op.rda(table, noise, 1), **options)
    found["select_constraints, six terms of noise"] = 0.0 if len(selection.table) else 1.0
    return found


def show(title: str, table: pd.DataFrame | pd.Series) -> None:
    print(f"\n{title}\n{table.round(1).to_string()}", flush=True)


def run() -> None:
    show("No subjects named, and no effect", rates(without_subjects))
    for situation, effects in SITUATIONS.items():
        found = {name: with_subjects(effects, *design, SIMULATIONS) for name, design in designs()}
        show(f"True effects: {situation}", pd.DataFrame(found))
    for effects in FOR_POWER:
        found = {
            name: with_subjects(effects, *design, SIMULATIONS // 5) for name, design in designs()
        }
        show(f"Power against {effects}", pd.DataFrame(found))
