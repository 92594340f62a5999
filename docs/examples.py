"""The gallery's examples. Each is source text, so the lines that are shown are those that ran."""

import ast

from papers import PAPERS

# What examples start from. An example gets the lines of the names that it uses.
STARTS = {
    "penguins": 'op.datasets.load("penguins").drop(columns="year").dropna()',
    "states": 'op.datasets.load("us_arrests")',
    "dune": 'op.datasets.load("dune")',
    "env": 'op.datasets.load("dune_env")',
    "wines": 'op.datasets.load("loire_wines")',
    "diabetes": 'op.datasets.load("diabetes")',
    "guerry": 'op.datasets.load("guerry")',
    "rankings": 'op.datasets.load("qs_kendall")',
    "crimes": 'states[["Murder", "Assault", "UrbanPop", "Rape"]]',
    "birds": "op.pca(penguins, scale=True)",
    "arrests": "op.pca(crimes, scale=True)",
    "turned": "op.svd(((crimes - crimes.mean()) / crimes.std()).T)"
    '.confer_inertia("cols")  # states as columns',
    "meadows": "op.nmds(dune)",
    "voting": 'op.smacof(op.datasets.load("voting"), level="ordinal")',
    "parties": 'op.smacof(op.datasets.load("gruijter"))',
    "blocks": '{"origin": wines.columns[:2], "odour": wines.columns[2:7], '
    '"look": wines.columns[7:10]}',
    "senses": "op.mfa(wines, blocks)",
    "apart": "op.distances(crimes, scale=True)",
    "maps": '{"Classical": op.cmds(apart), "SMACOF": op.smacof(apart), "t-SNE": op.tsne(apart)}',
    "places": 'op.neighbors(states[["lon", "lat"]], lonlat=True)',
    "views": "{name: op.distances(crimes.drop(columns=name), scale=True) for name in crimes}",
    "points": 'op.ggbiplot(arrests) + op.geom_rows_point(color="#8A96A3")',
    "columns": 'op.ggbiplot(turned) + op.geom_cols_point(color="#8A96A3")',
    "groups": 'op.ggbiplot(birds, aes(color="species")) + op.geom_rows_point(size=0.5, alpha=0.5)',
}

FIGURES = {
    "biplot": 'op.biplot(birds, color="species", ellipse=True)',
    "biplot with a test": 'op.biplot(meadows, color=env["Management"], hull=True, label=False, '
    "test=True)",
    "biplot by cos2": 'op.biplot(birds, color="species", col_color="cos2")',
    "theme_biplot": 'op.biplot(birds, color="species", ellipse=True) '
    "+ op.theme_biplot(greyscale=True)",
    "mathtext": 'op.biplot(arrests) + labs(title=r"Arrests per $10^5$ people") + op.mathtext()',
    "monoplot": "op.monoplot(rankings)",
    "screeplot": "op.screeplot(birds, cumulative=True)",
    "contribution_plot": "op.contribution_plot(op.ca(dune), top=12)",
    "heatmap": "op.heatmap(rankings)",
    "plot_3d": 'op.plot_3d(birds, color="species")',
    "pairs_plot": 'op.pairs_plot(birds, color="species")',
    "composition": 'op.biplot(birds, color="species") | op.screeplot(birds)',
    "panels": 'op.panels([[op.biplot(birds, color="species", axes=(1, n)) for n in (2, 3)]])',
    "parallel_plot": 'op.parallel_plot(guerry, ["Creuse", "Seine"])',
    "shepard_plot": "op.shepard_plot(voting)",
    "stress_plot": "op.stress_plot(voting)",
    "stress_plot as a map": 'op.stress_plot(voting, kind="map")',
    "convergence_plot": "op.convergence_plot(voting)",
    "partial_plot": "op.partial_plot(senses)",
    "group_plot": "op.group_plot(senses)",
    "perplexity_plot": 'op.perplexity_plot(diabetes, [3, 10, 40], scale=True, color="group")',
    "animate": 'op.animate(op.tsne(diabetes, scale=True, history=50), color="group")',
}

