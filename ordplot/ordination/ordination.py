"""The Ordination: one decomposition or map, and verbs that are views of it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.inputs.hints import Selection, Setting, TableLike, Values
from ordplot.inputs.nouns import SideNames, given_noun
from ordplot.inputs.steps import History, known_history
from ordplot.numerics.arrays import frozen
from ordplot.ordination import annotation, display, rotation
from ordplot.ordination.core import Core
from ordplot.ordination.new_rows import placed_rows
from ordplot.ordination.recipe.recipe import Recipe
from ordplot.ordination.recipe.recording import history_of_fit, verb
from ordplot.ordination.side import Block, Side
from ordplot.ordination.supplement import placed

T = TypeVar("T")


@dataclass(frozen=True, eq=False, repr=False)
class Ordination:
    """Rows and columns in a common space. Every method returns one; do not construct it.

    For a decomposition X = U·D·V′ the rows are at U·Dᵖ and the columns at V·D^q, where (p, q)
    is the `conference`. On each axis the largest column coordinate is positive, or the largest
    row coordinate if there are no columns.

    An Ordination is immutable: each verb returns a new one that shares the fitted arrays. It
    pickles, but a pickle serves only the version of ordplot that wrote it: keep it with
    `write_fit`.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> list(fit.rows.columns[4:])
    ['PC5', 'name', 'supplementary', 'group']
    """

    _core: Core

    @property
    def axes(self) -> list[str]:
        """The axis names. Arguments take a name, or a number counted from 1."""
        return list(self._core.basis.names)

    @property
    def row_coords(self) -> pd.DataFrame:
        """The rows on the axes, active and supplementary alike."""
        return self._core.frame("rows")

    @property
    def col_coords(self) -> pd.DataFrame:
        """The columns on the axes, active and supplementary alike."""
        return self._core.frame("cols")

    @property
    def rows(self) -> pd.DataFrame:
        """A tidy frame by label: the axes, ``name``, ``supplementary``, then annotations.

        An annotation called ``name`` takes that place. One that shares the name of an axis or
        of ``supplementary`` gets the suffix ``_input``.
        """
        return self._core.tidy("rows")

    @property
    def cols(self) -> pd.DataFrame:
        """The same as `rows`, for the columns. It may be empty."""
        return self._core.tidy("cols")

    @property
    def inertia(self) -> pd.Series | None:
        """Squared singular values or eigenvalues by axis; None for a map that has none."""
        if self._core.basis.total is None:
            return None
        return pd.Series(self._core.basis.inertia, self.axes, name="inertia")

    @property
    def explained(self) -> pd.Series | None:
        """Each axis's share of the trace, which does not depend on `n_axes`."""
        inertia = self.inertia
        return None if inertia is None else (inertia / self._core.basis.total).rename("explained")

    @property
    def conference(self) -> tuple[float, float] | None:
        """(p, q): the rows are U·Dᵖ and the columns V·D^q. None for a map with no inertia."""
        return None if self._core.basis.total is None else self._core.basis.conference

    @property
    def details(self) -> dict[str, Any]:
        """What the solver reports, and the fit's ``warnings``. Each method lists its own."""
        return {key: _protected(value) for key, value in self._core.details.items()}

    @property
    def recipe(self) -> Recipe:
        """How the fit was made, as a ``sentence`` for a methods section and as ``code``."""
        return Recipe(self._core)

    def summary(self) -> pd.DataFrame:
        """One line an axis: inertia and its shares, or for a map the standard deviation.

        Examples
        --------
        >>> op.pca(op.datasets.load("diabetes"), 2, scale=True).summary().round(2)
             inertia  explained  cumulative
        PC1   397.53       0.55        0.55
        PC2   199.34       0.28        0.83
        """
        explained = self.explained
        if explained is None:
            spread = self._core.basis.coords(self._core.rows.blocks[0], "rows").std(axis=0, ddof=1)
            return pd.DataFrame({"sd": spread}, self.axes)
        cumulative = explained.cumsum().rename("cumulative")
        return pd.concat([self.inertia, explained, cumulative], axis=1)

    @verb
    def confer_inertia(self, p: str | float | tuple[float, float]) -> "Ordination":
        """Share the singular values between rows (U·Dᵖ) and columns (V·D^q).

        Parameters
        ----------
        p : str, float or pair
            ``"rows"`` is (1, 0), where distances among rows are shown; ``"cols"`` is (0, 1),
            where lengths and cosines of columns are; ``"symmetric"`` is (½, ½); ``"both"`` is
            (1, 1). A number is (p, 1 − p). Rows times columns give the matrix when p + q = 1.

        Examples
        --------
        >>> op.pca(op.datasets.load("diabetes")).confer_inertia(0.25).conference
        (0.25, 0.75)
        """
        if self._core.basis.total is None:
            raise InputError(
                f"This fit ({self._core.model.title}) has no inertia to confer: its axes are not "
                "singular vectors. To lengthen its arrows use ggbiplot(stretch=)."
            )
        return changed(self, basis=self._core.basis.conferred(p))

    @verb
    def rotate(self, how: str | TableLike, n_axes: int | None = None) -> "Ordination":
        """Turn the leading axes: the rows by a matrix T and the columns by T⁻ᵀ.

        Rows times columns never changes, nor does any measure of fit. A decomposition's rotated
        axes are named ``RC1``, ``RC2``, … and each has the inertia that lies along it. After an
        oblique rotation see `axis_correlations`. The axes of `indscal` are not arbitrary, and a
        warning says what turning them costs.

        Parameters
        ----------
        how : float, matrix or str
            Degrees anticlockwise; T itself; ``"principal"``; the orthogonal ``"varimax"`` or
            ``"quartimax"``; or the oblique ``"promax"`` (power 4) or ``"oblimin"`` (γ = 0).
            Criteria are Kaiser-normalised and computed on the principal columns (or rows, if
            there are none) whatever the conference, and the axes are then sorted by size.
        n_axes : int, optional
            How many axes a criterion turns: by default two, or all the factors of `fa`.

        Examples
        --------
        >>> fit = op.eigen(op.datasets.load("qs_kendall")).rotate("varimax")
        >>> fit.axes[:3]
        ['RC1', 'RC2', 'EV3']
        """
        return changed(self, basis=rotation.rotated(self._core, how, n_axes))

    @verb
    def orient(self, toward: "Values | Ordination", *, n_axes: int | None = None) -> "Ordination":
        """Rotate so that an element lies on the positive first axis, or a variable grows along it.

        Parameters
        ----------
        toward : label, str or Series
            A column's or a row's label, a numeric annotation or fitted variable, or values.
        n_axes : int, optional
            The axes that turn: by default all of a map's, and a decomposition's first two.

        Examples
        --------
        >>> fit = op.cmds(op.datasets.load("eurodist")).orient("Athens")
        >>> bool(abs(fit.row_coords.loc["Athens"].iloc[1]) < 1e-9)
        True
        """
        return changed(self, basis=rotation.oriented(self._core, toward, n_axes))

    @property
    def axis_correlations(self) -> pd.DataFrame:
        """Φ, the correlations of the standardised axes: the identity unless they are oblique."""
        return pd.DataFrame(rotation.axis_correlations(self._core), self.axes, self.axes)

    @verb
    def negate(self, *axes: int | str) -> "Ordination":
        """Flip axes, for rows and columns alike.

        Examples
        --------
        >>> fit = op.cmds(op.datasets.load("eurodist"))
        >>> bool((fit.negate(2).rows["PCo2"] == -fit.rows["PCo2"]).all())
        True
        """
        if not axes:
            raise InputError("Name the axes to flip, as in negate(1) or negate('PC1', 'PC2').")
        flips = np.ones(len(self.axes))
        flips[[self._core.basis.position(axis) for axis in axes]] = -1
        return Ordination(self._core.with_turn(self._core.basis.turn * flips))

    @verb
    def name_sides(
        self,
        rows: str | tuple[str, str] | None = None,
        cols: str | tuple[str, str] | None = None,
    ) -> "Ordination":
        """Say what the rows and the columns are, for legends, captions and reports.

        A file format that knows them, and each example data set, names them itself. Otherwise
        they get words that suit the method, such as observations and variables.

        Parameters
        ----------
        rows, cols : str or pair, optional
            A plural, such as ``"sites"``. If its singular is unusual give both, as in
            ``("louse", "lice")``. A side that is left out keeps its name.

        Examples
        --------
        >>> fit = op.ca(op.datasets.load("dune")).name_sides(rows="meadows", cols="plants")
        >>> str(fit).splitlines()[0]
        'Correspondence analysis: 20 meadows, 30 plants, 19 axes'
        """
        if rows is None and cols is None:
            raise InputError("Name a side, as in name_sides(rows='sites', cols='species').")
        before = self._core.side_names
        names = SideNames(
            given_noun("rows", rows) or before.rows, given_noun("cols", cols) or before.cols
        )
        return changed(self, side_names=names)

    @verb
    def assign_rows(self, **columns: Setting) -> "Ordination":
        """Add or replace annotations: scalars, sequences, Series or dicts by label, or functions.

        Examples
        --------
        >>> fit = op.pca(op.datasets.load("diabetes"))
        >>> fit.assign_rows(right=lambda rows: rows["PC1"] > 0).rows["right"].dtype
        dtype('bool')
        """
        return self._annotated("rows", annotation.assigned, columns)

    @verb
    def assign_cols(self, **columns: Setting) -> "Ordination":
        """`assign_rows` for the columns."""
        return self._annotated("cols", annotation.assigned, columns)

    @verb
    def join_rows(self, other: TableLike, *, on: Hashable = None) -> "Ordination":
        """Add a table's columns as annotations, matched by label and never by position.

        Parameters
        ----------
        other : table or Series
            Rows that it lacks get missing values, with a warning.
        on : str, optional
            The column of `other` that holds the labels, if its index does not.

        Examples
        --------
        >>> fit = op.pca(op.datasets.load("dune")).join_rows(op.datasets.load("dune_env"))
        >>> fit.rows.loc[1, "Management"]
        'SF'
        """
        return self._annotated("rows", annotation.with_joined, other, on)

    @verb
    def join_cols(self, other: TableLike, *, on: Hashable = None) -> "Ordination":
        """`join_rows` for the columns."""
        return self._annotated("cols", annotation.with_joined, other, on)

    @verb
    def filter_rows(self, condition: Selection) -> "Ordination":
        """Keep some rows, without refitting. Measures of fit still describe all fitted rows.

        The fit remembers the other rows and their annotations, also when it is saved, so each
        group keeps its colour and shape in figures.

        Parameters
        ----------
        condition : str, callable, booleans or labels
            An expression in the columns of `rows`, as in pandas' ``query``; a function of that
            frame; a mask; or the labels to keep.

        Examples
        --------
        >>> len(op.pca(op.datasets.load("diabetes")).filter_rows("group == 'Normal'").rows)
        76
        """
        mask = annotation.selection(self.rows, condition, self._core.rows)
        return changed(self, rows=self._core.rows.filtered(mask))

    @verb
    def filter_cols(self, condition: Selection) -> "Ordination":
        """`filter_rows` for the columns."""
        mask = annotation.selection(self.cols, condition)
        return changed(self, cols=self._core.cols.filtered(mask))

    @verb
    def supplement_rows(self, new: TableLike, *, missing: str | None = None) -> "Ordination":
        """Place new rows in the fitted space, which they do not change.

        Parameters
        ----------
        new : table
            Rows with the fitted variables, in their original units. For a fit of
            dissimilarities, one row for each new object with a column for each fitted one.
            The fit's own ``transform=`` is applied to them. If its table had been through
            `transform` instead, they must have been too; a warning names any that plainly have not.
        missing : {"raise", "drop", "mean", "available"}, optional
            What to do with gaps, which by default is what the fit did. ``"mean"`` fills them with
            the fitted means. ``"available"`` finds the place that best fits the row's other
            cells, by least squares on all the fit's axes. If those cells are too few to decide
            it, the place nearest to the centre is taken.

        Examples
        --------
        >>> table = op.datasets.load("diabetes")
        >>> int(op.pca(table[:100]).supplement_rows(table[100:]).rows["supplementary"].sum())
        45
        """
        return with_block(self, "rows", placed_rows(self._core, new, missing))

    @verb
    def supplement_cols(self, new: TableLike, *, codes: bool | None = None) -> "Ordination":
        """Place new columns in the fitted space, which they do not change.

        A copy of a fitted column lands on it. Unless the method has a rule of its own, a numeric
        column is scaled as the fitted ones were and regressed on the rows, so that row times
        column is its least-squares value. Any other column becomes the centroids of its levels.

        In `mca`, `famd` and `mfa` categories are placed as the fitted ones are, and a numeric
        column is an arrow at its correlations with the axes, unless it holds the codes of a fitted
        variable.

        Two kinds of column are placed both as categories and as a number, with a warning, unless
        `codes` chooses: in `mca`, up to 12 different whole numbers; and in methods that fit only
        numbers, True and False.

        Parameters
        ----------
        new : table or Series
            Values for all fitted rows; pandas objects are matched by label.
        codes : bool, optional
            True places whole numbers and booleans as categories, and False places them as numbers.

        Examples
        --------
        >>> table = op.datasets.load("diabetes")
        >>> fit = op.pca(table.drop(columns="sspg"), scale=True).supplement_cols(table["sspg"])
        >>> bool(fit.cols.loc["sspg", "supplementary"])
        True
        """
        core = self._core
        for block in placed(new, core.model, core.rows.blocks[0], core.basis.singular, codes):
            core = core.with_block("cols", block)
        return Ordination(core)

    def pipe(self, function: Callable[..., T], /, *args: Setting, **kwargs: Setting) -> T:
        """``function(self, *args, **kwargs)``, for use in a chain of verbs.

        Examples
        --------
        >>> plot = op.pca(op.datasets.load("diabetes"), scale=True).pipe(op.biplot, color="group")
        """
        return function(self, *args, **kwargs)

    def __repr__(self) -> str:
        return display.as_text(self._core, self.summary())

    def _repr_html_(self) -> str:
        return display.as_html(self._core, self.summary())

    def __deepcopy__(self, memo: Any) -> "Ordination":
        return self  # immutable, and plotnine copies a plot at every +

    def _annotated(self, side: str, annotate: Callable[..., Side], *args: Any) -> "Ordination":
        """Apply `annotation.assigned` or `annotation.with_joined` to one side."""
        elements = self._core.side(side)
        return with_side(self, side, annotate(self._core.tidy(side), elements, self.axes, *args))


