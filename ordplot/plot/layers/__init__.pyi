# The row and column layers, for editors and for help(). `python -m tools.help` writes this file.

from collections.abc import Hashable, Sequence

from plotnine import aes, arrow
from plotnine.geoms.geom import geom
from plotnine.stats.stat import stat

from ordplot.inputs.hints import Selection, Setting, Style

def geom_rows_point(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    alpha: Style = 1,
    color: Style = "#3B4A5A",
    fill: Style = None,
    shape: Style = "o",
    size: Style = 1.3,
    stroke: Style = 0.3,
    **kwargs: Setting,
) -> geom:
    """A point for each element, with the highest ``aes(order=)`` on top.

    `geom_point` for the rows of a `ggbiplot`, which supplies the positions. Of rows that mix
    arrows and points, it draws the points.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#3B4A5A"
    fill : aesthetic, default None
        Where it is None, the layer follows ``color`` or is left unfilled.
    shape : aesthetic, default "o"
    size : aesthetic, default 1.3
    stroke : aesthetic, default 0.3

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_point()).draw()
    """

def geom_cols_point(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    alpha: Style = 1,
    color: Style = "#3B4A5A",
    fill: Style = None,
    shape: Style = "o",
    size: Style = 1.3,
    stroke: Style = 0.3,
    **kwargs: Setting,
) -> geom:
    """A point for each element, with the highest ``aes(order=)`` on top.

    `geom_point` for the cols of a `ggbiplot`, which supplies the positions. Of cols that mix
    arrows and points, it draws the points.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#3B4A5A"
    fill : aesthetic, default None
        Where it is None, the layer follows ``color`` or is left unfilled.
    shape : aesthetic, default "o"
    size : aesthetic, default 1.3
    stroke : aesthetic, default 0.3

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_point()).draw()
    """

def geom_rows_text(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    parse: bool = False,
    nudge_x: float = 0,
    nudge_y: float = 0,
    adjust_text: dict[str, object] | None = None,
    format_string: str | None = None,
    path_effects: Sequence[object] | None = None,
    alpha: Style = 1,
    angle: Style = 0,
    color: Style = "black",
    size: Style = 7,
    lineheight: Style = 1.2,
    ha: Style = "center",
    va: Style = "center",
    family: Style = None,
    fontweight: Style = "normal",
    fontstyle: Style = "normal",
    fontvariant: Style = None,
    **kwargs: Setting,
) -> geom:
    """Each element's name, exactly at its place.

    `geom_text` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    parse : default False
    nudge_x : default 0
    nudge_y : default 0
    adjust_text : default None
    format_string : default None
    path_effects : default None
    label, x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    angle : aesthetic, default 0
    color : aesthetic, default "black"
    size : aesthetic, default 7
        The default follows the size of the theme's text.
    lineheight : aesthetic, default 1.2
    ha : aesthetic, default "center"
    va : aesthetic, default "center"
    family : aesthetic, default None
    fontweight : aesthetic, default "normal"
    fontstyle : aesthetic, default "normal"
    fontvariant : aesthetic, default None

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_text()).draw()
    """

def geom_cols_text(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    parse: bool = False,
    nudge_x: float = 0,
    nudge_y: float = 0,
    adjust_text: dict[str, object] | None = None,
    format_string: str | None = None,
    path_effects: Sequence[object] | None = None,
    alpha: Style = 1,
    angle: Style = 0,
    color: Style = "black",
    size: Style = 7,
    lineheight: Style = 1.2,
    ha: Style = "center",
    va: Style = "center",
    family: Style = None,
    fontweight: Style = "normal",
    fontstyle: Style = "normal",
    fontvariant: Style = None,
    **kwargs: Setting,
) -> geom:
    """Each element's name, exactly at its place.

    `geom_text` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    parse : default False
    nudge_x : default 0
    nudge_y : default 0
    adjust_text : default None
    format_string : default None
    path_effects : default None
    label, x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    angle : aesthetic, default 0
    color : aesthetic, default "black"
    size : aesthetic, default 7
        The default follows the size of the theme's text.
    lineheight : aesthetic, default 1.2
    ha : aesthetic, default "center"
    va : aesthetic, default "center"
    family : aesthetic, default None
    fontweight : aesthetic, default "normal"
    fontstyle : aesthetic, default "normal"
    fontvariant : aesthetic, default None

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_text()).draw()
    """

def geom_rows_vector(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    head: float = 4.5,
    arrow: arrow | None = None,
    alpha: Style = 1,
    color: Style = "#7B2339",
    linetype: Style = "solid",
    size: Style = 0.45,
    **kwargs: Setting,
) -> geom:
    """Draw an arrow from the origin, or from (xend, yend), to each (x, y).

    `geom_vector` for the rows of a `ggbiplot`, which supplies the positions. Of rows that mix
    arrows and points, it draws the arrows.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    head : float, default 4.5
        The length of the arrowhead in points; 0 for none.
    arrow : plotnine.arrow, default None
        The head as plotnine describes it, in place of `head`.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.45
    xend : aesthetic, default 0.0
    yend : aesthetic, default 0.0

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_vector()).draw()
    """

