"""What a command notes down while it reads and fits."""

from dataclasses import dataclass, field


@dataclass
class Log:
    """Sentences on what was done. Those in `reading` are on the files, and go into a report.

    If FILE is a saved fit, `n_saved_steps` counts the steps of its recipe that it came with.
    """

    notes: list[str] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)
    n_saved_steps: int | None = None
