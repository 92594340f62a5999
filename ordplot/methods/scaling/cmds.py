"""Classical multidimensional scaling, or principal coordinates analysis."""

from typing import Any

import numpy as np

from ordplot.errors import InputError, check_choice, warn
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.hints import MatrixLike, Selection
from ordplot.inputs.matrices import name_pair
from ordplot.inputs.proximities import MetricName, as_dissimilarity
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Columns
from ordplot.methods.scaling import landmarks as sampling
from ordplot.numerics import classical
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.centring import column_means
from ordplot.numerics.decomposition import decompose
from ordplot.ordination.assembly import assemble, axes_wanted, method, note_fewer_axes
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Given, ObjectSample, Placement, Rule
from ordplot.ordination.side import Block
from ordplot.tags import part, stored

_TITLE = "Classical scaling"
_CONSTANTS = {"lingoes": classical.lingoes_constant, "cailliez": classical.cailliez_constant}


@method(ObjectSample())
def cmds(
    x: MatrixLike,
    n_axes: int | None = 2,
    *,
    correction: str | None = None,
    landmarks: int | Selection | None = None,
    metric: MetricName = None,
    columns: Columns = None,
    scale: Scale = False,
    missing: str = "raise",
    seed: Seed = 0,
    progress: bool = True,
) -> Ordination:
    """Classical scaling: the eigendecomposition V·Λ·V′ of B = −½·J·Δ²·J, with rows at V·Λ^½.

    Percentages are shares of the trace of B. Where the dissimilarities are not Euclidean some
    eigenvalues are negative, and the positive shares add up to more than 100%. New rows are
    placed by Gower's formula. ``pcoa`` is another name for this function.

    Parameters
    ----------
    x : Dissimilarity, matrix or table
        With no `metric`, a square matrix with a zero or empty diagonal is read as
        dissimilarities, and any other table is measured by Euclidean distance.
    n_axes : int or None
        The number of axes; None gives every positive one.
    correction : {"lingoes", "cailliez"}, optional
        Make the dissimilarities Euclidean with the least constant c: sqrt(δ² + 2c), or δ + c.
    landmarks : int or labels, optional
        Decompose this many random objects, or these, and place the rest by Gower's formula. No
        n × n matrix is built. Inertia is then the landmarks', scaled up to all objects. A
        Euclidean table needs no landmarks, and is always fitted exactly.
    metric : str, optional
        A measure that `distances` knows, or ``"precomputed"``.
    columns : list, optional
        The variables. The other columns become annotations.
    scale : bool or str
        Divide each variable by its standard deviation (True or ``"z"``), or scale it by ``"mad"``,
        ``"range"``, ``"range_adjust"`` or ``"demean"``; see `transform`.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.
    seed : int or numpy.random.Generator
        For the choice of landmarks.
    progress : bool

    Returns
    -------
    Ordination
        With axes ``PCo1``, ``PCo2``, … Its `details` hold ``eigenvalues`` (all of them when
        `n_axes` is None or a matrix has up to 500 objects, otherwise the leading ones),
        ``lowest_eigenvalue`` (0 if none is negative; with only the leading ones, an estimate
        that errs towards 0) and the correction's ``constant``.

    See Also
    --------
    smacof, nmds, dbrda, distances

    References
    ----------
    Torgerson, W. S. (1952). Multidimensional scaling: I. Theory and method. Psychometrika, 17,
    401-419.

    Gower, J. C. (1966). Some distance properties of latent root and vector methods used in
    multivariate analysis. Biometrika, 53, 325-338.

    Examples
    --------
    >>> op.cmds(op.datasets.load("eurodist")).explained.round(3).tolist()
    [0.637, 0.386]
    """
    check_choice("correction", correction, (None, *_CONSTANTS))
    everyone = as_dissimilarity(x, metric, columns, scale, missing)
    k = axes_wanted(n_axes, len(everyone) - 1)
    chosen = sampling.choose(everyone, landmarks, k or 1, seed)
    if everyone.measured and everyone.measured.metric.is_euclidean:
        return _of_points(everyone, k)
    d = everyone if chosen is None else everyone.take(chosen)
    d.require_memory(3 if k is not None and correction is None else 10)
    values, constant = complete(d), 0.0
    if correction is not None:
        constant = _CONSTANTS[correction](values)
        values = _corrected(values, correction, constant)
    spectrum = classical.classical_scaling(values, k)
    note_fewer_axes(len(spectrum.roots), k)
    grown = len(everyone) / len(d)
    gower = _Gower(everyone, chosen, spectrum, correction, constant, grown)
    standard = spectrum.vectors / np.sqrt(grown)
    if chosen is not None:
        standard = sampling.extend(everyone, chosen, standard, gower.place, None, progress)
    on_landmarks = sampling.remark(everyone, chosen, "the percentages are theirs")
    solving = [f"{remark}." for remark in on_landmarks]
    if constant:
        solving.insert(
            0,
            f"{str(correction).capitalize()}'s correction, with the constant {constant:.4g}, made "
            "the dissimilarities Euclidean.",
        )
    values, lowest = spectrum.values * grown, spectrum.lowest * grown
    return assemble(
        scaling_model(
            Description(_TITLE, solving=tuple(solving)),
            Given(everyone, sampled=chosen is not None),
            gower,
            Geometry(is_map=k is not None, spectrum=values, lowest_eigenvalue=lowest),
        ),
        "PCo",
        objects(
            everyone,
            standard,
            spectrum.mean_squares - spectrum.trace / len(d) if chosen is None else None,
        ),
        singular=spectrum.roots * np.sqrt(grown),
        total=spectrum.trace * grown,
        details=_details(values, lowest, constant),
        remarks=[*_on_negative_eigenvalues(spectrum, k), *on_landmarks],
    )