def geom_cols_vector(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    head: float = 4.5,
    arrow: arrow | None = None,
    alpha: Style = 1,
    color: Style = "#7B2339",
    linetype: Style = "solid",
    size: Style = 0.45,
    **kwargs: Setting,
) -> geom:
    """Draw an arrow from the origin, or from (xend, yend), to each (x, y).

    `geom_vector` for the cols of a `ggbiplot`, which supplies the positions. Of cols that mix
    arrows and points, it draws the arrows.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    head : float, default 4.5
        The length of the arrowhead in points; 0 for none.
    arrow : plotnine.arrow, default None
        The head as plotnine describes it, in place of `head`.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.45
    xend : aesthetic, default 0.0
    yend : aesthetic, default 0.0

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_vector()).draw()
    """

def geom_rows_text_repel(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    box: bool = False,
    nudge_x: float = 0,
    nudge_y: float = 0,
    parse: bool = False,
    format_string: str | None = None,
    label_size: float = 0.4,
    label_padding: float = 0.2,
    boxstyle: str = "round",
    alpha: Style = 1,
    color: Style = "#222222",
    fill: Style = "white",
    size: Style = 7,
    family: Style = None,
    fontweight: Style = "normal",
    fontstyle: Style = "normal",
    **kwargs: Setting,
) -> geom:
    """Write level labels near their points, off other labels, points, arrows and the panel's edge.

    They are placed when the figure is drawn, together with the labels of all other layers. One
    that had to move away gets a short leader that crosses no text and no other
    leader, and one that lies over marks gets a halo. Long ones break at spaces. If they cannot all
    be placed so (a layer offers a panel at most 600), those of highest ``priority`` stay, and a
    warning counts the rest, as does the caption of an ordplot figure.

    `geom_text_repel` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    box : bool, default False
        Draw each label in a box, which ``fill``, ``label_size``, ``label_padding`` and
        ``boxstyle`` style as in plotnine's `geom_label`.
    nudge_x : float, default 0
        Where, in the data's units, each label would best be from its point.
    nudge_y : float, default 0
        Where, in the data's units, each label would best be from its point.
    parse : bool, default False
        The labels are mathematics, as in plotnine's `geom_text`.
    format_string : str, default None
        A template for the labels, such as ``"{:.1f}"``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    label_size : default 0.4
    label_padding : default 0.2
    boxstyle : default "round"
    label, x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#222222"
    fill : aesthetic, default "white"
    size : aesthetic, default 7
        The default follows the size of the theme's text.
    family : aesthetic, default None
    fontweight : aesthetic, default "normal"
    fontstyle : aesthetic, default "normal"
    priority : aesthetic, optional
        Which labels are kept first; by default, those furthest from the origin.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_text_repel()).draw()
    """

def geom_cols_text_repel(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    box: bool = False,
    nudge_x: float = 0,
    nudge_y: float = 0,
    parse: bool = False,
    format_string: str | None = None,
    label_size: float = 0.4,
    label_padding: float = 0.2,
    boxstyle: str = "round",
    alpha: Style = 1,
    color: Style = "#222222",
    fill: Style = "white",
    size: Style = 7,
    family: Style = None,
    fontweight: Style = "normal",
    fontstyle: Style = "normal",
    **kwargs: Setting,
) -> geom:
    """Write level labels near their points, off other labels, points, arrows and the panel's edge.

    They are placed when the figure is drawn, together with the labels of all other layers. One
    that had to move away gets a short leader that crosses no text and no other
    leader, and one that lies over marks gets a halo. Long ones break at spaces. If they cannot all
    be placed so (a layer offers a panel at most 600), those of highest ``priority`` stay, and a
    warning counts the rest, as does the caption of an ordplot figure.

    `geom_text_repel` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    box : bool, default False
        Draw each label in a box, which ``fill``, ``label_size``, ``label_padding`` and
        ``boxstyle`` style as in plotnine's `geom_label`.
    nudge_x : float, default 0
        Where, in the data's units, each label would best be from its point.
    nudge_y : float, default 0
        Where, in the data's units, each label would best be from its point.
    parse : bool, default False
        The labels are mathematics, as in plotnine's `geom_text`.
    format_string : str, default None
        A template for the labels, such as ``"{:.1f}"``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    label_size : default 0.4
    label_padding : default 0.2
    boxstyle : default "round"
    label, x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#222222"
    fill : aesthetic, default "white"
    size : aesthetic, default 7
        The default follows the size of the theme's text.
    family : aesthetic, default None
    fontweight : aesthetic, default "normal"
    fontstyle : aesthetic, default "normal"
    priority : aesthetic, optional
        Which labels are kept first; by default, those furthest from the origin.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_text_repel()).draw()
    """

