"""Run the vignettes and build the site: python docs/build.py FOLDER. Any warning fails it."""

import os
import re
import shutil
import sys
import tempfile
import warnings
from contextlib import chdir
from pathlib import Path

import gallery
import jupytext
import reference
from notebooks import NOTEBOOKS, ROOT
from sphinx.cmd.build import build_main

import ordplot as op

MANUAL = (
    "concepts tests figures recipes coming-from files saved-fits cli report explore large-data "
    "glossary benchmarks architecture"
)


def contents(caption: str, pages: list[str]) -> str:
    """A part of the sidebar."""
    return "\n".join(["", "```{toctree}", f":caption: {caption}", ":hidden:", *pages, "```", ""])


def offer_notebook(page: Path) -> None:
    """Put a link to the page as a Jupyter notebook under its title."""
    notebook = page.parents[1] / "downloads" / f"{page.stem}.ipynb"
    notebook.parent.mkdir(exist_ok=True)
    jupytext.write(jupytext.read(page), notebook)
    link = f"{{download}}`Download as a notebook </downloads/{notebook.name}>`"
    text = re.sub(r"(?m)^# .*", rf"\g<0>\n\n{link}", page.read_text(encoding="utf-8"), count=1)
    page.write_text(text, encoding="utf-8")


def embed_example(page: Path, site: Path) -> None:
    """Run the page's first example, and show the HTML file that it writes below it."""
    text = page.read_text(encoding="utf-8")
    block = re.search(r"(?ms)^```python\n(.*?)^```\n", text)
    target = site / "examples" / page.name.replace(".md", ".html")
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        # The examples may drop rows with gaps, which the page that they write then reports.
        with warnings.catch_warnings(action="ignore", category=op.OrdinationWarning):
            exec(block[1], {})
        (written,) = Path().glob("*.html")
        shutil.copy(written, target)
    address = f"../examples/{target.name}"
    frame = (
        f'\n<p>This is the page that it writes. <a href="{address}">Open it at full size</a>.</p>\n'
        f'<iframe class="example" src="{address}" title="{written.name}"></iframe>\n'
    )
    page.write_text(text[: block.end()] + frame + text[block.end() :], encoding="utf-8")


def gather(source: Path, site: Path) -> None:
    """Keep the repository's layout, so that the same links work there and on the site."""
    for folder in ("docs", "vignettes", "data"):
        skipped = shutil.ignore_patterns("*.py", "*.csv", "*.ipynb", "__pycache__", ".*")
        shutil.copytree(ROOT / folder, source / folder, ignore=skipped)
    stems = [path.stem for path in (ROOT / "vignettes").glob("*.md")]
    in_order = sorted(stems, key=lambda stem: int(stem.partition("-")[0]))
    vignettes = [f"vignettes/{stem}" for stem in in_order]
    pages = [f"reference/{stem}" for stem in reference.write(source / "reference")]
    gallery.write(source / "gallery")
    for notebook in NOTEBOOKS:
        offer_notebook(source / notebook.relative_to(ROOT))
    for name in ("report", "explore"):
        embed_example(source / "docs" / f"{name}.md", site)
    (source / "index.md").write_text(
        (ROOT / "README.md").read_text(encoding="utf-8")
        + contents("Vignettes", vignettes)
        + contents("Manual", [f"docs/{name}" for name in MANUAL.split()])
        + contents("Reference", ["gallery/index", *pages, "data/README"]),
        encoding="utf-8",
    )


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"  # on a slow machine a progress bar would count as a warning
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as scratch:
        gather(source := Path(scratch, "source"), Path(sys.argv[1]).resolve())
        options = ["-W", "-q", "-j", "2", "-c", str(ROOT / "docs"), "-d", f"{scratch}/trees"]
        sys.exit(build_main([*options, str(source), sys.argv[1]]))