def complete(d: Objects) -> Array:
    """The condensed values, none missing and not all zero."""
    values = d.condensed()
    total = values.sum()
    if np.isnan(total):
        gaps = np.isnan(values)
        raise InputError(
            f"{gaps.sum():,} of the pairs are missing, the first being "
            f"{name_pair(int(np.argmax(gaps)), d.labels)}. Use smacof, which can leave them out."
        )
    if total == 0:
        raise InputError("There is no variation to show: every dissimilarity is zero.")
    return values


def scaling_model(about: Description, space: Given, rule: Rule, geometry: Geometry) -> Model:
    """The model of a fit to dissimilarities."""
    measured = space.given.measured
    return Model(about, measured.table if measured else None, space, Placement(rule), geometry)


def objects(d: Objects, standard: Array, squares: Array | None = None) -> Block:
    """The objects as points, with their variables if they are the rows of a table."""
    table = d.measured.table if d.measured and d.measured.between == "rows" else None
    return Block(standard, "point", d.notes, squares=squares, table=table)


def _details(values: Array, lowest: float, constant: float) -> dict[str, Any]:
    return {"eigenvalues": values, "lowest_eigenvalue": lowest, "constant": constant}


def _of_points(d: Objects, k: int | None) -> Ordination:
    """Euclidean distances need no n × n matrix: B is the Gram matrix of the centred points."""
    assert d.measured is not None
    points = d.measured.coordinates
    center = column_means(points)
    u, roots, v, total = decompose(points, k, center)
    note_fewer_axes(len(roots), k)
    values = roots**2 if k is not None else np.pad(roots**2, (0, len(d) - len(roots)))
    rule, geometry = (
        _Points(d, center, u, roots, v),
        Geometry(is_map=k is not None, spectrum=values),
    )
    model = scaling_model(Description(_TITLE), Given(d), rule, geometry)
    details = _details(values, 0.0, 0.0)
    return assemble(
        model,
        "PCo",
        objects(d, u, np.sum((points - center) ** 2, axis=1)),
        singular=roots,
        total=total,
        details=details,
    )


@part("classical points")
class _Points:
    """Places new rows of a table whose distances are Euclidean."""

    d: Objects = stored("d", shape="rows")
    center: Array = stored("center", shape="columns")
    u: Array = stored("u", shape="rows axes")
    roots: Array = stored("roots", shape="axes")
    v: Array = stored("v", shape="columns axes")

    def __call__(self, new: Any) -> Block:
        d = self.d
        assert d.measured is not None
        if d.names_objects(new):
            squares = np.sum((d.measured.coordinates - self.center) ** 2, axis=1)
            spectrum = classical.Spectrum(self.roots**2, self.u, squares.sum(), 0, squares)
            return _Gower(d, None, spectrum)(new)
        points, table = d.new_points(new)
        standard = (points - self.center) @ (self.v / self.roots)
        return Block(standard, "point", table.notes, table=table)


def _corrected(values: Array, correction: str | None, constant: float) -> Array:
    return np.sqrt(values**2 + 2 * constant) if correction == "lingoes" else values + constant


@part("gower")
class _Gower:
    """Places objects by Gower's formula, from their dissimilarities to the `chosen` ones."""

    d: Objects = stored("d")
    chosen: Array | None = stored("chosen", shape="landmarks")
    spectrum: classical.Spectrum = stored("spectrum", inner={"vectors": "landmarks axes"})
    correction: str | None = stored("correction", default=None)
    constant: float = stored("constant", default=0)
    grown: float = stored("grown", default=1)  # all objects over the chosen

    def place(self, given: Array) -> Array:
        if np.isnan(given).any():
            raise InputError(
                "Gower's formula needs an object's dissimilarity to every fitted one, and some are "
                "missing. Use smacof, which can leave them out."
            )
        if self.constant:  # an object at zero from a fitted one is that object, and gets none
            given = np.where(given == 0, 0, _corrected(given, self.correction, self.constant))
        return self.spectrum.place(given**2) / np.sqrt(self.grown)

    def __call__(self, new: Any) -> Block:
        given, notes = self.d.to_new(new, self.chosen)
        return Block(self.place(given), "point", notes)


def _on_negative_eigenvalues(spectrum: classical.Spectrum, k: int | None) -> list[str]:
    if spectrum.lowest == 0:
        return []
    share = -spectrum.lowest / spectrum.values[0]
    remark = f"Not Euclidean: negative eigenvalues reach {share:.1%} of the first in size"
    if k is not None and -spectrum.lowest > spectrum.roots[-1] ** 2:
        warn(
            f"The most negative eigenvalue ({spectrum.lowest:.4g}) outweighs axis "
            f"{len(spectrum.roots)}, which therefore means little. Use fewer axes, "
            "correction='lingoes' or 'cailliez', or smacof."
        )
    return [remark]