def geom_rows_text_radiate(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    box: bool = False,
    nudge_x: float = 0,
    nudge_y: float = 0,
    parse: bool = False,
    format_string: str | None = None,
    label_size: float = 0.4,
    label_padding: float = 0.2,
    boxstyle: str = "round",
    alpha: Style = 1,
    color: Style = "#7B2339",
    fill: Style = "white",
    size: Style = 7.5,
    family: Style = None,
    fontweight: Style = "normal",
    fontstyle: Style = "normal",
    **kwargs: Setting,
) -> geom:
    """Write labels that continue the line from the origin through each (x, y), never upside down.

    Names of up to four letters stay level, as do those with no room on that line. An arrow that
    leaves the panel is named where it leaves. Otherwise they are placed as `geom_text_repel`
    places its own, and take the same arguments.

    `geom_text_radiate` for the rows of a `ggbiplot`, which supplies the positions. Of rows that
    mix arrows and points, it draws the arrows.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    box : bool, default False
        Draw each label in a box, which ``fill``, ``label_size``, ``label_padding`` and
        ``boxstyle`` style as in plotnine's `geom_label`.
    parse : bool, default False
        The labels are mathematics, as in plotnine's `geom_text`.
    format_string : str, default None
        A template for the labels, such as ``"{:.1f}"``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    nudge_x : default 0
    nudge_y : default 0
    label_size : default 0.4
    label_padding : default 0.2
    boxstyle : default "round"
    label, x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    fill : aesthetic, default "white"
    size : aesthetic, default 7.5
        The default follows the size of the theme's text.
    family : aesthetic, default None
    fontweight : aesthetic, default "normal"
    fontstyle : aesthetic, default "normal"
    priority : aesthetic, optional
        Which labels are kept first; by default, those furthest from the origin.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_text_radiate()).draw()
    """

def geom_cols_text_radiate(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    box: bool = False,
    nudge_x: float = 0,
    nudge_y: float = 0,
    parse: bool = False,
    format_string: str | None = None,
    label_size: float = 0.4,
    label_padding: float = 0.2,
    boxstyle: str = "round",
    alpha: Style = 1,
    color: Style = "#7B2339",
    fill: Style = "white",
    size: Style = 7.5,
    family: Style = None,
    fontweight: Style = "normal",
    fontstyle: Style = "normal",
    **kwargs: Setting,
) -> geom:
    """Write labels that continue the line from the origin through each (x, y), never upside down.

    Names of up to four letters stay level, as do those with no room on that line. An arrow that
    leaves the panel is named where it leaves. Otherwise they are placed as `geom_text_repel`
    places its own, and take the same arguments.

    `geom_text_radiate` for the cols of a `ggbiplot`, which supplies the positions. Of cols that
    mix arrows and points, it draws the arrows.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    box : bool, default False
        Draw each label in a box, which ``fill``, ``label_size``, ``label_padding`` and
        ``boxstyle`` style as in plotnine's `geom_label`.
    parse : bool, default False
        The labels are mathematics, as in plotnine's `geom_text`.
    format_string : str, default None
        A template for the labels, such as ``"{:.1f}"``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    nudge_x : default 0
    nudge_y : default 0
    label_size : default 0.4
    label_padding : default 0.2
    boxstyle : default "round"
    label, x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    fill : aesthetic, default "white"
    size : aesthetic, default 7.5
        The default follows the size of the theme's text.
    family : aesthetic, default None
    fontweight : aesthetic, default "normal"
    fontstyle : aesthetic, default "normal"
    priority : aesthetic, optional
        Which labels are kept first; by default, those furthest from the origin.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_text_radiate()).draw()
    """

def geom_rows_line(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    slope: bool = False,
    alpha: Style = 1,
    color: Style = "#7B2339",
    linetype: Style = "solid",
    size: Style = 0.35,
    **kwargs: Setting,
) -> geom:
    """Draw a line across the panel in the direction (x, y), named where values are high.

    In a `ggbiplot` it runs through the centroid of the rows, and elsewhere through the origin.

    `geom_line_through` for the rows of a `ggbiplot`, which supplies the positions. Of rows that
    mix arrows and points, it draws the arrows.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    slope : bool, default False
        Add the line's slope, y / x, to its label.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.35
    label : aesthetic, default ""
    xend : aesthetic, default 0.0
    yend : aesthetic, default 0.0

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_line()).draw()
    """

def geom_cols_line(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    slope: bool = False,
    alpha: Style = 1,
    color: Style = "#7B2339",
    linetype: Style = "solid",
    size: Style = 0.35,
    **kwargs: Setting,
) -> geom:
    """Draw a line across the panel in the direction (x, y), named where values are high.

    In a `ggbiplot` it runs through the centroid of the rows, and elsewhere through the origin.

    `geom_line_through` for the cols of a `ggbiplot`, which supplies the positions. Of cols that
    mix arrows and points, it draws the arrows.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    slope : bool, default False
        Add the line's slope, y / x, to its label.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.35
    label : aesthetic, default ""
    xend : aesthetic, default 0.0
    yend : aesthetic, default 0.0

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_line()).draw()
    """

