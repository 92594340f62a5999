"""Ordination in the grammar of graphics.

The names in ``__all__`` are the public interface. The modules below this one are not.
"""

from ordplot.adapters.coordinates import from_coordinates
from ordplot.adapters.dispatch import as_ordination
from ordplot.adapters.skbio import read_ordination, to_skbio, write_ordination
from ordplot.analysis.inference.anosim import Anosim, anosim
from ordplot.analysis.inference.anova import anova
from ordplot.analysis.inference.anova_table import Anova
from ordplot.analysis.inference.mantel import Mantel, mantel
from ordplot.analysis.inference.permanova import Permanova, permanova
from ordplot.analysis.inference.permdisp import Permdisp, permdisp
from ordplot.analysis.inference.permutation_test import PermutationTest, permutation_test
from ordplot.analysis.inference.selection import ConstraintSelection, select_constraints
from ordplot.analysis.inference.varpart import VariationPartition, varpart
from ordplot.analysis.interpretation.cluster import Clustering, cluster
from ordplot.analysis.interpretation.embed import embed_variables
from ordplot.analysis.quality.compare import Comparison, compare
from ordplot.analysis.quality.elements import quality
from ordplot.analysis.quality.goodness import goodness
from ordplot.analysis.quality.neighbor_match import NeighborMatch, neighbor_match
from ordplot.analysis.quality.neighbors import Neighbors, neighbors
from ordplot.analysis.quality.procrustes import Procrustes, procrustes
from ordplot.analysis.quality.shepard import shepard
from ordplot.analysis.quality.stress import stress_by_dimension, stress_per_point
from ordplot.analysis.stability.bootstrap import Bootstrap, bootstrap
from ordplot.analysis.stability.jackknife import Jackknife, jackknife
from ordplot.analysis.stability.regions import Regions
from ordplot.analysis.stability.stress_ellipses import stress_ellipses
from ordplot.errors import InputError, OrdinationWarning
from ordplot.explore import Explorer, explore
from ordplot.files import datasets, read_dissimilarity, read_table
from ordplot.inputs.aggregation import aggregate
from ordplot.inputs.dissimilarity import Dissimilarity
from ordplot.inputs.proximities import dissimilarity, distances, from_similarity
from ordplot.inputs.rarefaction import rarefy
from ordplot.inputs.transforms import transform
from ordplot.methods.registry import *  # noqa: F403
from ordplot.ordination.assembly import METHODS as _METHODS
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.recipe.recipe import Recipe
from ordplot.plot.drawing.ggbiplot import ggbiplot
from ordplot.plot.drawing.inset import inset
from ordplot.plot.drawing.marginals import marginals
from ordplot.plot.figures.animation import Animation, animate
from ordplot.plot.figures.autoplot import autoplot
from ordplot.plot.figures.biplot import biplot, monoplot
from ordplot.plot.figures.contributions import contribution_plot
from ordplot.plot.figures.heatmap import heatmap
from ordplot.plot.figures.maps import perplexity_plot
from ordplot.plot.figures.parallel import parallel_plot
from ordplot.plot.figures.partials import group_plot, partial_plot
from ordplot.plot.figures.screeplot import screeplot
from ordplot.plot.figures.shepard import shepard_plot
from ordplot.plot.figures.stress import convergence_plot, stress_plot
from ordplot.plot.figures.views import pairs_plot, plot_3d
from ordplot.plot.geoms.geom_axis import geom_axis, geom_isoline, geom_rule
from ordplot.plot.geoms.geom_confidence_ellipse import geom_confidence_ellipse
from ordplot.plot.geoms.geom_interpolation import geom_interpolation
from ordplot.plot.geoms.geom_line_through import geom_line_through
from ordplot.plot.geoms.geom_neighbors import geom_neighbors
from ordplot.plot.geoms.geom_origin import geom_origin
from ordplot.plot.geoms.geom_projection import geom_projection
from ordplot.plot.geoms.geom_shepard import geom_shepard
from ordplot.plot.geoms.geom_surface import geom_surface
from ordplot.plot.geoms.geom_text_radiate import geom_text_radiate
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.geom_unit_circle import geom_unit_circle
from ordplot.plot.geoms.geom_vector import geom_vector
from ordplot.plot.grammar.sides import cols, rows
from ordplot.plot.layers import (
    geom_cols_axis,
    geom_cols_group_label,
    geom_cols_isoline,
    geom_cols_label,
    geom_cols_line,
    geom_cols_path,
    geom_cols_point,
    geom_cols_polygon,
    geom_cols_projection,
    geom_cols_rule,
    geom_cols_text,
    geom_cols_text_radiate,
    geom_cols_text_repel,
    geom_cols_trajectory,
    geom_cols_vector,
    geom_rows_axis,
    geom_rows_group_label,
    geom_rows_isoline,
    geom_rows_label,
    geom_rows_line,
    geom_rows_path,
    geom_rows_point,
    geom_rows_polygon,
    geom_rows_projection,
    geom_rows_rule,
    geom_rows_text,
    geom_rows_text_radiate,
    geom_rows_text_repel,
    geom_rows_trajectory,
    geom_rows_vector,
    stat_cols_bagplot,
    stat_cols_center,
    stat_cols_cone,
    stat_cols_density,
    stat_cols_ellipse,
    stat_cols_hull,
    stat_cols_peel,
    stat_cols_spantree,
    stat_cols_star,
    stat_rows_bagplot,
    stat_rows_center,
    stat_rows_cone,
    stat_rows_density,
    stat_rows_ellipse,
    stat_rows_hull,
    stat_rows_peel,
    stat_rows_spantree,
    stat_rows_star,
)
from ordplot.plot.page.export import save
from ordplot.plot.page.panels import Page, panels
from ordplot.plot.stats.stat_bagplot import stat_bagplot
from ordplot.plot.stats.stat_center import stat_center
from ordplot.plot.stats.stat_cone import stat_cone
from ordplot.plot.stats.stat_density_contour import stat_density_contour
from ordplot.plot.stats.stat_group_label import stat_group_label
from ordplot.plot.stats.stat_normal_ellipse import stat_normal_ellipse
from ordplot.plot.stats.stat_peel import stat_peel
from ordplot.plot.stats.stat_spantree import stat_spantree
from ordplot.plot.stats.stat_star import stat_star
from ordplot.plot.stats.stat_trajectory import stat_trajectory
from ordplot.plot.style.mathtext import mathtext
from ordplot.plot.style.theme import theme_biplot
from ordplot.report import report
from ordplot.store import read_fit, write_fit
from ordplot.version import __version__

