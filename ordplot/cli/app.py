"""The program: its help, its version, and how it ends."""

import io
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from ordplot.cli import commands
from ordplot.cli.advice import in_options
from ordplot.cli.values import with_bare_options
from ordplot.errors import InputError
from ordplot.remedies import Message, Option, message_of
from ordplot.version import __version__

_BAD_INPUT = 1
_BAD_USAGE = 2
_INTERRUPTED = 130  # 128 and the number of SIGINT, as shells report it
_NO_MEMORY = Message(
    "Memory ran out. Fit fewer rows, or give ", Option("landmarks", 1000), " to cmds or smacof."
)

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)
for _command in (commands.plot, commands.fit, commands.report, commands.explore):
    app.command()(_command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"ordplot {__version__}")
        raise typer.Exit


@app.callback()
def _ordplot(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """Ordination from a file: biplots, scaling and their diagnostics.

    \b
    Examples:
      ordplot plot birds.csv --scale --color species -o birds.png
      ordplot fit roads.txt --method smacof -o map.csv
      ordplot report dune.xlsx --method nmds -o dune.html
      ordplot plot --help
    """


def _fail(message: str, status: int = _BAD_INPUT) -> int:
    """Print the one line of a failure, and pass on its exit status."""
    print(f"ordplot: {in_options(message)}", file=sys.stderr)
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 1 for bad input, 2 for bad usage and 130 if interrupted."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a legacy code page lacks some of the symbols
        sys.stdout.reconfigure(errors="replace")
    words = with_bare_options(sys.argv[1:] if arguments is None else arguments)
    try:
        return app(words or ["--help"], prog_name="ordplot", standalone_mode=False) or 0
    except (InputError, ImportError) as error:
        return _fail(message_of(error))
    except OSError as error:
        if error.filename:
            return _fail(f"{error.filename}: {error.strerror}.")
        return _fail(str(error))
    except MemoryError:
        return _fail(_NO_MEMORY)
    except (KeyboardInterrupt, typer.Abort):
        return _INTERRUPTED
    except Exception as error:
        # The class of usage errors is click's in some releases of typer, and private in others.
        if not hasattr(error, "format_message"):
            raise
        problem = error.format_message().rstrip(".")
        if not problem.endswith("?"):
            problem += "."
        return _fail(f"{problem} See --help.", _BAD_USAGE)