def geom_rows_label(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    box: bool = True,
    nudge_x: float = 0,
    nudge_y: float = 0,
    parse: bool = False,
    format_string: str | None = None,
    label_size: float = 0.4,
    label_padding: float = 0.2,
    boxstyle: str = "round",
    alpha: Style = 1,
    color: Style = "#222222",
    fill: Style = "white",
    size: Style = 7,
    family: Style = None,
    fontweight: Style = "normal",
    fontstyle: Style = "normal",
    **kwargs: Setting,
) -> geom:
    """Each element's name in a box, placed clear of the others.

    `geom_text_repel` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    box : bool, default True
        Draw each label in a box, which ``fill``, ``label_size``, ``label_padding`` and
        ``boxstyle`` style as in plotnine's `geom_label`.
    nudge_x : float, default 0
        Where, in the data's units, each label would best be from its point.
    nudge_y : float, default 0
        Where, in the data's units, each label would best be from its point.
    parse : bool, default False
        The labels are mathematics, as in plotnine's `geom_text`.
    format_string : str, default None
        A template for the labels, such as ``"{:.1f}"``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    label_size : default 0.4
    label_padding : default 0.2
    boxstyle : default "round"
    label, x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#222222"
    fill : aesthetic, default "white"
    size : aesthetic, default 7
        The default follows the size of the theme's text.
    family : aesthetic, default None
    fontweight : aesthetic, default "normal"
    fontstyle : aesthetic, default "normal"
    priority : aesthetic, optional
        Which labels are kept first; by default, those furthest from the origin.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_label()).draw()
    """

def geom_cols_label(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    box: bool = True,
    nudge_x: float = 0,
    nudge_y: float = 0,
    parse: bool = False,
    format_string: str | None = None,
    label_size: float = 0.4,
    label_padding: float = 0.2,
    boxstyle: str = "round",
    alpha: Style = 1,
    color: Style = "#222222",
    fill: Style = "white",
    size: Style = 7,
    family: Style = None,
    fontweight: Style = "normal",
    fontstyle: Style = "normal",
    **kwargs: Setting,
) -> geom:
    """Each element's name in a box, placed clear of the others.

    `geom_text_repel` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    box : bool, default True
        Draw each label in a box, which ``fill``, ``label_size``, ``label_padding`` and
        ``boxstyle`` style as in plotnine's `geom_label`.
    nudge_x : float, default 0
        Where, in the data's units, each label would best be from its point.
    nudge_y : float, default 0
        Where, in the data's units, each label would best be from its point.
    parse : bool, default False
        The labels are mathematics, as in plotnine's `geom_text`.
    format_string : str, default None
        A template for the labels, such as ``"{:.1f}"``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    label_size : default 0.4
    label_padding : default 0.2
    boxstyle : default "round"
    label, x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#222222"
    fill : aesthetic, default "white"
    size : aesthetic, default 7
        The default follows the size of the theme's text.
    family : aesthetic, default None
    fontweight : aesthetic, default "normal"
    fontstyle : aesthetic, default "normal"
    priority : aesthetic, optional
        Which labels are kept first; by default, those furthest from the origin.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_label()).draw()
    """

def geom_rows_path(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    lineend: str = "butt",
    linejoin: str = "round",
    arrow: arrow | None = None,
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.4,
    **kwargs: Setting,
) -> geom:
    """A line through each group's elements, by ``aes(order=)`` or as in the table.

    `geom_path` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    lineend : default "butt"
    linejoin : default "round"
    arrow : default None
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.4

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_path()).draw()
    """

def geom_cols_path(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    lineend: str = "butt",
    linejoin: str = "round",
    arrow: arrow | None = None,
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.4,
    **kwargs: Setting,
) -> geom:
    """A line through each group's elements, by ``aes(order=)`` or as in the table.

    `geom_path` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    lineend : default "butt"
    linejoin : default "round"
    arrow : default None
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.4

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_path()).draw()
    """

def geom_rows_polygon(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    alpha: Style = 0.2,
    color: Style = None,
    fill: Style = "#333333",
    linetype: Style = "solid",
    size: Style = 0.5,
    **kwargs: Setting,
) -> geom:
    """A polygon of each group's elements, by ``aes(order=)`` or as in the table.

    `geom_polygon` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 0.2
    color : aesthetic, default None
    fill : aesthetic, default "#333333"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.5

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_polygon()).draw()
    """

def geom_cols_polygon(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    alpha: Style = 0.2,
    color: Style = None,
    fill: Style = "#333333",
    linetype: Style = "solid",
    size: Style = 0.5,
    **kwargs: Setting,
) -> geom:
    """A polygon of each group's elements, by ``aes(order=)`` or as in the table.

    `geom_polygon` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 0.2
    color : aesthetic, default None
    fill : aesthetic, default "#333333"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.5

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_polygon()).draw()
    """

def geom_rows_trajectory(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    alpha: Style = 1,
    color: Style = "#3B4A5A",
    linetype: Style = "solid",
    size: Style = 0.45,
    **kwargs: Setting,
) -> geom:
    """Draw arrows through each group's points in turn, from a dot at the first.

    ``aes(order=)`` gives the turn: numbers, dates or categories, and otherwise the table's order.
    Points that tie are averaged, so replicates give their group's mean course. Points whose order
    is missing are left out, and the caption says so. ``aes(label=)`` names the stops.

    `stat_trajectory` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#3B4A5A"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.45
    label : aesthetic, default None

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_trajectory()).draw()
    """

