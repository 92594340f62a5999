"""Equal units on both axes, in a panel that is never a sliver."""

from typing import Any

from plotnine import coord_fixed

# The least and greatest height of a panel, as a share of its width.
SHAPES = (0.55, 1.1)


class coord_biplot(coord_fixed):
    """`coord_fixed`, with the shorter range widened where the user has set no limits."""

    def setup_panel_params(self, scale_x: Any, scale_y: Any) -> Any:
        panel = super().setup_panel_params(scale_x, scale_y)
        width, height = (view.range[1] - view.range[0] for view in (panel.x, panel.y))
        panel.x = _widened(panel.x, height / SHAPES[1])
        panel.y = _widened(panel.y, width * SHAPES[0])
        return panel


def _widened(view: Any, least: float) -> Any:
    low, high = view.range
    if high - low >= least or view.scale.limits is not None:
        return view
    return view.scale.view(range=((low + high - least) / 2, (low + high + least) / 2))
