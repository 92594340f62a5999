"""The gallery's figures for papers. Each is a whole program, but for its imports and its saving."""

PAPERS = {
    "PCoA with marginal boxes and a test": """
rng = np.random.default_rng(2)  # The counts are simulated.
diet = np.repeat(["Omnivore", "Vegetarian", "Vegan"], 30)
logs = rng.normal(0, 1.5, 120) + rng.normal(0, 0.5, (3, 120)).repeat(30, axis=0)
counts = rng.poisson(20 * np.exp(logs + rng.normal(0, 1, (90, 120))))
fit = op.pcoa(counts, metric="bray").assign_rows(Diet=diet)
plot = op.biplot(fit, color="Diet", ellipse=True, test=True) + op.marginals("box")
plot += labs(caption="Simulated gut microbiomes.")
""",
    "Three distances with one legend": """
dune, env = op.datasets.load("dune"), op.datasets.load("dune_env")
titles = {"bray": "Bray-Curtis", "jaccard": "Jaccard", "euclidean": "Euclidean"}
maps = [
    op.biplot(op.pcoa(dune, metric=metric), color=env["Management"], hull=True, label=False)
    + labs(title=title)
    for metric, title in titles.items()
]
plot = op.panels([maps])
""",
    "A time course": """
counts, design = op.datasets.load("pyrifos"), op.datasets.load("pyrifos_env")
fit = op.pca(counts).join_rows(design)
plot = (
    op.ggbiplot(fit, aes(color="dose"))
    + op.geom_origin()
    + op.geom_rows_trajectory(aes(group="dose", order="week", label="week"))
    + labs(color="Dose (µg/L)", caption="Arrows join the ditches' means. Numbers are weeks.")
)
""",
    "Single cells with markers": """
rng = np.random.default_rng(0)  # The cells are simulated.
types = np.array(["B", "CD4 T", "CD8 T", "Dendritic", "Monocyte", "NK"])
kind = rng.choice(6, 3000, p=[0.15, 0.3, 0.17, 0.05, 0.23, 0.1])
means = rng.gamma(1.5, size=(6, 30)) + 9 * np.eye(6, 30)
genes = ["MS4A1", "IL7R", "CD8A", "FCER1A", "CD14", "GNLY", *(f"G{i}" for i in range(24))]
cells = pd.DataFrame(np.log1p(rng.poisson(means[kind])), columns=genes)
fit = op.tsne(cells).assign_rows(type=types[kind])
named = op.biplot(fit, color="type") + op.geom_rows_group_label() + labs(caption="Simulated cells.")
style = [labs(x="", y="", color="log count"), scale_color_cmap(limits=(0, cells.max(axis=None)))]
b, c, d, e = (op.biplot(fit, color=g, size=0.2) + style + labs(title=g) for g in genes[:4])
plot = op.panels([[named, b, c], [named, d, e]], widths=[2.2, 1, 1])
""",
    "A crowded corner magnified": """
rng = np.random.default_rng(1)  # The genotypes are simulated.
drift = {"Far": 0.2, "Island": 0.14, "North": 0.01, "South": 0.01, "West": 0.01}
p = rng.uniform(0.2, 0.8, 4000)
rates = np.array([rng.beta(p * (1 / f - 1), (1 - p) * (1 / f - 1)) for f in drift.values()])
rates[3:] += 0.07 * (rates[:2] - p)  # Two mainland populations have some ancestors from afar.
fit = op.pca(rng.binomial(2, rates.clip(0, 1).repeat(60, axis=0)))
fit = fit.assign_rows(population=np.repeat(list(drift), 60))
x, y = fit.row_coords.iloc[120:, :2].quantile([0, 1]).T.to_numpy() + [-0.3, 0.3]
plot = op.biplot(fit, color="population", show=False) + op.inset(xlim=x, ylim=y)
plot += labs(caption="Simulated genotypes.")
""",
    "Scores with a limit, and loadings": """
rng = np.random.default_rng(3)  # The intensities are simulated.
signal = rng.normal(size=(60, 2)) + np.repeat([[1.2, 0], [-1.2, 0]], 30, axis=0)
signal[[7, 41]] += [[2.5, 4], [-1, -4.5]]
noise = rng.normal(rng.normal(4, 0.7, 40), 0.08, (60, 40))
table = pd.DataFrame(np.exp(0.1 * signal @ rng.normal(size=(2, 40)) + noise)).add_prefix("M")
fit = op.pca(table, transform="pareto").assign_rows(group=np.repeat(["Case", "Control"], 30))
t2 = (fit.row_coords.iloc[:, :2] ** 2 / fit.row_coords.iloc[:, :2].var()).sum(axis=1)
scores = op.biplot(fit, color="group", show=False) + op.stat_rows_ellipse(kind="hotelling")
scores += op.geom_rows_text_repel(subset=t2 > 59**2 / 60 * beta.ppf(0.95, 1, 57 / 2), color="black")
loadings = op.ggbiplot(fit) + op.geom_origin() + op.geom_cols_point()
loadings += op.geom_cols_text_repel(subset="contribution > contribution.quantile(0.75)")
plot = op.panels([[scores + labs(caption="Simulated intensities."), loadings]])
""",
    "A triplot and its partition": """
fish, river = op.datasets.load("doubs_fish"), op.datasets.load("doubs_env")
fish = fish[fish.sum(axis=1) > 0]
sets = {"Course": "alt + slo + flo", "Water": "oxy + nit + bdo"}
fit = op.rda(fish, " + ".join(sets.values()), data=river, transform="hellinger")
parts = op.varpart(fish, sets, river, transform="hellinger")
plot = op.panels([[op.biplot(fit, top=10, label=False), op.autoplot(parts)]], widths=[3, 2])
""",
    "A biplot with two charts at its side": """
penguins = op.datasets.load("penguins").drop(columns="year").dropna()
penguins = penguins.rename(columns=lambda name: " ".join(name.split("_")[:2]).capitalize())
fit = op.pca(penguins, scale=True)
large = op.biplot(fit, color="Species", ellipse=True)
plot = op.panels([[large, op.screeplot(fit)], [large, op.contribution_plot(fit)]], widths=[2, 1])
""",
    "An NMDS with its Shepard plot": """
dune, env = op.datasets.load("dune"), op.datasets.load("dune_env")
fit = op.nmds(dune)
plot = op.biplot(fit, color=env["Management"], show=False) + op.inset(op.shepard_plot(fit))
""",
    "A map beside a dendrogram": """
d = op.distances(op.datasets.load("dune"), "bray")
tree = hierarchy.linkage(d.condensed(), "ward")
groups = pd.Series(hierarchy.fcluster(tree, 3, "maxclust"), d.labels, name="Cluster")
inks = {1: "#0072B2", 2: "#E69F00", 3: "#009E73"}
below = [set(groups.iloc[node.pre_order()]) for node in hierarchy.to_tree(tree, rd=True)[1]]
links = [inks[min(held)] if len(held) == 1 else "grey" for held in below]
def dendrogram(ax):
    hierarchy.dendrogram(tree, ax=ax, labels=d.labels, link_color_func=links.__getitem__)
    ax.set(xlabel="Site", ylabel="Height")
    ax.tick_params(axis="x", labelsize=7)
sites = op.biplot(op.nmds(d), color=groups, show=False) + scale_color_manual(inks)
plot = op.panels([[sites, dendrogram]])
""",
}