def geom_cols_trajectory(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    alpha: Style = 1,
    color: Style = "#3B4A5A",
    linetype: Style = "solid",
    size: Style = 0.45,
    **kwargs: Setting,
) -> geom:
    """Draw arrows through each group's points in turn, from a dot at the first.

    ``aes(order=)`` gives the turn: numbers, dates or categories, and otherwise the table's order.
    Points that tie are averaged, so replicates give their group's mean course. Points whose order
    is missing are left out, and the caption says so. ``aes(label=)`` names the stops.

    `stat_trajectory` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#3B4A5A"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.45
    label : aesthetic, default None

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_trajectory()).draw()
    """

def geom_rows_group_label(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    alpha: Style = 1,
    color: Style = "#222222",
    fill: Style = "white",
    size: Style = 7.5,
    family: Style = None,
    fontweight: Style = "bold",
    fontstyle: Style = "normal",
    **kwargs: Setting,
) -> geom:
    """Write each group's name once, on the bulk of the group, in place of a legend.

    The name goes by the point whose nearest half of the group lies closest to it. So it sits on a
    curved group and not in its hollow, and on the larger of two pieces. For ten points or fewer it
    goes at their median. It moves only to keep clear of other labels, or of the points of a small
    group. The groups are those of ``aes(label=)``, or else of the colour. A legend goes if all of
    its entries are written.

    `stat_group_label` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#222222"
    fill : aesthetic, default "white"
    size : aesthetic, default 7.5
    family : aesthetic, default None
    fontweight : aesthetic, default "bold"
    fontstyle : aesthetic, default "normal"
    priority : aesthetic, optional
        Which labels are kept first; by default, those furthest from the origin.

    Examples
    --------
    >>> from plotnine import aes
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_group_label(aes(label="name.str[0]"))).draw()
    """

def geom_cols_group_label(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    alpha: Style = 1,
    color: Style = "#222222",
    fill: Style = "white",
    size: Style = 7.5,
    family: Style = None,
    fontweight: Style = "bold",
    fontstyle: Style = "normal",
    **kwargs: Setting,
) -> geom:
    """Write each group's name once, on the bulk of the group, in place of a legend.

    The name goes by the point whose nearest half of the group lies closest to it. So it sits on a
    curved group and not in its hollow, and on the larger of two pieces. For ten points or fewer it
    goes at their median. It moves only to keep clear of other labels, or of the points of a small
    group. The groups are those of ``aes(label=)``, or else of the colour. A legend goes if all of
    its entries are written.

    `stat_group_label` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#222222"
    fill : aesthetic, default "white"
    size : aesthetic, default 7.5
    family : aesthetic, default None
    fontweight : aesthetic, default "bold"
    fontstyle : aesthetic, default "normal"
    priority : aesthetic, optional
        Which labels are kept first; by default, those furthest from the origin.

    Examples
    --------
    >>> from plotnine import aes
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_group_label(aes(label="name.str[0]"))).draw()
    """

def geom_rows_axis(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    kind: str = "predictive",
    ticks: int = 5,
    alpha: Style = 1,
    color: Style = "#7B2339",
    linetype: Style = "solid",
    size: Style = 0.3,
    **kwargs: Setting,
) -> geom:
    """Draw an axis through the origin along b = (x, y), with ticks in the variable's own units.

    On a predictive axis the value v is at b·(v − center) / (spread·‖b‖²), and a point projected
    onto it reads its fitted value. On an interpolative one it is at b·(v − center) / spread, and
    the sum of a row's marks is its place. As ``geom_cols_axis`` in a `ggbiplot`, b, ``center``
    and ``spread`` come from the fit.

    `geom_axis` for the rows of a `ggbiplot`, which supplies the positions. Of rows that mix
    arrows and points, it draws the arrows.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    kind : {"predictive", "interpolative"}, default "predictive"
    ticks : int, default 5
        About how many.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.3
    label : aesthetic, default ""
    center : aesthetic, default 0.0
    spread : aesthetic, default 1.0

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_axis()).draw()
    """

def geom_cols_axis(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    kind: str = "predictive",
    ticks: int = 5,
    alpha: Style = 1,
    color: Style = "#7B2339",
    linetype: Style = "solid",
    size: Style = 0.3,
    **kwargs: Setting,
) -> geom:
    """Draw an axis through the origin along b = (x, y), with ticks in the variable's own units.

    On a predictive axis the value v is at b·(v − center) / (spread·‖b‖²), and a point projected
    onto it reads its fitted value. On an interpolative one it is at b·(v − center) / spread, and
    the sum of a row's marks is its place. As ``geom_cols_axis`` in a `ggbiplot`, b, ``center``
    and ``spread`` come from the fit.

    `geom_axis` for the cols of a `ggbiplot`, which supplies the positions. Of cols that mix
    arrows and points, it draws the arrows.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    kind : {"predictive", "interpolative"}, default "predictive"
    ticks : int, default 5
        About how many.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.3
    label : aesthetic, default ""
    center : aesthetic, default 0.0
    spread : aesthetic, default 1.0

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_axis()).draw()
    """

