"""A script under construction: its lines, the files that it reads, and what it cannot do."""

from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

import pandas as pd

from ordplot.files.spreadsheets import guarded, unguarded
from ordplot.inputs import frames
from ordplot.inputs.provenance import WITH
from ordplot.inputs.table import Table
from ordplot.ordination.recipe.literals import Source, call, literal
from ordplot.report.blocks import Download
from ordplot.report.downloads import MOST_CELLS, csv_download

_MOST_LEVELS = 60
# From 3.1 pandas reads every digit unasked, and warns if it is asked.
_ROUNDS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT = {"float_precision": "round_trip"} if _ROUNDS else {}
_UNGUARD = '''def unguard(cell):
    """Drop the apostrophe that keeps a spreadsheet from running text."""
    marked = re.match(r"'+(\\s*[-=+@＝＋－＠]|[\\t\\r])", str(cell))
    return cell[1:] if marked else cell
'''


@dataclass(frozen=True)
class Term:
    """An expression in the script, and what it comes to when the script runs."""

    code: Any  # a Source, or a value that has a literal
    value: Any


@dataclass
class Script:
    """`needs` are the names that the reader must define, and `gaps` what will come out unlike."""

    holds_data: bool = True
    lines: list[str] = field(default_factory=list)
    files: list[Download] = field(default_factory=list)
    needs: dict[str, str] = field(default_factory=dict)
    gaps: list[str] = field(default_factory=list)
    checked: bool = False
    refits: bool = True  # or only reads the coordinates back
    _unguards: bool = False

    @property
    def text(self) -> str:
        """The whole script, with the imports that it needs."""
        head = ["import pandas as pd"] if self.files else []
        head += ["import ordplot as op", ""]
        if self._unguards:
            head = ["import re", "", *head, _UNGUARD]
        wanted = [f"# Define {name} first: {what}." for name, what in self.needs.items()]
        return "\n".join([*head, *wanted, *self.lines])

    def need(self, name: str, what: str) -> Term:
        """Leave a name for the reader to define."""
        self.needs[name] = what
        return Term(Source(name), None)

    def annotate(self, side: str, notes: pd.DataFrame) -> None:
        """Add these annotations, which have a line for each element that the fit shows."""
        if len(notes.columns):
            name = f"notes_on_{side}"
            self.read(name, notes, f"annotations of the {side}")
            self.lines.append(f"fit = fit.assign_{side}(**{name}.set_axis(fit.{side}.index))")

    def has_room(self, cells: int) -> bool:
        """Whether the page may hold an input of this size."""
        return self.holds_data and cells <= MOST_CELLS

    def read_table(self, name: str, table: Table, what: str) -> Term:
        """A checked table in the user's units: its variables, then its annotations."""
        table = table.as_given()
        n, p = table.raw.shape
        if not self.has_room(n * (p + table.notes.shape[1])):
            return self.need(name, _transformed(what, table))
        frame = table.to_frame()
        for variable in table.levels:
            frame[variable] = table.variable(variable)
        what = _transformed(what, table)
        if table.earlier_transforms:
            self.lines.append(f"# {name} is {what}.\n# Do not transform it again.")
        return self.read(name, pd.concat([frame, table.notes], axis=1), what)

    def read(self, name: str, frame: pd.DataFrame, what: str) -> Term:
        """Offer a frame as a file, and add the lines that read it back exactly."""
        if not self.has_room(frame.size):
            return self.need(name, what)
        frame = frame.rename(columns=str)
        key = given = str(frame.index.name or "label")
        while key in frame:
            key += "_"
        file = csv_download(name, frame.rename_axis(key), what)
        self.files.append(file)
        options = _reading(frame, key)
        zipped: Any = "zip" if file.name.endswith(".zip") else None
        value = pd.read_csv(BytesIO(file.content), compression=zipped, **options)
        if "dtype" in options:
            options["dtype"] = {column: _named(kind) for column, kind in options["dtype"].items()}
        self.lines.append(call(f"{name} = pd.read_csv", [file.name], options))
        texts = [frame.index, frame.columns, [key], *(frame[c] for c in _words(frame))]
        if any(guarded(cell) is not cell for text in texts for cell in text):
            self._unguards = True
            value = _unguard(value)
            self.lines += [
                f"{name} = {name}.rename(columns=unguard)",
                f'for column in {name}.select_dtypes(exclude="number"):',
                f"    {name}[column] = {name}[column].map(unguard)",
            ]
        line, value = f"{name} = {name}.set_index({literal(key)})", value.set_index(key)
        if frame.index.name is None or key != given:
            line, value = line + ".rename_axis(None)", value.rename_axis(None)
        self.lines.append(line)
        return Term(Source(name), value)


def _transformed(what: str, table: Table) -> str:
    """A table's description, with the calls that gave its values. A fit keeps no earlier ones."""
    calls = "raw"
    for step in table.earlier_transforms:
        how, _, pseudocount = step.partition(WITH)
        option = f", pseudocount={pseudocount}" if pseudocount else ""
        calls = f"op.transform({calls}, {literal(how)}{option})"
    return f"{what}, as given by {calls}" if table.earlier_transforms else what


def _words(frame: pd.DataFrame) -> list[str]:
    """The columns that hold neither numbers, truth values nor dates."""
    return [
        str(name)
        for name, column in frame.items()
        if column.dtype.kind not in "biufM" and not frames.holds_numbers(column)
    ]


def _reading(frame: pd.DataFrame, key: str) -> dict[str, Any]:
    """Options that leave pandas nothing to guess: 007 and NA stay text, and no digit is lost."""
    kinds: dict[str, Any] = {} if frame.index.dtype.kind in "iufM" else {guarded(key): "str"}
    for name, column in frame.items():
        if column.dtype.kind in "biu" and column.hasnans:
            kinds[guarded(name)] = "boolean" if column.dtype.kind == "b" else "Int64"
    for name in _words(frame):
        own = frame[name].dtype
        levels = [guarded(str(v)) for v in getattr(own, "categories", ())]
        in_order = levels == sorted(levels) or len(levels) > _MOST_LEVELS
        kinds[guarded(name)] = "category" if in_order else pd.CategoricalDtype(levels)
    dates = [guarded(name) for name, column in frame.items() if column.dtype.kind == "M"]
    if frame.index.dtype.kind == "M":
        dates.append(guarded(key))
    options = {"keep_default_na": False, "na_values": [""]} if kinds else {}
    extra = {option: value for option, value in (("dtype", kinds), ("parse_dates", dates)) if value}
    return extra | options | _EXACT


def _named(kind: Any) -> Any:
    if isinstance(kind, str):
        return kind
    return Source(f"pd.CategoricalDtype({literal(kind.categories)})")


def _unguard(frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.rename(columns=unguarded)
    for name in frame.select_dtypes(exclude="number"):
        frame[name] = frame[name].map(lambda v: unguarded(v) if isinstance(v, str) else v)
    return frame
