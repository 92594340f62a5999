"""This module holds what the stats that summarise a group of points have in common."""

from typing import Any

import numpy as np
import pandas as pd
from plotnine.stats.stat import stat

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.plot.geoms.inks import xy


def stat_params(geom: Any, **own: Any) -> dict[str, Any]:
    """Return a stat's default parameters."""
    return {"geom": geom, "position": "identity", "na_rm": False, **own}


def places(points: Array, **columns: Any) -> pd.DataFrame:
    """Make a frame of x and y."""
    return pd.DataFrame({"x": points[:, 0], "y": points[:, 1], **columns})


class stat_of_points(stat):
    """This stat computes from each group's x and y, and keeps the aesthetics that the group shares.

    A result with a `piece` column is drawn as that many separate shapes.
    """

    REQUIRED_AES = {"x", "y"}
    keeps_points = False  # whether the result's places are those of the group's own points

    def of_points(self, points: Array) -> pd.DataFrame:
        """Compute the result for one group."""
        raise NotImplementedError

    def compute_panel(self, data: pd.DataFrame, scales: Any) -> pd.DataFrame:
        # An aesthetic that varies within any group is dropped for all, or it would have gaps.
        # An aesthetic that varies within any group is dropped for all, or it would have gaps.
        n_values = data.drop(columns=["x", "y"]).groupby("group").nunique(dropna=False)
        varies = (n_values > 1).any()
        parts = []
        for _, group in data.groupby("group"):
            result = self.of_points(xy(group))
            if "label" in group and len(result):
                result["label"] = self._labels(result, group)
            shared = [name for name in group if name not in result and not varies.get(name, False)]
            constant = group[shared].iloc[[0] * len(result)].reset_index(drop=True)
            parts.append(pd.concat([result, constant], axis=1))

        # Empty parts would spoil the columns' types, but supply the columns if there is no other.
        nonempty = [part for part in parts if len(part)]
        panel = pd.concat(nonempty or parts, ignore_index=True)
        if "piece" in panel and len(panel):
            panel["group"] = panel.groupby(["group", "piece"]).ngroup() + 1
        return panel

    def _labels(self, result: pd.DataFrame, group: pd.DataFrame) -> Array:
        """A point keeps its own label, and a shape has its group's once, at its top."""
        labels = np.full(len(result), "", dtype=object)
        if not self.keeps_points:
            labels[result["y"].to_numpy().argmax()] = group["label"].iloc[0]
            return labels
        points = group[["x", "y", "label"]].drop_duplicates(["x", "y"])
        found = result[["x", "y"]].merge(points, how="left")
        first = (found["label"].notna() & ~found.duplicated(["x", "y"])).to_numpy()
        labels[first] = found["label"].to_numpy(dtype=object)[first]
        return labels


def closed(corners: Array, **columns: Any) -> pd.DataFrame:
    """Make a frame of an outline that ends where it began."""
    return places(np.vstack([corners, corners[:1]]), **columns)


def check_shares(shares: Any) -> list[float]:
    """Check one or more shares of a group, and return them as a list."""
    listed = np.atleast_1d(shares).tolist()
    if not listed or not all(0 < share <= 1 for share in listed):
        raise InputError(f"shares must be above 0 and at most 1, not {listed}.")
    return listed