def geom_rows_rule(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    kind: str = "predictive",
    ticks: int = 5,
    alpha: Style = 1,
    color: Style = "#7B2339",
    linetype: Style = "solid",
    size: Style = 0.45,
    **kwargs: Setting,
) -> geom:
    """Draw a `geom_axis` that runs only from the value ``low`` to ``high``.

    As ``geom_cols_rule`` in a `ggbiplot`, those are the extremes that the rows read on it, or
    for an interpolative rule the variable's own.

    `geom_rule` for the rows of a `ggbiplot`, which supplies the positions. Of rows that mix
    arrows and points, it draws the arrows.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    kind : {"predictive", "interpolative"}, default "predictive"
    ticks : int, default 5
        About how many.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.45
    label : aesthetic, default ""
    center : aesthetic, default 0.0
    spread : aesthetic, default 1.0
    low : aesthetic, default -inf
    high : aesthetic, default inf

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_rule()).draw()
    """

def geom_cols_rule(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    kind: str = "predictive",
    ticks: int = 5,
    alpha: Style = 1,
    color: Style = "#7B2339",
    linetype: Style = "solid",
    size: Style = 0.45,
    **kwargs: Setting,
) -> geom:
    """Draw a `geom_axis` that runs only from the value ``low`` to ``high``.

    As ``geom_cols_rule`` in a `ggbiplot`, those are the extremes that the rows read on it, or
    for an interpolative rule the variable's own.

    `geom_rule` for the cols of a `ggbiplot`, which supplies the positions. Of cols that mix
    arrows and points, it draws the arrows.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    kind : {"predictive", "interpolative"}, default "predictive"
    ticks : int, default 5
        About how many.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.45
    label : aesthetic, default ""
    center : aesthetic, default 0.0
    spread : aesthetic, default 1.0
    low : aesthetic, default -inf
    high : aesthetic, default inf

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_rule()).draw()
    """

def geom_rows_isoline(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    kind: str = "predictive",
    ticks: int = 5,
    alpha: Style = 1,
    color: Style = "#7B2339",
    linetype: Style = "dashed",
    size: Style = 0.25,
    **kwargs: Setting,
) -> geom:
    """Draw lines of equal fitted value, square to a predictive `geom_axis` at each of its ticks.

    `geom_isoline` for the rows of a `ggbiplot`, which supplies the positions. Of rows that mix
    arrows and points, it draws the arrows.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    ticks : int, default 5
        About how many.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    kind : default "predictive"
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "dashed"
    size : aesthetic, default 0.25
    label : aesthetic, default ""
    center : aesthetic, default 0.0
    spread : aesthetic, default 1.0

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_isoline()).draw()
    """

def geom_cols_isoline(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    kind: str = "predictive",
    ticks: int = 5,
    alpha: Style = 1,
    color: Style = "#7B2339",
    linetype: Style = "dashed",
    size: Style = 0.25,
    **kwargs: Setting,
) -> geom:
    """Draw lines of equal fitted value, square to a predictive `geom_axis` at each of its ticks.

    `geom_isoline` for the cols of a `ggbiplot`, which supplies the positions. Of cols that mix
    arrows and points, it draws the arrows.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    ticks : int, default 5
        About how many.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    kind : default "predictive"
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "dashed"
    size : aesthetic, default 0.25
    label : aesthetic, default ""
    center : aesthetic, default 0.0
    spread : aesthetic, default 1.0

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_isoline()).draw()
    """

def geom_rows_projection(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    lineend: str = "butt",
    arrow: arrow | None = None,
    onto: Hashable | Sequence[float] = (1, 0),
    alpha: Style = 1,
    color: Style = "#8A96A3",
    linetype: Style = "dotted",
    size: Style = 0.3,
    **kwargs: Setting,
) -> geom:
    """Draw a line from each point p to its foot b·(p·b)/‖b‖² on an axis through the origin.

    `geom_projection` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    onto : label or pair, default (1, 0)
        The direction b as (x, y) or, in a `ggbiplot`, the label of an element of the other side.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    lineend : default "butt"
    arrow : default None
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#8A96A3"
    linetype : aesthetic, default "dotted"
    size : aesthetic, default 0.3

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_projection()).draw()
    """

def geom_cols_projection(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    lineend: str = "butt",
    arrow: arrow | None = None,
    onto: Hashable | Sequence[float] = (1, 0),
    alpha: Style = 1,
    color: Style = "#8A96A3",
    linetype: Style = "dotted",
    size: Style = 0.3,
    **kwargs: Setting,
) -> geom:
    """Draw a line from each point p to its foot b·(p·b)/‖b‖² on an axis through the origin.

    `geom_projection` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    onto : label or pair, default (1, 0)
        The direction b as (x, y) or, in a `ggbiplot`, the label of an element of the other side.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    lineend : default "butt"
    arrow : default None
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#8A96A3"
    linetype : aesthetic, default "dotted"
    size : aesthetic, default 0.3

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_cols_projection()).draw()
    """

