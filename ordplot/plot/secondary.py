"""The columns' own scale along the top and right edges, which plotnine 0.15 cannot draw."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import Affine2D, Bbox

from ordplot.plot import internals


def add_column_scale(plot: Any, stretch: float, ink: str) -> None:
    """Outside a lone panel, which gives up the room; inside facets, whose strips are in the way."""
    size = plot.theme.getp(("axis_text_x", "size"), 7)
    family = plot.theme.getp(("axis_text_x", "family"), None)
    inside = bool(internals.facet_terms(plot))
    for ax in plot.axs:
        for name, side, make in (
            ("x", "top", ax.secondary_xaxis),
            ("y", "right", ax.secondary_yaxis),
        ):
            reverse = any(
                type(scale).__name__.endswith("_reverse") and name in scale.aesthetics
                for scale in plot.scales
            )
            factor = -stretch if reverse else stretch
            edge = make(side, functions=(lambda v, f=factor: v / f, lambda v, f=factor: v * f))
            edge.spines[side].set_visible(False)
            edge.set_zorder(100)
            axis = getattr(edge, f"{name}axis")
            axis.set_major_locator(_Ticks(inside))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value + 0:.6g}"))
            axis.set_tick_params(
                which="major",
                colors=ink,
                labelsize=size - inside,
                labelfontfamily=family,
                length=2.2,
                width=0.5,
                direction="in" if inside else "out",
                pad=-3 if inside else 2,
            )
            axis.set_tick_params(which="minor", length=0)
            for label in axis.get_ticklabels() if inside else ():
                label.set(**({"va": "top"} if name == "x" else {"ha": "right"}))
        if not inside:
            ax.set_axes_locator(_MakeRoom(plot, stretch, size))


class _Ticks(MaxNLocator):
    """Round values that keep clear of the panel's corners."""

    def __init__(self, inside: bool) -> None:
        super().__init__(4 if inside else 6, steps=[1, 2, 5, 10], min_n_ticks=3)
        self.margin = 0.1 if inside else 0.02

    def tick_values(self, vmin: float, vmax: float) -> Any:
        low, high = sorted((vmin, vmax))
        gap = self.margin * (high - low)
        ticks = super().tick_values(low, high)
        return [t for t in ticks if low + gap <= t <= high - gap]


class _MakeRoom:
    """Shrinks a panel from its top right corner after plotnine's layout, keeping its shape."""

    def __init__(self, plot: Any, stretch: float, size: float) -> None:
        self.plot, self.stretch, self.size = plot, stretch, size
        self.shifts = [Affine2D(), Affine2D()]

    def __call__(self, ax: Axes, renderer: Any) -> Bbox:
        figure: Any = ax.figure
        spec: Any = ax.get_subplotspec()
        box = spec.get_position(figure)
        width, height = figure.get_size_inches() * 72 * (box.width, box.height)
        ticks = _Ticks(inside=False).tick_values(*(v / self.stretch for v in ax.get_ylim()))
        digits = max((len(f"{tick:.6g}") for tick in ticks), default=0)
        loss = max((4 + 0.52 * self.size * digits) / width, (5 + self.size) / height)
        loss = min(loss, 0.3)
        self.shifts[0].clear().translate(-loss * box.width / 2, 0)
        self.shifts[1].clear().translate(0, -loss * box.height / 2)
        for title, shift in zip(internals.axis_titles(self.plot), self.shifts):
            if title is not None:
                title.set_transform(shift + figure.transFigure)
        return Bbox.from_bounds(box.x0, box.y0, box.width * (1 - loss), box.height * (1 - loss))
