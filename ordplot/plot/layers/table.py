"""This module lists the layers that have a ``_rows_`` and a ``_cols_`` name.

After a change here, run ``python -m tools.help`` to bring their help up to date.
"""

from plotnine import geom_path, geom_polygon

from ordplot.plot.geoms.geom_axis import geom_axis, geom_isoline, geom_rule
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.geom_line_through import geom_line_through
from ordplot.plot.geoms.geom_names import geom_names
from ordplot.plot.geoms.geom_projection import geom_projection
from ordplot.plot.geoms.geom_text_radiate import geom_text_radiate
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.geom_vector import geom_vector
from ordplot.plot.layers.factory import LayerPair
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

PAIRS = (
    LayerPair("geom_*_point", geom_cloud, mark="point", known_as="geom_point"),
    LayerPair("geom_*_text", geom_names, known_as="geom_text"),
    LayerPair("geom_*_vector", geom_vector, mark="arrow"),
    LayerPair("geom_*_text_repel", geom_text_repel),
    LayerPair("geom_*_text_radiate", geom_text_radiate, mark="arrow"),
    LayerPair("geom_*_line", geom_line_through, mark="arrow"),
    LayerPair("geom_*_label", geom_text_repel, defaults={"box": True}),
    LayerPair("geom_*_path", geom_path, defaults={"size": 0.4}),
    LayerPair("geom_*_polygon", geom_polygon, defaults={"alpha": 0.2}),
    LayerPair("geom_*_trajectory", stat_trajectory),
    LayerPair("geom_*_group_label", stat_group_label, defaults={"show_legend": False}),
    LayerPair("geom_*_axis", geom_axis, mark="arrow"),
    LayerPair("geom_*_rule", geom_rule, mark="arrow"),
    LayerPair("geom_*_isoline", geom_isoline, mark="arrow"),
    LayerPair("geom_*_projection", geom_projection),
    LayerPair("stat_*_ellipse", stat_normal_ellipse),
    LayerPair("stat_*_hull", stat_peel, defaults={"shares": (1,)}),
    LayerPair("stat_*_peel", stat_peel),
    LayerPair("stat_*_bagplot", stat_bagplot),
    LayerPair("stat_*_center", stat_center),
    LayerPair("stat_*_star", stat_star, defaults={"size": 0.25}),
    LayerPair("stat_*_spantree", stat_spantree, defaults={"size": 0.3}),
    LayerPair("stat_*_cone", stat_cone),
    LayerPair("stat_*_density", stat_density_contour, defaults={"size": 0.35}),
)
