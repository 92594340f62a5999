"""The placer is the artist that places a panel's labels, once the panel's size is known."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.transforms import BboxBase

from ordplot.errors import warn
from ordplot.numerics.arrays import Array, divide
from ordplot.plot.labels import boxes
from ordplot.plot.labels.editing import edit
from ordplot.plot.labels.label import LEADING, Fate, Label, Name, Tally, Turn
from ordplot.plot.labels.request import Request
from ordplot.plot.labels.scene import LEADER, POINTS_PER_INCH, survey, to_points
from ordplot.plot.labels.search import NOWHERE, Placement

MOST_LABELS = 600  # that one layer offers a panel; no page has room for more
MOST_PALE = 50  # of more columns than this, those ranked below the last name are not drawn

_SAME_PANEL = 2e-3  # a relative change of size or range that moves nothing visibly
_EDGE_TOLERANCE = 0.5  # points; a mark on the panel's border counts as in view
_LEAST_SHAFT_IN_VIEW = 0.02  # the share of an arrow that must show for it to be named
_FRAME_PADDING = 0.28  # font sizes, between a framed label's text and its frame
_LEADER_ALPHA = 0.8  # a leader is a little fainter than its text
_LEADER_END_GAP = 0.5  # points short of the text; it starts one point from the anchor


class Placer(Artist):
    """A placer holds the labels of all of a panel's layers, and places them together.

    It draws nothing itself. It is an artist so that matplotlib calls it when the panel has its
    final size, and its low `zorder` makes that happen before anything else is drawn.
    """

    zorder = -100

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self.ax: Any = ax
        self.labels: list[Label] = []
        self.followers: list[tuple[Array, Callable[[Array], None]]] = []
        self.findings: list[tuple[str, str]] = []  # for the caption: a lead, and this panel's value
        self.magnifies = False  # whether the panel is an inset that shows a part of another
        # By inset: where it lies in pixels, how many points it hides, and the data that it shows.
        self.covers: dict[Any, BboxBase] = {}
        self.hidden: dict[Any, int] = {}
        self.magnified: dict[Any, BboxBase] = {}
        self.captioned = False  # whether the figure's caption counts the labels left out
        self.leaders = LineCollection([], linewidths=0.3, zorder=90, gid=LEADER)
        ax.add_collection(self.leaders, autolim=False)
        self._guides = Tally(Turn.CONSTRAINTS)
        self._placed_for = np.zeros(6)
        self.set_in_layout(False)

    @staticmethod
    def of(ax: Axes) -> "Placer":
        """Find the panel's placer, or give it one."""
        for artist in ax.artists:
            if isinstance(artist, Placer):
                return artist
        placer = Placer(ax)
        ax.add_artist(placer)
        return placer

    def add(self, anchor: Any, words: str, style: dict[str, Any], **facts: Any) -> None:
        """Make a `Label`, to be placed with the others. Blank text makes none.

        With no `tally` it is a part of an axis or a contour, which come before most names.
        """
        if not words.strip():
            return
        x, y = anchor
        text = Name(x, y, words, ha="center", va="center", zorder=100, **style)
        text.set(rotation_mode="anchor", in_layout=False, visible=False, clip_on=False)
        text.xy = (x, y)
        self.ax.add_artist(text)
        defaults: dict[str, Any] = {"tally": self._guides, "rank": 0, "key": (words, x, y)}
        self.labels.append(Label(text, (x, y), **defaults | facts))

    def follow(self, elements: Any, restyle: Callable[[Array], None]) -> None:
        """Have marks restyled by the `Fate` of each of these columns."""
        self.followers.append((np.asarray(elements, dtype=int), restyle))

    @property
    def tallies(self) -> list[Tally]:
        """Return the tallies of this panel's layers."""
        return list(dict.fromkeys(label.tally for label in self.labels))

    def draw(self, renderer: Any) -> None:
        self.place(renderer)

    def place(self, renderer: Any) -> None:
        """Place the labels, unless that was done for a panel of this size and range."""
        ax = self.ax
        state = np.array([*to_points(ax)(ax.bbox.p1), *ax.viewLim.extents])
        if np.allclose(state, self._placed_for, rtol=_SAME_PANEL, atol=0):
            return
        self._placed_for = state

        # Labels keep off marks, but marks fade if they get no label. So begin with a guess.
        self._restyle_marks(_is_likely_named, final=False)
        requests = self._requests(renderer)
        if requests:
            self._apply(requests, edit(survey(ax, renderer, self.covers.values()), requests))
        else:
            self.leaders.set_segments([])

        in_view = {request.label for request in requests}
        self._update_tallies(in_view)
        self._restyle_marks(lambda label: label.text.get_visible() or label not in in_view)
        self._add_halos(requests, renderer)
        shortfall = left_out(self.tallies)
        if shortfall and not self.captioned:
            warn(shortfall)

    def _labels_of(self, tally: Tally) -> list[Label]:
        """List this panel's labels of one layer."""
        return [label for label in self.labels if label.tally is tally]

    def _update_tallies(self, in_view: set[Label]) -> None:
        """Record which labels this panel could have shown, and which it does."""
        for tally in self.tallies:
            offered = [label for label in self._labels_of(tally) if label in in_view]
            tally.offered[self] = {label.key for label in offered}
            tally.named[self] = {label.key for label in offered if label.text.get_visible()}

    def _requests(self, renderer: Any) -> list[Request]:
        """Hide all labels, and measure those in view, in the order in which they get room."""
        convert = to_points(self.ax)
        size = convert(self.ax.bbox.p1)

        def in_points(place: Any) -> Any:
            if place is None:
                return None
            return convert(self.ax.transData.transform(place))

        requests = []
        for label in self.labels:
            label.text.set_visible(False)
            anchor = in_points(label.anchor)
            tail = in_points(label.tail)
            if tail is not None:
                anchor = _last_inside(tail, anchor, size)
            is_in_range = (anchor >= -_EDGE_TOLERANCE) & (anchor <= size + _EDGE_TOLERANCE)
            is_magnified = any(box.contains(*label.anchor) for box in self.magnified.values())
            if is_in_range.all() and not is_magnified:
                half_size = _half_size(label.text, renderer)
                requests.append(Request(label, anchor, half_size, tail, in_points(label.wish)))
        return sorted(requests, key=lambda request: (request.turn, request.label.rank))

    def _to_data(self, points: Array) -> Array:
        """Convert points from the panel's corner to the units of the data."""
        pixels = points * self.ax.figure.dpi / POINTS_PER_INCH + self.ax.bbox.p0
        return self.ax.transData.inverted().transform(pixels)

    def _apply(self, requests: list[Request], placement: Placement) -> None:
        """Show each label in its chosen place, with a leader if it needs one."""
        places = placement.places
        leaders = []
        colors = []
        for request, place in zip(requests, placement.choice, strict=True):
            if place == NOWHERE:
                continue
            self._show(request, places.box[place])
            if places.has_leader[place]:
                leaders.append(self._to_data(_leader(request.anchor, places.nearest[place])))
                colors.append(to_rgba(request.label.text.get_color(), _LEADER_ALPHA))
        self.leaders.set_segments(leaders)
        self.leaders.set_color(colors)

    def _show(self, request: Request, box: Array) -> None:
        """Move a label's text into a rectangle, and make it visible."""
        request.box = box
        text = request.label.text
        never_upside_down = (np.degrees(box[boxes.ANGLE]) + 90) % 180 - 90
        center = self._to_data(box[boxes.CENTER])
        text.set(position=center, rotation=never_upside_down, visible=True)
        text.xy = request.label.anchor
        anchor = self._to_data(request.anchor)
        if not np.allclose(anchor, text.xy, rtol=1e-9):
            text.xy = tuple(anchor)  # where its arrow leaves the panel

    def _restyle_marks(self, is_named: Callable[[Label], bool], final: bool = True) -> None:
        """Tell the columns' marks their fates. None is removed until the names are `final`."""
        ranked = [tally for tally in self.tallies if tally.order is not None]
        if not ranked:
            return
        fates: dict[int, Fate] = {}
        for tally in ranked:
            labels = self._labels_of(tally)
            last_named = max((label.rank for label in labels if is_named(label)), default=LEADING)
            all_stay = not final or tally.asked or tally.total <= MOST_PALE
            for label in labels:
                if is_named(label):
                    fates[label.key] = Fate.NAMED
                elif all_stay or label.rank < last_named:
                    fates[label.key] = Fate.PALE
                else:
                    fates[label.key] = Fate.GONE
        for elements, restyle in self.followers:
            restyle(np.array([fates.get(element, Fate.GONE) for element in elements.tolist()]))

    def _add_halos(self, requests: list[Request], renderer: Any) -> None:
        """Outline, in the colour of the background, each label that lies over a mark."""
        shown = [(r.label.text, r.box) for r in requests if r.box is not None]
        if not shown:
            return
        scene = survey(self.ax, renderer)  # again, since some marks have gone
        background = self.ax.get_facecolor()
        is_transparent = not self.ax.patch.get_visible() or background[3] == 0
        if is_transparent:
            background = "white"
        for text, box in shown:
            needs_halo = any(scene.covered(box[None])) and not text.get_bbox_patch()
            text.halo = background if needs_halo else None


