"""Brushing 20,000 rows in Chromium, against the same selections restyled in plain plotly."""

import tempfile
from pathlib import Path

import numpy as np

import ordplot as op
from benchmarks.timing import row, timed
from tests.browser import launched, opened

ROWS, STEPS = 20_000, 30

# Each step changes the selection and waits for the next frame; the result is seconds a step.
FRAMES = """async (steps) => {
    const frame = () => new Promise(requestAnimationFrame);
    %s
    await frame();
    const start = performance.now();
    for (let k = 1; k <= steps; k++) {
        await step(k / steps);
        await frame();
    }
    await frame();
    return (performance.now() - start) / steps / 1000;
}"""
# A box that sweeps the first panel from its left edge to its right.
OURS = """const layer = document.querySelector(".brush"), box = layer.getBoundingClientRect();
    const step = (share) => layer.dispatchEvent(new PointerEvent("pointermove", {
        clientX: box.left + share * box.width, clientY: box.bottom,
    }));"""
PLAIN = """const plot = document.querySelector(".js-plotly-plot"), xs = plot._fullData[0].x;
    const [low, high] = plot.layout.xaxis.range;
    const step = (share) => {
        const rows = [];
        xs.forEach((x, row) => x < low + share * (high - low) && rows.push(row));
        return Plotly.restyle(plot, { selectedpoints: [rows, rows] });
    };"""


def plain_page(fits: dict[str, op.Ordination], group: np.ndarray, path: Path) -> Path:
    """The two scatter panels alone, with no parallel coordinates and no table."""
    from plotly.subplots import make_subplots

    figure = make_subplots(1, 2).update_layout(height=420, showlegend=False, dragmode="select")
    for j, fit in enumerate(fits.values(), 1):
        x, y = fit.row_coords.to_numpy().T
        marker = {"color": group, "size": 2}
        figure.add_scattergl(x=x, y=y, mode="markers", marker=marker, row=1, col=j)
    figure.write_html(path)
    return path


def run() -> None:
    rng = np.random.default_rng(0)
    group = rng.integers(5, size=ROWS)
    table = rng.normal(size=(ROWS, 8)) + 3 * np.eye(8)[group]
    fits = {"PCA": op.pca(table, 2), "SVD": op.svd(table, 2)}
    with tempfile.TemporaryDirectory() as folder, launched() as browser:
        path, plain = Path(folder) / "ours.html", Path(folder) / "plain.html"
        writing = timed(lambda: op.explore(fits, color=group).save(path))[0]
        row(f"`explore` of {ROWS:,} rows", writing, quality=f"{path.stat().st_size / 1e6:.1f} MB")
        with opened(path, tab=browser.new_page()) as page:
            page.wait_for_selector("body.ready")
            corner = page.locator(".brush").first.bounding_box()
            page.mouse.move(corner["x"] + 1, corner["y"] + 1)
            page.mouse.down()
            ours = min(page.evaluate(FRAMES % OURS, STEPS) for _ in range(3))
            count = page.locator("#count").inner_text()
        with opened(plain_page(fits, group, plain), tab=browser.new_page()) as page:
            page.wait_for_selector(".gl-canvas")
            theirs = min(page.evaluate(FRAMES % PLAIN, STEPS) for _ in range(3))
    job = f"a frame of brushing {ROWS:,} rows: two panels and parallel coordinates"
    row(job, ours, "`scattergl`, the panels alone", theirs, f"{1 / ours:.0f} a second; {count}")
