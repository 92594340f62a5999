"""De Leeuw's pseudo-confidence regions."""

import numpy as np

from ordplot.analysis.quality.pairing import fitted_map
from ordplot.analysis.stability.regions import Ellipses, Regions
from ordplot.errors import InputError, check_positive, listing
from ordplot.methods.scaling.stress_problem import observed, stationary_disparities
from ordplot.numerics.threads import one_blas_thread
from ordplot.ordination.ordination import Ordination, core_of

# A map is at a minimum if one more step would remove less than this share of its stress.
_MOST_GAIN = 1e-3
_ROUNDING = 1e-12
_FLOATS_PER_PAIR = 14  # with weights, or disparities other than the dissimilarities themselves


def stress_ellipses(fit: Ordination, eps: float, *, relative: bool = False) -> Regions:
    """How far each point can move, alone, before the raw stress σ rises by about ε.

    With Hᵢ the block of σ's Hessian for point i on the two plotted axes, its ellipse is
    (x − yᵢ)′·Hᵢ·(x − yᵢ) = 2ε (De Leeuw 2017). The ellipses show sensitivity, not probability.
    All other points and axes are held fixed, and so, at levels other than ratio, are the
    disparities, scaled to make the map a minimum.

    Parameters
    ----------
    fit : Ordination
        At a minimum of stress: from `smacof` or `nmds`.
    eps : float
        ε, in the units of ``goodness(fit)["raw_stress"]``.
    relative : bool
        Take ε as a share of σ.

    Returns
    -------
    Regions

    See Also
    --------
    bootstrap, jackknife

    References
    ----------
    de Leeuw, J. (2017). Pseudo confidence regions for MDS. Unpublished manuscript.

    Examples
    --------
    >>> fit = op.smacof(op.datasets.load("gruijter"))
    >>> figure = op.autoplot(op.stress_ellipses(fit, 0.01, relative=True)).draw()
    """
    from ordplot.numerics.hessian import is_flat, point_derivatives

    core = core_of(fit, "stress_ellipses")
    model = core.model
    eps = check_positive("eps", eps)
    if model.sources is not None:
        raise InputError(
            "The group space of several sources is not at a minimum of any one stress, where the "
            "ellipses are defined. Use stress_per_point."
        )
    if model.rows_to_columns:
        raise InputError(
            "The stress among the rows is not at a minimum in an unfolding, which fits rows to "
            "columns. Use stress_per_point to see which are poorly placed."
        )

    objects = model.dissimilarity
    coords = fitted_map(fit, None)
    is_plain = model.pairs.level.name == "ratio" and model.pairs.pair_weights is None
    objects.require_memory(1 if is_plain else _FLOATS_PER_PAIR)
    delta, weights = observed(objects, model.pairs.pair_weights)
    disparities = stationary_disparities(coords, delta, weights, model.pairs.level)
    with one_blas_thread():
        gradient, hessians, stress = point_derivatives(coords, disparities, weights)

    weight_per_point = len(objects) if weights is None else weights.sum() / len(objects)
    # Were each point to take its own Guttman step, about this much stress would go.
    gain = np.sum(gradient**2) / weight_per_point
    allowed_gain = _MOST_GAIN * stress + _ROUNDING * weight_per_point * np.sum(coords**2)
    # A point with no Hessian at all gets the more telling error below.
    if gain > allowed_gain and hessians.any(axis=(1, 2)).all():
        raise InputError(
            f"This fit ({model.title}) is not at a minimum of stress, where the ellipses are "
            "defined. Use smacof with no landmarks, and a max_iter that lets it converge."
        )
    flat = is_flat(hessians)
    if flat.any():
        raise InputError(
            f"The Hessian is not positive definite for {listing(objects.labels[flat])}: they "
            "coincide with other points, or can move at no cost. Use fewer axes, more starts, "
            "a smaller tol or the ratio level, or use jackknife."
        )

    title = f"Stress ellipses, ε = {eps:g}"
    rise = eps
    if relative:
        title += " of the stress"
        rise = eps * stress
    singular = core.basis.singular[: coords.shape[1]]  # regions are kept on the standard axes
    shapes = 2 * rise * np.linalg.inv(hessians) / np.outer(singular, singular)
    return Regions(Ellipses(fit, "rows", shapes, title, sliced=True))