@known_history.register
def _of_fit(value: Ordination) -> History:
    return history_of_fit(core_of(value))


def _protected(value: Any) -> Any:
    """Copy or freeze a detail, so that the user cannot change the fit through it."""
    if isinstance(value, np.ndarray):
        return frozen(value)
    return value.copy() if isinstance(value, pd.Series | pd.DataFrame | list | dict) else value


def require_fit(fit: Any, caller: str) -> Ordination:
    """Refuse anything but an Ordination."""
    if not isinstance(fit, Ordination):
        raise InputError(
            f"{caller} takes an Ordination, not {type(fit).__name__}. Fit one first, as in "
            "op.pca(table), or wrap another library's result with op.as_ordination."
        )
    return fit


def core_of(fit: Any, caller: str = "This") -> Core:
    """Give the inside of a fit. `caller` names the function in the error for anything else."""
    return require_fit(fit, caller)._core  # noqa: SLF001


def changed(fit: Ordination, **parts: Any) -> Ordination:
    """Make a copy of a fit with other values for some fields of its `Core`."""
    return Ordination(replace(core_of(fit), **parts))


def with_side(fit: Ordination, side: str, elements: Side) -> Ordination:
    """Make a copy of a fit with other rows or columns."""
    return Ordination(core_of(fit).with_side(side, elements))


def with_block(fit: Ordination, side: str, block: Block) -> Ordination:
    """Make a copy of a fit with supplementary elements added."""
    return Ordination(core_of(fit).with_block(side, block))
