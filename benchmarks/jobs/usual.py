"""The same with pandas, scikit-learn, scikit-bio and matplotlib, and no care for the labels."""

import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

job, table, environment, figure = sys.argv[1:]
x, env = pd.read_csv(table, index_col=0), pd.read_csv(environment, index_col=0)
arrows = {}
if job == "pca":
    from sklearn.decomposition import PCA
    from sklearn.preprocessing import scale

    model = PCA()
    points, result = model.fit_transform(scale(x)), model.explained_variance_ratio_[0]
    arrows = dict(zip(x.columns, 6 * model.components_[:2].T, strict=True))
elif job == "pcoa":
    from skbio.diversity import beta_diversity
    from skbio.stats.distance import permanova
    from skbio.stats.ordination import pcoa

    d = beta_diversity("braycurtis", x.to_numpy(), x.index)
    points, result = pcoa(d).samples.to_numpy(), permanova(d, env, "group")["test statistic"]
else:
    from scipy.spatial.distance import pdist, squareform
    from sklearn.manifold import MDS

    d = squareform(pdist(x, "braycurtis"))
    model = MDS(metric_mds=False, metric="precomputed", n_init=4, init="random", random_state=0)
    points, result = model.fit_transform(d), model.stress_
    basis, rng = np.linalg.qr(points - points.mean(axis=0))[0], np.random.default_rng(0)
    for name, values in env.drop(columns="group").items():
        z = (values - values.mean()).to_numpy() / np.linalg.norm(values - values.mean())
        null = [np.sum((rng.permutation(z) @ basis) ** 2) for _ in range(999)]
        p = (1 + np.sum(np.array(null) >= np.sum((z @ basis) ** 2))) / 1000
        arrows[f"{name} (p = {p})"] = np.linalg.lstsq(points, z)[0]
ax = plt.figure(figsize=(183 / 25.4, 140 / 25.4)).add_subplot(aspect="equal")
for group, rows in env.groupby("group").indices.items():
    ax.scatter(*points[rows, :2].T, s=8, label=group)
for name, tip in arrows.items():
    ax.annotate(name, (0, 0), tip, arrowprops={"arrowstyle": "<-"})
ax.legend()
plt.savefig(figure, dpi=300)
print(result)