METHODS = {
    "ca": 'op.biplot(op.ca(op.datasets.load("caith")))',
    "dca": "op.biplot(op.dca(dune))",
    "mca": "op.biplot(op.mca(env), label=False)",
    "famd": "op.biplot(op.famd(wines))",
    "mfa": "op.biplot(senses)",
    "lda": 'op.biplot(op.lda(diabetes, "group"))',
    "lda of two groups": 'op.biplot(op.lda(penguins, "sex"))',
    "cancor": 'op.biplot(op.cancor(guerry, ["Literacy", "Wealth", "Pop1831"]))',
    "rda": 'op.biplot(op.rda(op.transform(dune, "hellinger"), "A1 + Management", data=env))',
    "cca": 'op.biplot(op.cca(dune, "A1 + Management", data=env))',
    "dbrda": 'op.biplot(op.dbrda(dune, "A1 + Management", data=env, metric="bray"))',
    "indscal": "op.autoplot(op.indscal(views))",
    "unfold": 'op.biplot(op.unfold(op.datasets.load("rock_ranks")))',
}

ANALYSES = {
    "embed_variables": 'op.biplot(op.embed_variables(meadows, env[["A1", "Management"]]))',
    "permdisp": 'op.autoplot(op.permdisp(dune, env["Management"], metric="bray"))',
    "permanova": 'op.autoplot(op.permanova(dune, "A1 + Management", env, metric="bray"))',
    "anosim": 'op.autoplot(op.anosim(dune, env["Management"], metric="bray"))',
    "mantel": 'op.autoplot(op.mantel(apart, op.distances(states[["lon", "lat"]])))',
    "varpart": 'op.autoplot(op.varpart(dune, {"soil": "A1", "farm": "Management"}, env, '
    'metric="bray"))',
    "permutation_test": "op.autoplot(op.permutation_test(parties, 199))",
    "stress_by_dimension": "op.autoplot(op.stress_by_dimension(voting, 4))",
    "stress_ellipses": "op.autoplot(op.stress_ellipses(parties, 0.5))",
    "jackknife": "op.autoplot(op.jackknife(parties))",
    "bootstrap": 'op.autoplot(op.bootstrap(op.eigen(diabetes, of="pearson"), 200))',
    "cluster": "op.autoplot(op.cluster(voting, 3))",
    "procrustes": "op.autoplot(op.procrustes(meadows, op.pca(dune)))",
    "compare": 'op.autoplot(op.compare(maps), color=states["region"])',
    "neighbor_match": "op.autoplot(op.neighbor_match(op.smacof(apart), places))",
}

LAYERS = {
    "ggbiplot": "points + op.geom_cols_vector() + op.geom_cols_text_radiate()",
    "geom_origin": 'points + op.geom_origin(mark="cross")',
    "geom_unit_circle": 'op.ggbiplot(arrests.confer_inertia("cols")) + op.geom_unit_circle() '
    "+ op.geom_cols_vector()",
    "interpolative axes": 'points + op.geom_cols_axis(kind="interpolative", '
    'subset=["Murder", "UrbanPop"])',
    "geom_interpolation": 'points + op.geom_interpolation(crimes.loc["California"])',
    "geom_surface": 'points + op.geom_surface("Assault")',
    "geom_neighbors": "points + op.geom_neighbors(op.neighbors(arrests, 3))",
    "geom_confidence_ellipse": "op.biplot(parties) "
    "+ op.geom_confidence_ellipse(op.stress_ellipses(parties, 0.2))",
    "marginals": "groups + op.marginals()",
    "inset": "op.biplot(arrests) + op.inset(op.screeplot(arrests))",
    "geom_shepard": "ggplot(op.shepard(meadows)) + op.geom_shepard(step=True) + op.theme_biplot()",
}

