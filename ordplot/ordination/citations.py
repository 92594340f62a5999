"""The published sources of the methods, tests, metrics, transforms and rotations.

`CITATIONS` holds each publication once, under a key of its first author and year. The ``OF_*``
tables at the end say which of them to cite for a function or for the value of an option.
"""

from typing import NamedTuple


class Citation(NamedTuple):
    """A publication, as it is cited in a sentence and as it is listed. Both are plain text."""

    short: str
    full: str


CITATIONS = {
    "aitchison1982": Citation(
        "Aitchison 1982",
        "Aitchison, J. (1982). The statistical analysis of compositional data. Journal of the "
        "Royal Statistical Society B, 44, 139-177.",
    ),
    "aitchison2002": Citation(
        "Aitchison and Greenacre 2002",
        "Aitchison, J. and Greenacre, M. (2002). Biplots of compositional data. Applied "
        "Statistics, 51, 375-392.",
    ),
    "anderson2001": Citation(
        "Anderson 2001",
        "Anderson, M. J. (2001). A new method for non-parametric multivariate analysis of "
        "variance. Austral Ecology, 26, 32-46.",
    ),
    "anderson2006": Citation(
        "Anderson 2006",
        "Anderson, M. J. (2006). Distance-based tests for homogeneity of multivariate "
        "dispersions. Biometrics, 62, 245-253.",
    ),
    "anselin2020": Citation(
        "Anselin and Li 2020",
        "Anselin, L. and Li, X. (2020). Tobler's law in a multivariate world. Geographical "
        "Analysis, 52, 494-510.",
    ),
    "blanchet2008": Citation(
        "Blanchet et al. 2008",
        "Blanchet, F. G., Legendre, P. and Borcard, D. (2008). Forward selection of explanatory "
        "variables. Ecology, 89, 2623-2632.",
    ),
    "bray1957": Citation(
        "Bray and Curtis 1957",
        "Bray, J. R. and Curtis, J. T. (1957). An ordination of the upland forest communities of "
        "southern Wisconsin. Ecological Monographs, 27, 325-349.",
    ),
    "busing2005": Citation(
        "Busing et al. 2005",
        "Busing, F. M. T. A., Groenen, P. J. F. and Heiser, W. J. (2005). Avoiding degeneracy in "
        "multidimensional unfolding by penalizing on the coefficient of variation. Psychometrika,"
        " 70, 71-98.",
    ),
    "carroll1970": Citation(
        "Carroll and Chang 1970",
        "Carroll, J. D. and Chang, J.-J. (1970). Analysis of individual differences in "
        "multidimensional scaling via an N-way generalization of “Eckart-Young” decomposition. "
        "Psychometrika, 35, 283-319.",
    ),
    "cailliez1983": Citation(
        "Cailliez 1983",
        "Cailliez, F. (1983). The analytical solution of the additive constant problem. "
        "Psychometrika, 48, 305-308.",
    ),
    "clarke1993": Citation(
        "Clarke 1993",
        "Clarke, K. R. (1993). Non-parametric multivariate analyses of changes in community "
        "structure. Australian Journal of Ecology, 18, 117-143.",
    ),
    "coombs1950": Citation(
        "Coombs 1950",
        "Coombs, C. H. (1950). Psychological scaling without a unit of measurement. Psychological"
        " Review, 57, 145-158.",
    ),
    "deleeuw1977": Citation(
        "de Leeuw 1977",
        "de Leeuw, J. (1977). Applications of convex analysis to multidimensional scaling. In "
        "Recent Developments in Statistics, 133-145. North-Holland.",
    ),
    "deleeuw2017": Citation(
        "de Leeuw 2017",
        "de Leeuw, J. (2017). Pseudo confidence regions for MDS. Unpublished manuscript.",
    ),
    "deleeuw1986": Citation(
        "de Leeuw and Meulman 1986",
        "de Leeuw, J. and Meulman, J. (1986). A special jackknife for multidimensional scaling. "
        "Journal of Classification, 3, 97-112.",
    ),
    "dice1945": Citation(
        "Dice 1945",
        "Dice, L. R. (1945). Measures of the amount of ecologic association between species. "
        "Ecology, 26, 297-302.",
    ),
    "eckart1936": Citation(
        "Eckart and Young 1936",
        "Eckart, C. and Young, G. (1936). The approximation of one matrix by another of lower "
        "rank. Psychometrika, 1, 211-218.",
    ),
    "efron1979": Citation(
        "Efron 1979",
        "Efron, B. (1979). Bootstrap methods: another look at the jackknife. Annals of "
        "Statistics, 7, 1-26.",
    ),
    "escofier1994": Citation(
        "Escofier and Pagès 1994",
        "Escofier, B. and Pagès, J. (1994). Multiple factor analysis (AFMULT package). "
        "Computational Statistics & Data Analysis, 18, 121-140.",
    ),
    "fisher1936": Citation(
        "Fisher 1936",
        "Fisher, R. A. (1936). The use of multiple measurements in taxonomic problems. Annals of "
        "Eugenics, 7, 179-188.",
    ),
    "freedman1983": Citation(
        "Freedman and Lane 1983",
        "Freedman, D. and Lane, D. (1983). A nonstochastic interpretation of reported "
        "significance levels. Journal of Business & Economic Statistics, 1, 292-298.",
    ),
    "gabriel1971": Citation(
        "Gabriel 1971",
        "Gabriel, K. R. (1971). The biplot graphic display of matrices with application to "
        "principal component analysis. Biometrika, 58, 453-467.",
    ),
    "gower1966": Citation(
        "Gower 1966",
        "Gower, J. C. (1966). Some distance properties of latent root and vector methods used in "
        "multivariate analysis. Biometrika, 53, 325-338.",
    ),
    "gower1971": Citation(
        "Gower 1971",
        "Gower, J. C. (1971). A general coefficient of similarity and some of its properties. "
        "Biometrics, 27, 857-871.",
    ),
    "greenacre1984": Citation(
        "Greenacre 1984",
        "Greenacre, M. J. (1984). Theory and Applications of Correspondence Analysis. Academic "
        "Press.",
    ),
    "greenacre2017": Citation(
        "Greenacre 2017",
        "Greenacre, M. (2017). Correspondence Analysis in Practice, 3rd edition. Chapman & "
        "Hall/CRC.",
    ),
    "greenacre2009": Citation(
        "Greenacre and Lewi 2009",
        "Greenacre, M. and Lewi, P. (2009). Distributional equivalence and subcompositional "
        "coherence in the analysis of compositional data, contingency tables and ratio-scale "
        "measurements. Journal of Classification, 26, 29-54.",
    ),
    "hendrickson1964": Citation(
        "Hendrickson and White 1964",
        "Hendrickson, A. E. and White, P. O. (1964). Promax: a quick method for rotation to "
        "oblique simple structure. British Journal of Statistical Psychology, 17, 65-70.",
    ),
    "hill1974": Citation(
        "Hill 1974",
        "Hill, M. O. (1974). Correspondence analysis: a neglected multivariate method. Applied "
        "Statistics, 23, 340-354.",
    ),
    "hill1980": Citation(
        "Hill and Gauch 1980",
        "Hill, M. O. and Gauch, H. G. (1980). Detrended correspondence analysis: an improved "
        "ordination technique. Vegetatio, 42, 47-58.",
    ),
    "holm1979": Citation(
        "Holm 1979",
        "Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian "
        "Journal of Statistics, 6, 65-70.",
    ),
    "horn1966": Citation(
        "Horn 1966",
        "Horn, H. S. (1966). Measurement of “overlap” in comparative ecological studies. American"
        " Naturalist, 100, 419-424.",
    ),
    "hotelling1933": Citation(
        "Hotelling 1933",
        "Hotelling, H. (1933). Analysis of a complex of statistical variables into principal "
        "components. Journal of Educational Psychology, 24, 417-441.",
    ),
    "hotelling1936": Citation(
        "Hotelling 1936",
        "Hotelling, H. (1936). Relations between two sets of variates. Biometrika, 28, 321-377.",
    ),
    "jaccard1912": Citation(
        "Jaccard 1912",
        "Jaccard, P. (1912). The distribution of the flora in the alpine zone. New Phytologist, "
        "11, 37-50.",
    ),
    "jacoby2014": Citation(
        "Jacoby and Armstrong 2014",
        "Jacoby, W. G. and Armstrong, D. A. (2014). Bootstrap confidence regions for "
        "multidimensional scaling solutions. American Journal of Political Science, 58, 264-278.",
    ),
    "jennrich1966": Citation(
        "Jennrich and Sampson 1966",
        "Jennrich, R. I. and Sampson, P. F. (1966). Rotation for simple loadings. Psychometrika, "
        "31, 313-323.",
    ),
    "joreskog1967": Citation(
        "Jöreskog 1967",
        "Jöreskog, K. G. (1967). Some contributions to maximum likelihood factor analysis. "
        "Psychometrika, 32, 443-482.",
    ),
    "kaiser1958": Citation(
        "Kaiser 1958",
        "Kaiser, H. F. (1958). The varimax criterion for analytic rotation in factor analysis. "
        "Psychometrika, 23, 187-200.",
    ),
    "kendall1938": Citation(
        "Kendall 1938",
        "Kendall, M. G. (1938). A new measure of rank correlation. Biometrika, 30, 81-93.",
    ),
    "kruskal1964": Citation(
        "Kruskal 1964",
        "Kruskal, J. B. (1964). Multidimensional scaling by optimizing goodness of fit to a "
        "nonmetric hypothesis. Psychometrika, 29, 1-27.",
    ),
    "lance1967": Citation(
        "Lance and Williams 1967",
        "Lance, G. N. and Williams, W. T. (1967). Mixed-data classificatory programs I. "
        "Agglomerative systems. Australian Computer Journal, 1, 15-20.",
    ),
    "legendre1999": Citation(
        "Legendre and Anderson 1999",
        "Legendre, P. and Anderson, M. J. (1999). Distance-based redundancy analysis: testing "
        "multispecies responses in multifactorial ecological experiments. Ecological Monographs, "
        "69, 1-24.",
    ),
    "legendre2001": Citation(
        "Legendre and Gallagher 2001",
        "Legendre, P. and Gallagher, E. D. (2001). Ecologically meaningful transformations for "
        "ordination of species data. Oecologia, 129, 271-280.",
    ),
    "legendre2012": Citation(
        "Legendre and Legendre 2012",
        "Legendre, P. and Legendre, L. (2012). Numerical Ecology, 3rd English edition. Elsevier.",
    ),
    "legendre2011": Citation(
        "Legendre et al. 2011",
        "Legendre, P., Oksanen, J. and ter Braak, C. J. F. (2011). Testing the significance of "
        "canonical axes in redundancy analysis. Methods in Ecology and Evolution, 2, 269-277.",
    ),
    "lin1991": Citation(
        "Lin 1991",
        "Lin, J. (1991). Divergence measures based on the Shannon entropy. IEEE Transactions on "
        "Information Theory, 37, 145-151.",
    ),
    "lingoes1971": Citation(
        "Lingoes 1971",
        "Lingoes, J. C. (1971). Some boundary conditions for a monotone analysis of symmetric "
        "matrices. Psychometrika, 36, 195-203.",
    ),
    "lozupone2005": Citation(
        "Lozupone and Knight 2005",
        "Lozupone, C. and Knight, R. (2005). UniFrac: a new phylogenetic method for comparing "
        "microbial communities. Applied and Environmental Microbiology, 71, 8228-8235.",
    ),
    "lozupone2007": Citation(
        "Lozupone et al. 2007",
        "Lozupone, C. A., Hamady, M., Kelley, S. T. and Knight, R. (2007). Quantitative and "
        "qualitative β diversity measures lead to different insights into factors that structure "
        "microbial communities. Applied and Environmental Microbiology, 73, 1576-1585.",
    ),
    "mahalanobis1936": Citation(
        "Mahalanobis 1936",
        "Mahalanobis, P. C. (1936). On the generalised distance in statistics. Proceedings of the"
        " National Institute of Sciences of India, 2, 49-55.",
    ),
    "mantel1967": Citation(
        "Mantel 1967",
        "Mantel, N. (1967). The detection of disease clustering and a generalized regression "
        "approach. Cancer Research, 27, 209-220.",
    ),
    "martino2019": Citation(
        "Martino et al. 2019",
        "Martino, C., Morton, J. T., Marotz, C. A., Thompson, L. R., Tripathi, A., Knight, R. and"
        " Zengler, K. (2019). A novel sparse compositional technique reveals microbial "
        "perturbations. mSystems, 4, e00016-19.",
    ),
    "mcardle2001": Citation(
        "McArdle and Anderson 2001",
        "McArdle, B. H. and Anderson, M. J. (2001). Fitting multivariate models to community "
        "data: a comment on distance-based redundancy analysis. Ecology, 82, 290-297.",
    ),
    "neuhaus1954": Citation(
        "Neuhaus and Wrigley 1954",
        "Neuhaus, J. O. and Wrigley, C. (1954). The quartimax method: an analytic approach to "
        "orthogonal simple structure. British Journal of Statistical Psychology, 7, 81-91.",
    ),
    "pages2004": Citation(
        "Pagès 2004",
        "Pagès, J. (2004). Analyse factorielle de données mixtes. Revue de Statistique Appliquée,"
        " 52(4), 93-111.",
    ),
    "pearson1901": Citation(
        "Pearson 1901",
        "Pearson, K. (1901). On lines and planes of closest fit to systems of points in space. "
        "Philosophical Magazine, 2, 559-572.",
    ),
    "peresneto2006": Citation(
        "Peres-Neto et al. 2006",
        "Peres-Neto, P. R., Legendre, P., Dray, S. and Borcard, D. (2006). Variation partitioning"
        " of species data matrices: estimation and comparison of fractions. Ecology, 87, "
        "2614-2625.",
    ),
    "peresneto2001": Citation(
        "Peres-Neto and Jackson 2001",
        "Peres-Neto, P. R. and Jackson, D. A. (2001). How well do multivariate data sets match? "
        "The advantages of a Procrustean superimposition approach over the Mantel test. "
        "Oecologia, 129, 169-178.",
    ),
    "phipson2010": Citation(
        "Phipson and Smyth 2010",
        "Phipson, B. and Smyth, G. K. (2010). Permutation p-values should never be zero: "
        "calculating exact p-values when permutations are randomly drawn. Statistical "
        "Applications in Genetics and Molecular Biology, 9, article 39.",
    ),
    "rao1948": Citation(
        "Rao 1948",
        "Rao, C. R. (1948). The utilization of multiple measurements in problems of biological "
        "classification. Journal of the Royal Statistical Society B, 10, 159-203.",
    ),
    "rao1964": Citation(
        "Rao 1964",
        "Rao, C. R. (1964). The use and interpretation of principal component analysis in applied"
        " research. Sankhyā A, 26, 329-358.",
    ),
    "schonemann1970": Citation(
        "Schönemann and Carroll 1970",
        "Schönemann, P. H. and Carroll, R. M. (1970). Fitting one matrix to another under choice "
        "of a central dilation and a rigid motion. Psychometrika, 35, 245-255.",
    ),
    "spearman1904": Citation(
        "Spearman 1904",
        "Spearman, C. (1904). The proof and measurement of association between two things. "
        "American Journal of Psychology, 15, 72-101.",
    ),
    "terbraak1986": Citation(
        "ter Braak 1986",
        "ter Braak, C. J. F. (1986). Canonical correspondence analysis: a new eigenvector "
        "technique for multivariate direct gradient analysis. Ecology, 67, 1167-1179.",
    ),
    "torgerson1952": Citation(
        "Torgerson 1952",
        "Torgerson, W. S. (1952). Multidimensional scaling: I. Theory and method. Psychometrika, "
        "17, 401-419.",
    ),
    "vandermaaten2008": Citation(
        "van der Maaten and Hinton 2008",
        "van der Maaten, L. and Hinton, G. (2008). Visualizing data using t-SNE. Journal of "
        "Machine Learning Research, 9, 2579-2605.",
    ),
}