def stat_rows_ellipse(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    kind: str = "data",
    level: float = 0.95,
    segments: int = 100,
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.5,
    **kwargs: Setting,
) -> stat:
    """Draw the ellipse (x − m)′·S⁻¹·(x − m) = r² of each group, with mean m and covariance S.

    A group of fewer than three points has none, and in ordplot's figures the caption says so.

    `stat_normal_ellipse` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    kind : {"data", "mean", "sd", "se", "hotelling"}, default "data"
        "data" covers about `level` of the group, with r² = 2·F(2, n − 1) as in ggplot2. "mean"
        is Hotelling's confidence region for its mean, r² = 2(n − 1)·F(2, n − 2) / (n(n − 2)).
        "sd" and "se" are one standard deviation, r² = 1, and one standard error, r² = 1/n, as in
        vegan's ``ordiellipse``. They suit very small groups. "hotelling" is the limit of
        Hotelling's T² for the very points that gave m and S, r² = (n − 1)²/n · Beta(1, (n − 3)/2)
        (Tracy, Young and Mason 1992). It needs four points. In a biplot it is one ellipse, of all
        the rows that were fitted, unless the layer has groups or a subset of its own.
    level : float, default 0.95
        The probability; 0.95 by default. If it is given for "sd" or "se", their r² is multiplied
        by the χ² quantile on 2 degrees of freedom, like vegan's ``conf``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    segments : default 100
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.5

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_rows_ellipse()).draw()
    """

def stat_cols_ellipse(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    kind: str = "data",
    level: float = 0.95,
    segments: int = 100,
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.5,
    **kwargs: Setting,
) -> stat:
    """Draw the ellipse (x − m)′·S⁻¹·(x − m) = r² of each group, with mean m and covariance S.

    A group of fewer than three points has none, and in ordplot's figures the caption says so.

    `stat_normal_ellipse` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    kind : {"data", "mean", "sd", "se", "hotelling"}, default "data"
        "data" covers about `level` of the group, with r² = 2·F(2, n − 1) as in ggplot2. "mean"
        is Hotelling's confidence region for its mean, r² = 2(n − 1)·F(2, n − 2) / (n(n − 2)).
        "sd" and "se" are one standard deviation, r² = 1, and one standard error, r² = 1/n, as in
        vegan's ``ordiellipse``. They suit very small groups. "hotelling" is the limit of
        Hotelling's T² for the very points that gave m and S, r² = (n − 1)²/n · Beta(1, (n − 3)/2)
        (Tracy, Young and Mason 1992). It needs four points. In a biplot it is one ellipse, of all
        the rows that were fitted, unless the layer has groups or a subset of its own.
    level : float, default 0.95
        The probability; 0.95 by default. If it is given for "sd" or "se", their r² is multiplied
        by the χ² quantile on 2 degrees of freedom, like vegan's ``conf``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    segments : default 100
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.5

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_cols_ellipse()).draw()
    """

def stat_rows_hull(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    shares: float | Sequence[float] = (1,),
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.5,
    **kwargs: Setting,
) -> stat:
    """The convex hull of each group.

    `stat_peel` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    shares : sequence of float, default (1,)
        Each outline is the innermost hull that still holds this share of the group; 1 is the
        convex hull. It is available as ``after_stat("share")``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.5

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_rows_hull()).draw()
    """

def stat_cols_hull(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    shares: float | Sequence[float] = (1,),
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.5,
    **kwargs: Setting,
) -> stat:
    """The convex hull of each group.

    `stat_peel` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    shares : sequence of float, default (1,)
        Each outline is the innermost hull that still holds this share of the group; 1 is the
        convex hull. It is available as ``after_stat("share")``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.5

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_cols_hull()).draw()
    """

def stat_rows_peel(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    shares: float | Sequence[float] = (1, 0.66, 0.33),
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.5,
    **kwargs: Setting,
) -> stat:
    """Draw nested convex hulls of each group, found by taking away one hull after another.

    The hull of two or of collinear points is a line, and that of one point is that point.

    `stat_peel` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    shares : sequence of float, default (1, 0.66, 0.33)
        Each outline is the innermost hull that still holds this share of the group; 1 is the
        convex hull. It is available as ``after_stat("share")``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.5

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_rows_peel()).draw()
    """

def stat_cols_peel(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    shares: float | Sequence[float] = (1, 0.66, 0.33),
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.5,
    **kwargs: Setting,
) -> stat:
    """Draw nested convex hulls of each group, found by taking away one hull after another.

    The hull of two or of collinear points is a line, and that of one point is that point.

    `stat_peel` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    shares : sequence of float, default (1, 0.66, 0.33)
        Each outline is the innermost hull that still holds this share of the group; 1 is the
        convex hull. It is available as ``after_stat("share")``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.5

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_cols_peel()).draw()
    """

def stat_rows_bagplot(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    fence: float = 3,
    alpha: Style = 1,
    color: Style = "#3B4A5A",
    linetype: Style = "solid",
    size: Style = 0.35,
    **kwargs: Setting,
) -> stat:
    """Compute the bagplot of Rousseeuw, Ruts and Tukey (1999), a box plot in two dimensions.

    The bag is the hull of the deeper half of the points, by halfspace depth over 180 directions.
    The loop is the hull of those within `fence` times the bag about the depth median, and the
    rest are outliers. A bag with no area has no outliers.

    `stat_bagplot` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    fence : float, default 3
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#3B4A5A"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.35

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_rows_bagplot()).draw()
    """

