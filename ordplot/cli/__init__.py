"""The command line: arguments in, files out."""

import sys
from pathlib import Path

import pandas as pd
import typer

import ordplot as op

app = typer.Typer(add_completion=False, no_args_is_help=True)


@app.callback()
def _ordplot() -> None:
    """Ordination from a file."""


@app.command()
def plot(
    file: Path,
    output: Path = typer.Option(..., "-o", "--output"),  # noqa: B008
    method: str = "pca",
    scale: bool = False,
    columns: str = "",
    missing: str = "drop",
    color: str = "",
    ellipse: bool = False,
) -> None:
    """Draw a biplot of a table, or with --method eigen a monoplot of correlations."""
    if method == "eigen":
        fit = op.eigen(pd.read_csv(file, index_col=0))
    else:
        names = columns.split(",") if columns else None
        fit = op.pca(pd.read_csv(file), scale=scale, columns=names, missing=missing)
    op.save(op.biplot(fit, color=color or None, ellipse=ellipse), output)


def main() -> None:
    """Run the command line."""
    try:
        app()
    except (op.InputError, OSError) as error:
        sys.exit(f"ordplot: {error}")