# Each table below maps a name, as users write it, to the keys in CITATIONS to cite for it.
OF_FUNCTION: dict[str, tuple[str, ...]] = {
    "ca": ("hill1974", "greenacre1984"),
    "cancor": ("hotelling1936",),
    "select_constraints": ("blanchet2008",),
    "cca": ("terbraak1986",),
    "cmds": ("torgerson1952", "gower1966"),
    "pcoa": ("torgerson1952", "gower1966"),
    "dbrda": ("legendre1999", "mcardle2001"),
    "dca": ("hill1980",),
    "eigen": ("hotelling1933",),
    "fa": ("joreskog1967",),
    "famd": ("pages2004",),
    "indscal": ("carroll1970",),
    "lda": ("fisher1936", "rao1948"),
    "lra": ("aitchison2002", "greenacre2009"),
    "mca": ("greenacre2017",),
    "mfa": ("escofier1994",),
    "nmds": ("kruskal1964",),
    "pca": ("pearson1901", "hotelling1933"),
    "rda": ("rao1964",),
    "smacof": ("deleeuw1977",),
    "svd": ("eckart1936",),
    "tsne": ("vandermaaten2008",),
    "unfold": ("coombs1950", "busing2005"),
    "anosim": ("clarke1993",),
    "anova": ("freedman1983", "legendre2011"),
    "biplot": ("gabriel1971",),
    "bootstrap": ("efron1979", "jacoby2014"),
    "jackknife": ("deleeuw1986",),
    "mantel": ("mantel1967",),
    "neighbor_match": ("anselin2020",),
    "permanova": ("anderson2001", "mcardle2001"),
    "permdisp": ("anderson2006",),
    "permutation_test": ("phipson2010",),
    "procrustes": ("schonemann1970", "peresneto2001"),
    "stress_ellipses": ("deleeuw2017",),
    "varpart": ("peresneto2006",),
}
OF_METRIC: dict[str, tuple[str, ...]] = {
    "aitchison": ("aitchison1982",),
    "bray": ("bray1957",),
    "braycurtis": ("bray1957",),
    "canberra": ("lance1967",),
    "mean_canberra": ("lance1967",),
    "chisq": ("legendre2001",),
    "hellinger": ("legendre2001",),
    "chord": ("legendre2001",),
    "dice": ("dice1945",),
    "sorensen": ("dice1945",),
    "gower": ("gower1971",),
    "horn": ("horn1966",),
    "jaccard": ("jaccard1912",),
    "jensenshannon": ("lin1991",),
    "kendall": ("kendall1938",),
    "kulczynski": ("legendre2012",),
    "ruzicka": ("legendre2012",),
    "mahalanobis": ("mahalanobis1936",),
    "robust_aitchison": ("martino2019",),
    "spearman": ("spearman1904",),
    "unweighted_unifrac": ("lozupone2005",),
    "weighted_unifrac": ("lozupone2007",),
    "weighted_normalized_unifrac": ("lozupone2007",),
}
OF_TRANSFORM: dict[str, tuple[str, ...]] = {
    "chord": ("legendre2001",),
    "hellinger": ("legendre2001",),
    "clr": ("aitchison1982",),
    "rclr": ("martino2019",),
    "wisconsin": ("bray1957",),
}
OF_ROTATION: dict[str, tuple[str, ...]] = {
    "oblimin": ("jennrich1966",),
    "promax": ("hendrickson1964",),
    "quartimax": ("neuhaus1954",),
    "varimax": ("kaiser1958",),
}
OF_CORRECTION: dict[str, tuple[str, ...]] = {
    "cailliez": ("cailliez1983",),
    "lingoes": ("lingoes1971",),
}
