"""Writing one HTML file that holds the data and the script."""

import re
from functools import cache
from pathlib import Path

_ASSETS = Path(__file__).parent / "assets"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)


def html(title: str, summary: str, data: str, rows: list[int]) -> str:
    """Write the page around `data`, which is its JSON. It opens with `rows` selected."""
    from jinja2 import Template

    return Template(asset("page.html"), autoescape=True).render(
        title=title,
        summary=summary,
        data=data,
        style=asset("page.css"),
        rows=rows,
        script=_script(),
    )


def asset(name: str) -> str:
    """Read the text of a file in the assets."""
    return (_ASSETS / name).read_text(encoding="utf-8")


@cache
def _script() -> str:
    """Join the script's modules, each after those that it imports.

    A page that is opened as a file cannot fetch modules, so imports and exports are taken out.
    """
    sources: dict[str, str] = {}

    def include(name: str) -> None:
        if name not in sources:
            source = asset(name)
            for imported in _IMPORT.findall(source):
                include(imported)
            without_imports = _IMPORT.sub("", source)
            sources[name] = re.sub(r"^export ", "", without_imports, flags=re.MULTILINE)

    include("main.js")
    return "\n".join(sources.values())
