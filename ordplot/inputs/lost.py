"""What stands in a saved fit for something that could not be saved."""

from typing import Any, NoReturn

from ordplot.errors import InputError
from ordplot.tags import part, stored


@part("lost")
class Lost:
    """A stand-in for a function or object that could not be saved. Calling it raises an error.

    Attributes
    ----------
    what : str
        A description of what was lost, as the error words it.
    name : str
        The name of the function or the class.
    """

    what: str = stored("what")
    name: str = stored("name", default="given")

    @property
    def __name__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<{self.name}, not saved>"

    def __call__(self, *args: Any, **options: Any) -> NoReturn:
        raise InputError(
            f"This needs {self.what}, which could not be saved with the fit. Fit the data again."
        )
