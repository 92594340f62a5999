"""t-distributed stochastic neighbour embedding."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import (
    InputError,
    check_choice,
    check_count,
    check_positive,
    collected,
    plural,
    seed_in_words,
)
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.door import MetricName, as_dissimilarity
from ordplot.inputs.hints import MatrixLike, TableLike
from ordplot.inputs.scaling import Scale
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.scaling.affinities import Descent, affinities
from ordplot.methods.scaling.cmds import cmds, object_block, scaling_model
from ordplot.methods.scaling.starts import given_start
from ordplot.numerics.alignment import padded
from ordplot.numerics.arrays import Array, Seed, require_memory
from ordplot.numerics.decomposition import signs
from ordplot.numerics.repeat import generator, progress_bar
from ordplot.numerics.threads import one_blas_thread, openmp_threads, thread_count, thread_map
from ordplot.numerics.tsne_gradient import Gradient
from ordplot.ordination.assembly import assemble, method
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.parts import (
    Description,
    Geometry,
    Given,
    Search,
)
from ordplot.remedies import Message, Option

_EVERY_PAIR_UP_TO = 500  # rows; with more, each row's affinities are to its neighbours only
_LOSS_EVERY = 25  # iterations
_MAP_EVERY = 10  # iterations, with history=True
_BYTES_PER_KEPT_COORDINATE = 16.0
_USUAL_PERPLEXITY = 30.0
_USUAL_THETA = 0.5
_START_LANDMARKS = 1000
_START_SPREAD = 1e-4  # t-SNE starts from a tiny map, as in van der Maaten and Hinton (2008)
_START_NOISE = 0.01  # of the start's spread: it lets duplicate rows and empty axes come apart


@method()
def tsne(
    x: MatrixLike,
    n_axes: int = 2,
    *,
    perplexity: float | None = None,
    theta: float | None = None,
    learning_rate: float | None = None,
    max_iter: int = 750,
    early_exaggeration: float = 12,
    exaggeration_iter: int = 250,
    initial_momentum: float = 0.8,
    final_momentum: float = 0.8,
    momentum_switch: int = 250,
    init: str | TableLike | Ordination = "pca",
    history: int | bool = False,
    metric: MetricName = None,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Ordination:
    """t-SNE: the map whose Student-t affinities Q minimise KL(P‖Q) = Σ p·log(p / q).

    It keeps neighbours together. Distances between clusters, their sizes and the axes mean
    nothing, so its figures have no ticks. The affinities P and the optimiser are openTSNE's.

    Parameters
    ----------
    x : Dissimilarity, matrix or table
        With no `metric`, a square matrix with a zero or empty diagonal is read as
        dissimilarities, and any other table is measured by Euclidean distance.
    n_axes : {2, 3}
    perplexity : float, optional
        About how many neighbours count, from 1 to (n − 1)/3. By default the lesser of that and 30.
    theta : float, optional
        0 is exact, and a larger value is Barnes-Hut's accuracy. By default the repulsion is exact
        up to 10,000 rows and interpolated on a mesh above (on three axes, exact up to 40,000 and
        Barnes-Hut's above), and past 500 rows P covers each row's 3·perplexity nearest.
    learning_rate : float, optional
        By default n over the exaggeration. It is on openTSNE's and GeoDa's scale, which is four
        times scikit-learn's.
    max_iter : int
        The number of iterations, exaggerated ones included.
    early_exaggeration, exaggeration_iter
        The factor on P, and for how many iterations it holds.
    initial_momentum, final_momentum, momentum_switch
        The two momenta, and the iteration at which the second takes over.
    init : {"pca", "random"}, Ordination or coordinates
        An earlier `tsne` fit is continued for `max_iter` more iterations, with its perplexity
        unless another is given. Any other start is shrunk to a standard deviation of 1e-4.
    history : int or bool
        Keep the map every so many iterations (True is 10), for `animate` and `explore`.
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
        The same seed gives the same result.
    progress : bool
        Show a progress bar once the work has taken two seconds.
    n_jobs : int, optional
        Threads; by default all cores. The result does not depend on it.

    Returns
    -------
    Ordination
        With axes ``tSNE1``, … Its `details` hold ``loss`` (the KL divergence), ``history`` (the
        same by iteration, never exaggerated), ``n_iter``, ``perplexity`` and, on request, ``maps``
        (an array of frames × rows × axes) with ``map_iterations``.

    See Also
    --------
    nmds, perplexity_plot, goodness

    References
    ----------
    van der Maaten, L. and Hinton, G. (2008). Visualizing data using t-SNE. Journal of Machine
    Learning Research, 9, 2579-2605.

    Examples
    --------
    >>> fit = op.tsne(op.datasets.load("diabetes"), scale=True)
    >>> fit.details["perplexity"], bool(fit.details["loss"] < 0.3)
    (30.0, True)
    """
    from openTSNE import TSNEEmbedding
    from openTSNE.affinity import PrecomputedAffinities

    d = as_dissimilarity(x, metric, columns, scale, missing, transform=transform)
    n = len(d)
    k = check_count("n_axes", n_axes, 2, 3)
    threads = thread_count(n_jobs)
    earlier = _state_of(init)
    if perplexity is None and earlier:
        perplexity = earlier["perplexity"]
    perplexity = _perplexity(perplexity, n)
    shares = {
        "theta": theta,
        "initial_momentum": initial_momentum,
        "final_momentum": final_momentum,
    }
    for name, share in shares.items():
        if share:
            check_positive(name, share, below=1)
    check_positive("early_exaggeration", early_exaggeration)
    if learning_rate is not None:
        learning_rate = check_positive("learning_rate", learning_rate)

    # The run is cut into stages, within each of which the settings stay the same.
    done = earlier["n_iter"] if earlier else 0
    end = done + check_count("max_iter", max_iter)
    switches = [
        check_count("exaggeration_iter", exaggeration_iter, 0),
        check_count("momentum_switch", momentum_switch, 0),
    ]
    switches_ahead = [switch for switch in switches if done < switch < end]
    stages = pairwise(sorted({done, end, *switches_ahead}))
    map_every = _history_step(history, n * k, max_iter)

    start = given_start(d, init, k) if earlier else _start(d, init, k, seed)
    every_pair = theta == 0 or n <= _EVERY_PAIR_UP_TO
    p = affinities(d, perplexity, every_pair, threads)
    with thread_map(threads) as mapper, progress_bar(max_iter, "t-SNE", progress) as bar:
        gradient = Gradient(p, theta, k, mapper)
        log = _Log(done, end, map_every, bar.update)
        gradient.watch = log
        embedding = TSNEEmbedding(
            start,
            PrecomputedAffinities(p, normalize=False),
            negative_gradient_method=gradient,
            optimizer=_optimizer_of(init, start) if earlier else None,
            theta=theta or _USUAL_THETA,
            n_jobs=openmp_threads(threads),
        )
        for first, last in stages:
            gradient.exaggeration = early_exaggeration if first < exaggeration_iter else 1
            log.iteration = first
            embedding.optimize(
                last - first,
                inplace=True,
                learning_rate=learning_rate or n / gradient.exaggeration,
                momentum=initial_momentum if first < momentum_switch else final_momentum,
            )

    # The momentum is flipped with the map, so that a later fit can carry on from both.
    flips = signs(np.asarray(embedding))
    coords = np.asarray(embedding) * flips
    embedding.optimizer.update *= flips
    details: dict[str, Any] = log.details(flips) | {"perplexity": perplexity}
    state = {
        "perplexity": perplexity,
        "n_iter": end,
        "gains": np.asarray(embedding.optimizer.gains),
        "update": np.asarray(embedding.optimizer.update),
    }
    search = Search(
        end,
        history=details["history"],
        maps=details.get("maps"),
        map_iterations=details.get("map_iterations"),
        state=state,
    )
    solving = (
        f"The map has {plural(k, 'axis')} and a perplexity of {perplexity:.4g} (seed "
        f"{seed_in_words(seed)}). After {end:,} iterations its Kullback-Leibler divergence was "
        f"{details['loss']:.3f}."
    )
    about = Description("t-SNE", solving=(solving,), software=("openTSNE",))
    geometry = Geometry(is_map=True, has_units=False, least_axes=2, most_axes=3)
    model = replace(scaling_model(about, Given(d), Descent(d, coords), geometry), search=search)
    remark = f"KL divergence {details['loss']:.4f} at perplexity {perplexity:.4g}"
    return assemble(model, "tSNE", object_block(d, coords), details=details, remarks=[remark])


def _history_step(history: int | bool, n_coordinates: int, max_iter: int) -> int:
    """Check `history`, and return the iterations between kept maps, or 0 if none is kept."""
    if not history:
        return 0
    step = _MAP_EVERY if history is True else check_count("history", history)
    n_bytes = _BYTES_PER_KEPT_COORDINATE * n_coordinates * max_iter / step
    require_memory(n_bytes, "Keeping the history", Message("Raise ", Option("history"), "."))
    return step


def _perplexity(perplexity: float | None, n: int) -> float:
    """Check or choose the perplexity. Each row needs three times as many neighbours."""
    limit = (n - 1) / 3
    if limit < 1:
        raise InputError(f"t-SNE needs at least 4 rows, not {n}. Use cmds or smacof.")
    if perplexity is None:
        return min(_USUAL_PERPLEXITY, limit)
    if not 1 <= check_positive("perplexity", perplexity) <= limit:
        shown_limit = int(100 * limit) / 100  # rounded down, so that it is itself allowed
        shown = int(perplexity) if float(perplexity).is_integer() else float(perplexity)
        raise InputError(
            Option("perplexity", shown),
            f" is out of range: with {n:,} rows it must be from 1 to (n − 1)/3 = {shown_limit:g}.",
        )
    return float(perplexity)


def _start(d: Objects, init: Any, k: int, seed: Seed) -> Array:
    """Make the tiny, centred map from which a new fit begins."""
    noise = generator(seed).standard_normal((len(d), k))
    if not isinstance(init, str):
        start = given_start(d, init, k)
    elif check_choice("init", init, ("pca", "random")) == "random":
        start = noise
    else:
        with collected(), one_blas_thread():  # its warnings are not about the final map
            classical = cmds(d, k, landmarks=_START_LANDMARKS, progress=False)
            start = padded(core_of(classical).coords("rows"), k)
    standardised = (start - start.mean(axis=0)) / start.std(axis=0).max()
    return _START_SPREAD * (standardised + _START_NOISE * noise)


def _state_of(init: Any) -> dict[str, Any]:
    """Return what an earlier t-SNE left to continue from. For any other start it is empty."""
    if not isinstance(init, Ordination):
        return {}
    search = core_of(init).model.search
    if search is None or "perplexity" not in search.state:
        return {}
    return search.state


def _optimizer_of(earlier: Any, start: Array) -> Any:
    """Restore an earlier fit's momentum and gains, or give None if its map has since moved."""
    from openTSNE.tsne import gradient_descent

    if not np.array_equal(core_of(earlier).rows.blocks[0].standard, start):
        return None
    state = _state_of(earlier)
    optimizer = gradient_descent()
    optimizer.gains = np.array(state["gains"])
    optimizer.update = np.array(state["update"])
    return optimizer


@dataclass
class _Log:
    """Records the loss and the maps as the optimiser asks for gradients."""

    iteration: int
    end: int
    map_every: int  # 0 keeps no maps
    tick: Callable[[], Any]
    losses: dict[int, float] = field(default_factory=dict)
    maps: dict[int, Array] = field(default_factory=dict)

    def __call__(self, y: Array, divergence: Callable[[], float]) -> None:
        now = self.iteration
        is_last = now == self.end
        if self.map_every and (now % self.map_every == 0 or is_last):
            self.maps[now] = y.copy()
        if now % _LOSS_EVERY == 0 or is_last or now in self.maps:
            self.losses[now] = divergence()
        self.iteration += 1
        self.tick()

    def details(self, flips: Array) -> dict[str, Any]:
        """Gather the fit's `details`, with each kept map's axes flipped like the final one's."""
        history = pd.Series(self.losses, name="KL divergence")
        details: dict[str, Any] = {
            "loss": self.losses[self.end],
            "history": history,
            "n_iter": self.end,
        }
        if self.maps:
            details["maps"] = np.array(list(self.maps.values())) * flips
            details["map_iterations"] = np.array(list(self.maps))
        return details
