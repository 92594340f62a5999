"""This module reads and replaces the ``data`` that a layer was given."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from plotnine import ggplot


@dataclass(frozen=True, eq=False)
class _SharedFrame:
    """This disguises a frame as a function, so that plotnine does not copy it with every layer."""

    frame: pd.DataFrame

    def __call__(self, plot_data: Any) -> pd.DataFrame:
        return self.frame.copy(deep=False)

    def __deepcopy__(self, memo: Any) -> "_SharedFrame":
        return self


def layer_source(layer: Any) -> Any:
    """Give a layer's ``data``: a frame, a function, or None if it draws the plot's."""
    if isinstance(layer._data, _SharedFrame):
        return layer._data.frame
    return layer._data


def set_layer_source(layer: Any, data: Any) -> None:
    """Replace a layer's ``data``."""
    if isinstance(data, pd.DataFrame):
        data = _SharedFrame(data)
    layer._data = data


def layers_of(*additions: Any) -> list[Any]:
    """Turn geoms and stats into the layers that they would add to a plot. None is skipped."""
    plot = ggplot()
    plot += [addition for addition in additions if addition is not None]
    return list(plot.layers)