# Layers that exist for both sides. {side} holds the states, and {other} the crimes.
FEW = 'subset=["Iowa", "Ohio", "Utah", "Texas"]'
SIDED = {
    "geom_{side}_text": f"{{cloud}} + op.{{name}}({FEW})",
    "geom_{side}_text_repel": f"{{cloud}} + op.{{name}}({FEW})",
    "geom_{side}_label": f"{{cloud}} + op.{{name}}({FEW})",
    "geom_{side}_path": f"{{cloud}} + op.{{name}}({FEW})",
    "geom_{side}_polygon": '{cloud} + op.{name}(subset=["Iowa", "Ohio", "Texas"])',
    "geom_{side}_trajectory": f"{{cloud}} + op.{{name}}(aes(label='name'), {FEW})",
    "geom_{side}_projection": '{cloud} + op.geom_{other}_axis(subset=["Rape"]) '
    '+ op.{name}(onto="Rape")',
    "geom_{other}_vector": "{cloud} + op.{name}()",
    "geom_{other}_text_radiate": "{cloud} + op.geom_{other}_vector() + op.{name}()",
    "geom_{other}_line": "{cloud} + op.{name}()",
    "geom_{other}_axis": "{cloud} + op.{name}()",
    "geom_{other}_rule": '{cloud} + op.{name}(subset=["Murder", "UrbanPop"])',
    "geom_{other}_isoline": '{cloud} + op.{name}(subset=["Murder"])',
    "stat_{other}_cone": "{cloud} + op.geom_{other}_vector() + op.{name}()",
}
SUMMARIES = ("ellipse", "hull", "peel", "bagplot", "center", "star", "spantree", "density")


def sided(side: str, other: str, cloud: str, grouped: str) -> dict[str, str]:
    """The sided layers, for a fit whose points are on `side`."""
    examples = {f"geom_{side}_point": cloud}
    for pattern, code in SIDED.items():
        name = pattern.format(side=side, other=other)
        examples[name] = code.format(name=name, other=other, cloud=cloud)
    names = "" if side == "rows" else 'aes(label=states["region"])'
    examples[f"geom_{side}_group_label"] = f"{grouped} + op.geom_{side}_group_label({names})"
    for summary in SUMMARIES:
        examples[f"stat_{side}_{summary}"] = f"{grouped} + op.stat_{side}_{summary}()"
    return examples


SECTIONS = {
    "For papers": PAPERS,
    "Figures": FIGURES,
    "Methods": METHODS,
    "Analyses": ANALYSES,
    "Layers": LAYERS | sided("rows", "cols", "points", "groups"),
    "Layers, with the sides exchanged": sided("cols", "rows", "columns", "columns"),
}
EXAMPLES = {name: code for section in SECTIONS.values() for name, code in section.items()}
WIDE = {"pairs_plot", "compare", "perplexity_plot", "parallel_plot", "composition", "indscal"}
WIDE |= {"panels", "A time course", *(name for name in PAPERS if "op.panels" in PAPERS[name])}
IMPORTS = {
    "np": "import numpy as np",
    "pd": "import pandas as pd",
    "beta": "from scipy.stats import beta",
    "hierarchy": "from scipy.cluster import hierarchy",
}
FROM_PLOTNINE = {"aes", "ggplot", "labs", "scale_color_cmap", "scale_color_manual"}


def names_in(code: str) -> set[str]:
    """The variables that some lines read."""
    return {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}


def script(name: str) -> str:
    """An example as a whole program, which ends by saving its figure."""
    if name in PAPERS:
        lines = [PAPERS[name].strip()]
    else:
        lines = [f"plot = {EXAMPLES[name]}"]
        for start, code in reversed(STARTS.items()):
            if start in names_in("\n".join(lines)):
                lines.insert(0, f"{start} = {code}")
    used = names_in("\n".join(lines))
    imports = [line for known, line in IMPORTS.items() if known in used]
    if borrowed := sorted(used & FROM_PLOTNINE):
        imports.append(f"from plotnine import {', '.join(borrowed)}")
    imports += ["import ordplot as op", ""]
    width = "double" if name in WIDE else "single"
    if name == "animate":
        saving = f'plot.save("{picture(name)}")'
    else:
        saving = f'op.save(plot, "{picture(name)}", width="{width}", dpi=200)'
    return "\n".join([*imports, *lines, saving])


def stem(name: str) -> str:
    return name.replace(",", "").replace(" ", "-")


def picture(name: str) -> str:
    """The file that an example writes."""
    return f"{stem(name)}.{'gif' if name == 'animate' else 'png'}"
