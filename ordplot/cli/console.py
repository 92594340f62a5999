"""What a command says: its progress while it works, and then its notes and warnings."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from ordplot.cli.advice import in_options
from ordplot.errors import collected


@dataclass
class Console:
    """Everything goes to standard error."""

    quiet: bool
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _shown: int = 0

    @property
    def is_watched(self) -> bool:
        """Whether to show progress."""
        return not self.quiet and sys.stderr.isatty()

    def status(self, text: str) -> None:
        """Say on a terminal what is being done, in place of what was."""
        if self.is_watched:
            print(f"\r{' ' * self._shown}\r{text}", end="", file=sys.stderr, flush=True)
            self._shown = max(self._shown, len(text))


@contextmanager
def console(quiet: bool) -> Iterator[Console]:
    """Hold back all that is said until the work is done, so that a failure is one line."""
    with collected() as raised, warnings.catch_warnings(record=True) as foreign:
        told = Console(quiet, raised)
        try:
            yield told
        finally:
            told.status("")
    for note in [] if quiet else told.notes:
        print(in_options(note), file=sys.stderr)
    for message in dict.fromkeys([*raised, *(str(warning.message) for warning in foreign)]):
        print(f"Warning: {in_options(message)}", file=sys.stderr)