def stat_cols_bagplot(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    fence: float = 3,
    alpha: Style = 1,
    color: Style = "#3B4A5A",
    linetype: Style = "solid",
    size: Style = 0.35,
    **kwargs: Setting,
) -> stat:
    """Compute the bagplot of Rousseeuw, Ruts and Tukey (1999), a box plot in two dimensions.

    The bag is the hull of the deeper half of the points, by halfspace depth over 180 directions.
    The loop is the hull of those within `fence` times the bag about the depth median, and the
    rest are outliers. A bag with no area has no outliers.

    `stat_bagplot` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    fence : float, default 3
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#3B4A5A"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.35

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_cols_bagplot()).draw()
    """

def stat_rows_center(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    center: str = "mean",
    range: str | None = "sd",
    alpha: Style = 1,
    color: Style = "#3B4A5A",
    fill: Style = None,
    shape: Style = "o",
    size: Style = 2.2,
    stroke: Style = 0.3,
    **kwargs: Setting,
) -> stat:
    """Draw each group's centre, as a point with a bar along each axis.

    `stat_center` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    center : {"mean", "median"}, default "mean"
    range : {"sd", "se", "iqr", "range", None}, default "sd"
        The bars: ± one standard deviation or standard error, the quartiles, or the extremes.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#3B4A5A"
    fill : aesthetic, default None
        Where it is None, the layer follows ``color`` or is left unfilled.
    shape : aesthetic, default "o"
    size : aesthetic, default 2.2
    stroke : aesthetic, default 0.3

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_rows_center()).draw()
    """

def stat_cols_center(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    center: str = "mean",
    range: str | None = "sd",
    alpha: Style = 1,
    color: Style = "#3B4A5A",
    fill: Style = None,
    shape: Style = "o",
    size: Style = 2.2,
    stroke: Style = 0.3,
    **kwargs: Setting,
) -> stat:
    """Draw each group's centre, as a point with a bar along each axis.

    `stat_center` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    center : {"mean", "median"}, default "mean"
    range : {"sd", "se", "iqr", "range", None}, default "sd"
        The bars: ± one standard deviation or standard error, the quartiles, or the extremes.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "#3B4A5A"
    fill : aesthetic, default None
        Where it is None, the layer follows ``color`` or is left unfilled.
    shape : aesthetic, default "o"
    size : aesthetic, default 2.2
    stroke : aesthetic, default 0.3

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_cols_center()).draw()
    """

def stat_rows_star(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    center: str = "mean",
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.25,
    **kwargs: Setting,
) -> stat:
    """Draw a line from each group's centre to each of its points: a star, or spider.

    `stat_star` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    center : {"mean", "median"}, default "mean"
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.25

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_rows_star()).draw()
    """

def stat_cols_star(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    center: str = "mean",
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.25,
    **kwargs: Setting,
) -> stat:
    """Draw a line from each group's centre to each of its points: a star, or spider.

    `stat_star` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    center : {"mean", "median"}, default "mean"
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.25

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_cols_star()).draw()
    """

def stat_rows_spantree(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.3,
    **kwargs: Setting,
) -> stat:
    """Draw the shortest tree that joins each group's points, by their distances in the plot.

    `stat_spantree` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.3

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_rows_spantree()).draw()
    """

def stat_cols_spantree(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.3,
    **kwargs: Setting,
) -> stat:
    """Draw the shortest tree that joins each group's points, by their distances in the plot.

    `stat_spantree` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.3

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_cols_spantree()).draw()
    """

def stat_rows_cone(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.5,
    **kwargs: Setting,
) -> stat:
    """Draw the wedge that each group spans: the convex hull of its points and the origin.

    `stat_cone` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.5

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_rows_cone()).draw()
    """

def stat_cols_cone(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.5,
    **kwargs: Setting,
) -> stat:
    """Draw the wedge that each group spans: the convex hull of its points and the origin.

    `stat_cone` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.5

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_cols_cone()).draw()
    """

def stat_rows_density(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    shares: float | Sequence[float] = (0.9, 0.6, 0.3),
    adjust: float = 1,
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.35,
    **kwargs: Setting,
) -> stat:
    """Outline the densest regions of each group, from a normal kernel density estimate.

    A group that lies on a line is drawn as that line.

    `stat_density_contour` for the rows of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    shares : sequence of float, default (0.9, 0.6, 0.3)
        How much of the estimated density each outline holds.
    adjust : float, default 1
        A factor on the bandwidth of Scott's rule.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.35

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_rows_density()).draw()
    """

def stat_cols_density(
    mapping: aes | None = None,
    *,
    subset: Selection | None = None,
    shares: float | Sequence[float] = (0.9, 0.6, 0.3),
    adjust: float = 1,
    alpha: Style = 1,
    color: Style = "black",
    linetype: Style = "solid",
    size: Style = 0.35,
    **kwargs: Setting,
) -> stat:
    """Outline the densest regions of each group, from a normal kernel density estimate.

    A group that lies on a line is drawn as that line.

    `stat_density_contour` for the cols of a `ggbiplot`, which supplies the positions.

    Parameters
    ----------
    mapping : plotnine.aes, optional
        Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
    subset : str, callable, booleans or labels, optional
        Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
        frame, a boolean for each, or their labels.
    shares : sequence of float, default (0.9, 0.6, 0.3)
        How much of the estimated density each outline holds.
    adjust : float, default 1
        A factor on the bandwidth of Scott's rule.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, supplied by the plot
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.35

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.stat_cols_density()).draw()
    """