# Principal coordinates analysis is another name for classical scaling.
pcoa = cmds  # noqa: F405

__all__ = [
    "Animation",
    "Anosim",
    "Anova",
    "Bootstrap",
    "Clustering",
    "Comparison",
    "ConstraintSelection",
    "Dissimilarity",
    "Explorer",
    "InputError",
    "Jackknife",
    "Mantel",
    "NeighborMatch",
    "Neighbors",
    "Ordination",
    "OrdinationWarning",
    "Page",
    "Permanova",
    "Permdisp",
    "PermutationTest",
    "Procrustes",
    "Recipe",
    "Regions",
    "VariationPartition",
    "__version__",
    "aggregate",
    "animate",
    "anosim",
    "anova",
    "as_ordination",
    "autoplot",
    "biplot",
    "bootstrap",
    "cluster",
    "cols",
    "compare",
    "contribution_plot",
    "convergence_plot",
    "datasets",
    "dissimilarity",
    "distances",
    "embed_variables",
    "explore",
    "from_coordinates",
    "from_similarity",
    "geom_axis",
    "geom_cols_axis",
    "geom_cols_group_label",
    "geom_cols_isoline",
    "geom_cols_label",
    "geom_cols_line",
    "geom_cols_path",
    "geom_cols_point",
    "geom_cols_polygon",
    "geom_cols_projection",
    "geom_cols_rule",
    "geom_cols_text",
    "geom_cols_text_radiate",
    "geom_cols_text_repel",
    "geom_cols_trajectory",
    "geom_cols_vector",
    "geom_confidence_ellipse",
    "geom_interpolation",
    "geom_isoline",
    "geom_line_through",
    "geom_neighbors",
    "geom_origin",
    "geom_projection",
    "geom_rows_axis",
    "geom_rows_group_label",
    "geom_rows_isoline",
    "geom_rows_label",
    "geom_rows_line",
    "geom_rows_path",
    "geom_rows_point",
    "geom_rows_polygon",
    "geom_rows_projection",
    "geom_rows_rule",
    "geom_rows_text",
    "geom_rows_text_radiate",
    "geom_rows_text_repel",
    "geom_rows_trajectory",
    "geom_rows_vector",
    "geom_rule",
    "geom_shepard",
    "geom_surface",
    "geom_text_radiate",
    "geom_text_repel",
    "geom_unit_circle",
    "geom_vector",
    "ggbiplot",
    "goodness",
    "group_plot",
    "heatmap",
    "inset",
    "jackknife",
    "mantel",
    "marginals",
    "mathtext",
    "monoplot",
    "neighbor_match",
    "neighbors",
    "pairs_plot",
    "panels",
    "parallel_plot",
    "partial_plot",
    "pcoa",
    "permanova",
    "permdisp",
    "permutation_test",
    "perplexity_plot",
    "plot_3d",
    "procrustes",
    "quality",
    "rarefy",
    "read_dissimilarity",
    "read_fit",
    "read_ordination",
    "read_table",
    "report",
    "rows",
    "save",
    "screeplot",
    "select_constraints",
    "shepard",
    "shepard_plot",
    "stat_bagplot",
    "stat_center",
    "stat_cols_bagplot",
    "stat_cols_center",
    "stat_cols_cone",
    "stat_cols_density",
    "stat_cols_ellipse",
    "stat_cols_hull",
    "stat_cols_peel",
    "stat_cols_spantree",
    "stat_cols_star",
    "stat_cone",
    "stat_density_contour",
    "stat_group_label",
    "stat_normal_ellipse",
    "stat_peel",
    "stat_rows_bagplot",
    "stat_rows_center",
    "stat_rows_cone",
    "stat_rows_density",
    "stat_rows_ellipse",
    "stat_rows_hull",
    "stat_rows_peel",
    "stat_rows_spantree",
    "stat_rows_star",
    "stat_spantree",
    "stat_star",
    "stat_trajectory",
    "stress_by_dimension",
    "stress_ellipses",
    "stress_per_point",
    "stress_plot",
    "theme_biplot",
    "to_skbio",
    "transform",
    "varpart",
    "write_fit",
    "write_ordination",
]
__all__ += _METHODS
__all__.sort()


def __dir__() -> list[str]:
    """List the public names, so that completion does not offer the private modules."""
    return __all__
