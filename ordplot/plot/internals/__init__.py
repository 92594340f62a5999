"""This package holds every use of the private parts of plotnine (0.15, 0.16) and matplotlib.

A new release of either library may break what is here, and should break nothing elsewhere.
"""

from plotnine._utils import SIZE_FACTOR
from plotnine.mapping._env import Environment
from plotnine.mapping.evaluation import EVAL_ENVIRONMENT
from plotnine.scales.scale_discrete import scale_discrete
from plotnine.scales.scales import Scales

from ordplot.plot.internals.environments import evaluate, with_caller, without_columns
from ordplot.plot.internals.facets import (
    facet_terms,
    rename_facet_terms,
    set_wrap_columns,
    strip_backgrounds,
    wrap_shape,
)
from ordplot.plot.internals.layer_data import layer_source, layers_of, set_layer_source
from ordplot.plot.internals.plots import (
    built,
    is_blank,
    mend_margins,
    rewrite_caption,
    size_in_points,
)

__all__ = [
    "EVAL_ENVIRONMENT",
    "SIZE_FACTOR",
    "Environment",
    "Scales",
    "built",
    "evaluate",
    "facet_terms",
    "is_blank",
    "layer_source",
    "layers_of",
    "mend_margins",
    "rename_facet_terms",
    "rewrite_caption",
    "scale_discrete",
    "set_layer_source",
    "set_wrap_columns",
    "size_in_points",
    "strip_backgrounds",
    "with_caller",
    "without_columns",
    "wrap_shape",
]
