"""What a command says: its progress while it works, and then its notes and warnings."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from ordplot.cli.advice import in_options
from ordplot.errors import collected
from ordplot.remedies import message_of


@dataclass
class Console:
    """The notes and warnings of a running command, and its status line on standard error."""

    quiet: bool
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _status_width: int = 0  # the widest status so far, which the next one must wipe out

    @property
    def is_watched(self) -> bool:
        """Whether to show progress."""
        return not self.quiet and sys.stderr.isatty()

    def status(self, text: str) -> None:
        """Say on a terminal what is being done, in place of what was."""
        if self.is_watched:
            print(f"\r{' ' * self._status_width}\r{text}", end="", file=sys.stderr, flush=True)
            self._status_width = max(self._status_width, len(text))


@contextmanager
def held_console(quiet: bool) -> Iterator[Console]:
    """Hold back all that is said until the work is done, so that a failure is one line."""
    with collected() as raised, warnings.catch_warnings(record=True) as foreign:
        console = Console(quiet, raised)
        try:
            yield console
        finally:
            console.status("")
    if not quiet:
        for note in console.notes:
            print(in_options(note), file=sys.stderr)
    messages = list(raised)
    for caught in foreign:
        warning = caught.message
        messages.append(message_of(warning) if isinstance(warning, Warning) else warning)
    for message in dict.fromkeys(messages):
        print(f"Warning: {in_options(message)}", file=sys.stderr)
