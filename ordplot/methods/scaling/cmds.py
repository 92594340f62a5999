"""Classical multidimensional scaling, or principal coordinates analysis."""

from typing import Any

import numpy as np

from ordplot.errors import InputError, check_choice, warn
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.door import MetricName, as_dissimilarity
from ordplot.inputs.hints import MatrixLike, Selection
from ordplot.inputs.matrices import name_pair
from ordplot.inputs.scaling import Scale
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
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
from ordplot.remedies import Option
from ordplot.tags import part, stored

_TITLE = "Classical scaling"
_CONSTANTS = {"lingoes": classical.lingoes_constant, "cailliez": classical.cailliez_constant}
# The memory needed, in floats for each pair. A correction needs as much as every axis does.
_FLOATS_FOR_LEADING_AXES = 3
_FLOATS_FOR_EVERY_AXIS = 10


@method(ObjectSample())
def cmds(
    x: MatrixLike,
    n_axes: int | None = 2,
    *,
    correction: str | None = None,
    landmarks: int | Selection | None = None,
    metric: MetricName = None,
    columns: Columns = None,
    transform: Transform = None,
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
    transform : str or list of str, optional
        A name that `transform` knows, such as ``"hellinger"``, or several in order. It comes before
        `scale`. New rows and resamples are given untransformed, and get it too.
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
    everyone = as_dissimilarity(x, metric, columns, scale, missing, transform=transform)
    k = axes_wanted(n_axes, len(everyone) - 1)
    chosen = sampling.choose(everyone, landmarks, k or 1, seed)
    if everyone.measured and everyone.measured.metric.is_euclidean:
        return _of_points(everyone, k)

    d = everyone if chosen is None else everyone.take(chosen)
    needs_every_axis = k is None or correction is not None
    d.require_memory(_FLOATS_FOR_EVERY_AXIS if needs_every_axis else _FLOATS_FOR_LEADING_AXES)
    delta = complete_pairs(d)
    constant = 0.0
    if correction is not None:
        constant = _CONSTANTS[correction](delta)
        delta = _corrected(delta, correction, constant)
    spectrum = classical.classical_scaling(delta, k)
    note_fewer_axes(len(spectrum.roots), k)

    # Sums of squares over the landmarks are scaled up to all the objects.
    growth = len(everyone) / len(d)
    eigenvalues = spectrum.values * growth
    lowest = spectrum.lowest * growth
    standard = spectrum.vectors / np.sqrt(growth)
    gower = _Gower(everyone, chosen, spectrum, correction, constant, growth)
    if chosen is None:
        squares = spectrum.mean_squares - spectrum.trace / len(d)  # the diagonal of B
    else:
        squares = None
        standard = sampling.extend(everyone, chosen, standard, gower.place, None, progress)

    solving = []
    if constant:
        solving.append(
            f"{str(correction).capitalize()}'s correction, with the constant {constant:.4g}, made "
            "the dissimilarities Euclidean."
        )
    on_landmarks = sampling.remark(everyone, chosen, "the percentages are theirs")
    solving += [f"{remark}." for remark in on_landmarks]
    model = scaling_model(
        Description(_TITLE, solving=tuple(solving)),
        Given(everyone, sampled=chosen is not None),
        gower,
        Geometry(is_map=k is not None, spectrum=eigenvalues, lowest_eigenvalue=lowest),
    )
    return assemble(
        model,
        "PCo",
        object_block(everyone, standard, squares),
        singular=spectrum.roots * np.sqrt(growth),
        total=spectrum.trace * growth,
        details=_details(eigenvalues, lowest, constant),
        remarks=[*_on_negative_eigenvalues(spectrum, k), *on_landmarks],
    )


def complete_pairs(d: Objects) -> Array:
    """Return the condensed values, and refuse them if any is missing or all are zero."""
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
    """Make the model of a fit to dissimilarities."""
    measured = space.given.measured
    return Model(about, measured.table if measured else None, space, Placement(rule), geometry)


def object_block(d: Objects, standard: Array, squares: Array | None = None) -> Block:
    """Make the block of the objects' points, with their variables if they are a table's rows."""
    return Block(standard, "point", d.notes, squares=squares, table=d.table_of_rows)


def _details(values: Array, lowest: float, constant: float) -> dict[str, Any]:
    return {"eigenvalues": values, "lowest_eigenvalue": lowest, "constant": constant}


def _of_points(d: Objects, k: int | None) -> Ordination:
    """Scale Euclidean distances by the SVD of the centred points X, since B is then X·X′."""
    assert d.measured is not None
    points = d.measured.coordinates
    center = column_means(points)
    u, roots, v, total = decompose(points, k, center)
    note_fewer_axes(len(roots), k)
    eigenvalues = roots**2
    if k is None:
        eigenvalues = np.pad(eigenvalues, (0, len(d) - len(roots)))
    rule = _Points(d, center, u, roots, v)
    geometry = Geometry(is_map=k is not None, spectrum=eigenvalues)
    model = scaling_model(Description(_TITLE), Given(d), rule, geometry)
    rows = object_block(d, u, squares=np.sum((points - center) ** 2, axis=1))
    details = _details(eigenvalues, lowest=0.0, constant=0.0)
    return assemble(model, "PCo", rows, singular=roots, total=total, details=details)


@part("classical points")
class _Points:
    """Places new rows of a table whose distances are Euclidean.

    The prepared points of the objects `d`, less their `center`, are u·diag(roots)·v′.
    """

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
    """Apply Lingoes's correction, sqrt(δ² + 2c), or Cailliez's, δ + c."""
    if correction == "lingoes":
        return np.sqrt(values**2 + 2 * constant)
    return values + constant


@part("gower")
class _Gower:
    """Places objects by Gower's formula, from their dissimilarities to the fitted ones.

    Attributes
    ----------
    d, chosen
        All the objects, and the positions of the landmarks if only those were fitted.
    spectrum
        The decomposition of the fitted objects.
    correction, constant
        What made their dissimilarities Euclidean, if anything did.
    growth
        The number of all objects over the number that were fitted.
    """

    d: Objects = stored("d")
    chosen: Array | None = stored("chosen", shape="landmarks")
    spectrum: classical.Spectrum = stored("spectrum", inner={"vectors": "landmarks axes"})
    correction: str | None = stored("correction", default=None)
    constant: float = stored("constant", default=0)
    growth: float = stored("grown", default=1)

    def place(self, given: Array) -> Array:
        """Find the standard coordinates of objects with the `given` dissimilarities."""
        if np.isnan(given).any():
            raise InputError(
                "Gower's formula needs an object's dissimilarity to every fitted one, and some are "
                "missing. Use smacof, which can leave them out."
            )
        if self.constant:  # an object at zero from a fitted one is that object, and gets none
            given = np.where(given == 0, 0, _corrected(given, self.correction, self.constant))
        return self.spectrum.place(given**2) / np.sqrt(self.growth)

    def __call__(self, new: Any) -> Block:
        given, notes = self.d.to_new(new, self.chosen)
        return Block(self.place(given), "point", notes)


def _on_negative_eigenvalues(spectrum: classical.Spectrum, k: int | None) -> list[str]:
    """Remark on any negative eigenvalues, and warn if one outweighs an axis of the map."""
    if spectrum.lowest == 0:
        return []
    share = -spectrum.lowest / spectrum.values[0]
    remark = f"Not Euclidean: negative eigenvalues reach {share:.1%} of the first in size"
    if k is not None and -spectrum.lowest > spectrum.roots[-1] ** 2:
        warn(
            f"The most negative eigenvalue ({spectrum.lowest:.4g}) outweighs axis "
            f"{len(spectrum.roots)}, which therefore means little. Use fewer axes, ",
            Option("correction", "lingoes"),
            " or 'cailliez', or smacof.",
        )
    return [remark]
