"""The names that methods most often need for a table, gathered from where they are defined."""

from ordplot.inputs.checked_table import Table
from ordplot.inputs.door import as_table
from ordplot.inputs.variables import Columns, choose_variables, require_columns

__all__ = ["Columns", "Table", "as_table", "choose_variables", "require_columns"]
