"""What a fit's rows and columns are called where nobody has named them."""

from ordplot.inputs.nouns import Noun, SideNames, noun
from ordplot.ordination.model import Model
from ordplot.ordination.side import Block

OBSERVATIONS = noun("observations")
VARIABLES = noun("variables")
CATEGORIES = noun("categories")
_OBJECTS = noun("objects")
_PROFILES = noun("profiles")
_ITEMS = noun("items")


def rows_are_variables(model: Model, rows: Block) -> bool:
    """Tell whether a fit's rows are the columns of its table, or variables with no table."""
    measured = model.dissimilarity.measured if model.scales_dissimilarities else None
    return rows.role == "vector" or (measured is not None and measured.between == "cols")


def declared_names(model: Model, rows: Block) -> SideNames:
    """Give the names that came with the fitted table, for the sides of the fit."""
    if model.table is None:
        return SideNames()
    names = model.table.side_names
    if rows_are_variables(model, rows):
        return SideNames(names.cols, None)
    return names


def plain_names(model: Model, rows: Block, cols: Block | None = None) -> tuple[Noun, Noun]:
    """Choose words that are true of any fit of this kind. `cols` are its own columns, if any."""
    if rows_are_variables(model, rows):
        return VARIABLES, VARIABLES
    if model.scales_dissimilarities and model.table is None:
        return _OBJECTS, VARIABLES
    if cols is None:
        return OBSERVATIONS, VARIABLES
    if "level" in cols.notes and cols.notes["level"].notna().all():
        return OBSERVATIONS, CATEGORIES
    if cols.role == "object":
        return OBSERVATIONS, _ITEMS
    if _is_cross_table(model, rows, cols):
        return _PROFILES, CATEGORIES
    return OBSERVATIONS, VARIABLES


def _is_cross_table(model: Model, rows: Block, cols: Block) -> bool:
    """Tell whether the fit is a plain correspondence analysis, whose rows may be categories too."""
    geometry = model.geometry
    are_weighted_points = cols.role == "point" and rows.mass is not None
    return are_weighted_points and not geometry.n_constrained and not geometry.averages