def left_out(tallies: list[Tally]) -> str | None:
    """Word a warning if labels that were asked for found no room, or else give None."""
    counts = [tally.counts for tally in tallies if tally.asked]
    short = [(named, offered) for named, offered in counts if named < offered]
    if not short:
        return None
    named, offered = np.sum(short, axis=0)
    return (
        f"{offered - named:,} of {offered:,} labels left out: there is no room. Enlarge the figure "
        "or label fewer."
    )


def _is_likely_named(label: Label) -> bool:
    """Guess whether a label will be shown, before any is placed."""
    return label.tally.asked or label.rank < LEADING


def _leader(anchor: Array, nearest: Array) -> Array:
    """Give the ends of a line from an anchor to its text that touches neither."""
    direction = (nearest - anchor) / np.hypot(*(nearest - anchor))
    return np.array([anchor + direction, nearest - _LEADER_END_GAP * direction])


def _last_inside(tail: Array, tip: Array, size: Array) -> Array:
    """Find where an arrow leaves the panel. Give its tip if all or almost none of it shows."""
    edge = np.clip(tip, 0, size)
    shares = divide(edge - tail, tip - tail, 1)[edge != tip]
    share_in_view = shares.min(initial=1)
    if _LEAST_SHAFT_IN_VIEW < share_in_view < 1:
        return tail + (tip - tail) * share_in_view
    return tip


def _half_size(text: Name, renderer: Any) -> Array:
    """Measure half the width and height of level text in points, with its frame if it has one."""
    text.set(visible=True, rotation=0)  # hidden text has no extent
    pixels = np.array(text.get_window_extent(renderer).size)
    text.set_visible(False)
    half_size = pixels * (POINTS_PER_INCH / 2) / text.figure.dpi
    if text.get_bbox_patch():
        return half_size + _FRAME_PADDING * text.get_fontproperties().get_size_in_points()
    return half_size
