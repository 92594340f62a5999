"""Running a program's cells, and making each figure again among variables named like columns."""

import ast
import re
from contextlib import chdir
from io import BytesIO
from pathlib import Path

import pandas as pd
from plotnine import ggplot
from plotnine.composition import Compose

import ordplot as op

FIGURES = (ggplot, Compose, op.Page, op.Explorer, op.Animation)
DPI = 50  # enough to tell two figures apart
CELL = re.compile(
    r"^```(?:python|\{code-cell\} ipython3)\n(?:---\n.*?^---\n)?(.*?)^```", re.DOTALL | re.MULTILINE
)


def cells_of(page):
    """The Python code of a Markdown page, without the options that may head a notebook's cell."""
    return tuple(CELL.findall(page.read_text(encoding="utf-8")))


def shown(value):
    """Show a value as a notebook would. The result is a figure's bytes, or else None."""
    if isinstance(value, op.Explorer):
        return value.save("shown.html").read_bytes()
    if isinstance(value, op.Animation):
        return value.save("shown.gif").read_bytes()
    if isinstance(value, ggplot | Compose | op.Page):
        picture = BytesIO()
        value.draw().savefig(picture, format="png", dpi=DPI)
        return picture.getvalue()
    repr(value)
    if hasattr(value, "_repr_html_"):
        value._repr_html_()
    return None


def tables_in(value):
    """The tables that a program's value holds."""
    if isinstance(value, pd.DataFrame):
        return [value]
    if isinstance(value, op.Ordination):
        return [value.rows, value.cols]
    if isinstance(value, ggplot):
        return tables_in(value.data)
    if isinstance(value, dict):
        return [table for item in value.values() for table in tables_in(item)]
    return []


def columns_as_variables(values):
    """A Series for each column's name. It is reversed, so a figure that uses it looks different."""
    variables = {}
    for value in values:
        for table in tables_in(value):
            for name, column in table.items():
                if isinstance(name, str) and name.isidentifier():
                    variables.setdefault(name, column.iloc[::-1].set_axis(column.index))
    return variables


def execute(statement, names, folder):
    """Run one statement in a folder. Give its value, and its pictures and files by name."""
    where = f"<{ast.unparse(statement)[:60]}>"
    value = None
    before = {path: path.stat().st_mtime_ns for path in folder.iterdir()}
    with chdir(folder):
        if isinstance(statement, ast.Expr):
            value = eval(compile(ast.Expression(statement.value), where, "eval"), names)
        else:
            exec(compile(ast.Module([statement], []), where, "exec"), names)
    outputs = {
        path.name: path.read_bytes()
        for path in folder.iterdir()
        if before.get(path) != path.stat().st_mtime_ns
    }
    if picture := shown(value):
        outputs["the figure"] = picture
    return value, outputs


def run_twice(cells):
    """Run a program, and demand the same figures when every column's name is also a variable.

    Only the statements that make a figure or a file are run again, so most fits are made once.
    The result is the number of pictures and files that were compared.
    """
    plain_folder, crowded_folder = Path("plain").resolve(), Path("crowded").resolve()
    plain_folder.mkdir()
    crowded_folder.mkdir()
    program = ast.parse("\n".join(cells))
    own_names = {node.id for node in ast.walk(program) if isinstance(node, ast.Name)}
    names = {}
    remade = {}  # the program's figures as they were made among the variables
    compared = 0

    for statement in program.body:
        before = dict(names)
        value, expected = execute(statement, names, plain_folder)
        assigned = [name for name in names if names[name] is not before.get(name)]
        if isinstance(statement, ast.AugAssign):  # `plot += layer` keeps the same object.
            assigned += {ast.unparse(statement.target)} & remade.keys()
        figures = [name for name in assigned if isinstance(names[name], FIGURES)]
        crowded = before | remade
        for name in assigned:
            remade.pop(name, None)
        if not expected and not figures:
            continue

        for name, column in columns_as_variables([*names.values(), value]).items():
            if name not in own_names:
                crowded[name] = column
        _, found = execute(statement, crowded, crowded_folder)
        remade.update({name: crowded[name] for name in figures})

        changed = [name for name in expected if found.get(name) != expected[name]]
        assert not changed, f"Variables changed {changed} in: {ast.unparse(statement)}"
        compared += len(expected)
    return compared
