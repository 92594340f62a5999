"""The readers against pandas, which is told what they have to work out."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist, squareform

import ordplot as op
from benchmarks.timing import row, timed


def compare(job: str, path: Path, ours, theirs) -> None:
    seconds, _ = timed(partial(ours, path))
    peer, _ = timed(partial(theirs, path, index_col=0))
    row(f"`{ours.__name__}`, {job}", seconds, "pandas", peer, f"{path.stat().st_size / 1e6:.0f} MB")


def labelled(values: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(values).rename(index="s{}".format, columns="s{}".format)


def run() -> None:
    rng = np.random.default_rng(0)
    tall = labelled(rng.normal(size=(300_000, 20)).round(5)).add_prefix("v")
    tall["group"] = rng.choice(["north", "south"], len(tall))
    with TemporaryDirectory() as folder:
        path, book = Path(folder, "data.csv"), Path(folder, "data.xlsx")
        european = {"sep": ";", "decimal": ","}
        for job, marks in (("", {}), (", decimal commas", european), (", spaces", {"sep": " "})):
            tall.to_csv(path, **marks)
            compare(f"300,000 × 21{job}", path, op.read_table, partial(pd.read_csv, **marks))
        labelled(rng.poisson(2, size=(300, 20_000))).add_prefix("v").to_csv(path)
        compare("300 × 20,000 counts", path, op.read_table, pd.read_csv)
        labelled(squareform(pdist(rng.normal(size=(2500, 3))).round(5))).to_csv(path)
        compare("2,500 objects", path, op.read_dissimilarity, pd.read_csv)
        tall.iloc[:20_000].to_excel(book, engine="xlsxwriter")
        compare("20,000 × 21 .xlsx", book, op.read_table, partial(pd.read_excel, engine="calamine"))
