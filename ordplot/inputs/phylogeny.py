"""A phylogeny as arrays, and how much of each sample descends from each branch.

Tips are numbered from left to right, so that those below a branch are one range of numbers.
"""

import os
from collections import defaultdict
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, warn
from ordplot.numerics.arrays import Array, require_memory
from ordplot.remedies import OptionName

TREE_ARRAYS = ("tips", "starts", "stops", "lengths")


def read_tree(tree: Any, taxa: pd.Index) -> dict[str, Array]:
    """Each taxon's tip, and the range of tips and the length of each branch that leads to any."""
    root = _root(tree)
    names: list[str] = []
    spans: dict[int, tuple[int, int]] = {}
    lengths = []
    for node in root.postorder(include_self=True):
        start = spans[id(node.children[0])][0] if node.children else len(names)
        if not node.children:
            names.append(str(node.name))
        spans[id(node)] = start, len(names)
        lengths.append((node.length or 0) if node is root else node.length)
    tips, (starts, stops) = _tips_of(taxa, names), np.array(list(spans.values())).T
    used = np.searchsorted(np.sort(tips), stops) > np.searchsorted(np.sort(tips), starts)
    length = np.array(lengths, dtype=float)[used]
    if (bad := ~np.isfinite(length) | (length < 0)).any() or not length.any():
        fault = f"it is missing or negative for {bad.sum():,}" if bad.any() else "all are zero"
        raise InputError(
            f"UniFrac needs each branch's length, and {fault}. Give a tree with branch lengths."
        )
    if len(root.children) > 2:
        warn(
            f"The tree's root has {len(root.children)} branches, as an unrooted tree's does. It is "
            "taken as the root. If it is not, root the tree, as with TreeNode.root_at_midpoint."
        )
    return dict(zip(TREE_ARRAYS, (tips, starts[used], stops[used], length), strict=True))


def below_branches(x: Array, tips: Array, starts: Array, stops: Array) -> Array:
    """Each row's sum over the taxa that descend from each branch."""
    job = f"UniFrac of {len(x):,} rows on {len(starts):,} branches"
    require_memory(32.0 * len(x) * len(starts), job, "Leave out the rarest taxa.")
    order = np.argsort(tips)
    running = np.pad(np.cumsum(x[:, order], axis=1), ((0, 0), (1, 0)))
    first, last = np.searchsorted(tips[order], [starts, stops])
    return running[:, last] - running[:, first]


def _root(tree: Any) -> Any:
    """Get a tree's root as a scikit-bio node, from a node, a Newick file or Newick text."""
    try:
        from skbio import TreeNode
        from skbio.io import NewickFormatError
    except ImportError:
        raise ImportError('UniFrac needs scikit-bio: pip install "ordplot[unifrac]".') from None
    if isinstance(tree, TreeNode):
        return tree
    if not isinstance(tree, str | os.PathLike):
        raise InputError(
            OptionName("tree"),
            f" must be a Newick file's path, its text or a TreeNode, not {type(tree).__name__}.",
        )
    text = str(tree).strip()
    if not text.startswith(("(", "[")) or os.path.isfile(tree):
        try:
            text = Path(tree).expanduser().read_text(encoding="utf-8-sig")
        except (OSError, ValueError) as error:
            raise InputError(f"The tree cannot be read: {error}. Give a Newick file.") from None
    try:
        return TreeNode.read(StringIO(text), "newick", convert_underscores=False, verify=False)
    except (NewickFormatError, ValueError) as error:
        raise InputError(f"The tree is not in Newick format. {error}") from None


def _tips_of(taxa: pd.Index, names: list[str]) -> Array:
    """The number of each taxon's tip.

    Newick writes a space as an underscore, and scikit-bio's reader turns underscores into spaces.
    So a taxon that has no tip of exactly its name takes the tip that differs only in that way.
    """
    exact, alike = defaultdict(list), defaultdict(list)
    for tip, name in enumerate(names):
        exact[name].append(tip)
        alike[name.replace(" ", "_")].append(tip)
    matches = {
        taxon: exact.get(taxon) or alike.get(taxon.replace(" ", "_"), [])
        for taxon in map(str, taxa)
    }
    absent = [taxon for taxon, tips in matches.items() if not tips]
    if absent:
        raise InputError(
            f"The tree has no tip for {listing(absent)}. Its tips are {listing(names, 3)}. Leave "
            "those columns out, or transpose the table if its rows are the taxa."
        )
    repeated = [taxon for taxon, tips in matches.items() if len(tips) > 1]
    if repeated:
        raise InputError(f"The tree has several tips named {listing(repeated)}. Rename them.")
    tip_of = pd.Series({taxon: tips[0] for taxon, tips in matches.items()})
    sharing = list(tip_of.index[tip_of.duplicated(keep=False)])
    if sharing:
        raise InputError(
            f"The columns {listing(sharing)} differ only in spaces and underscores, and match the "
            "same tip of the tree. Add them together, or give each a tip of its own."
        )
    return np.array([matches[str(taxon)][0] for taxon in taxa])
