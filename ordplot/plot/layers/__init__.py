"""These layers draw one side of a biplot: `geom_rows_point`, `stat_cols_hull` and so on.

There are two for each line of `table.PAIRS`. The stub beside this file lists them one by one.
"""

from ordplot.plot.layers.table import PAIRS

globals().update(
    {pair.name(side): pair.function(side) for pair in PAIRS for side in ("rows", "cols")}
)
