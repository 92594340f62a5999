"""One HTML file that holds the data, plotly and the script."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_ASSETS = Path(__file__).parent / "assets"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)


def require_plotly() -> None:
    """Say how to get plotly, before any work is done."""
    if find_spec("plotly") is None:
        raise ImportError(
            'explore needs plotly, which is not installed. Run: pip install "ordplot[explore]"',
            name="plotly",
        )


def html(title: str, summary: str, data: str) -> str:
    """The page, around JSON that is safe inside a script element."""
    from jinja2 import Template
    from plotly.offline import get_plotlyjs

    return Template(_asset("page.html"), autoescape=True).render(
        title=title,
        summary=summary,
        data=data,
        style=_asset("page.css"),
        plotly=get_plotlyjs(),
        script=_script(),
    )


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


@cache
def _script() -> str:
    """The modules as one, each after those that it imports: a lone file cannot fetch them."""
    sources: dict[str, str] = {}

    def include(name: str) -> None:
        if name not in sources:
            source = _asset(name)
            for imported in _IMPORT.findall(source):
                include(imported)
            sources[name] = re.sub(r"^export ", "", _IMPORT.sub("", source), flags=re.MULTILINE)

    include("main.js")
    return "\n".join(sources.values())
