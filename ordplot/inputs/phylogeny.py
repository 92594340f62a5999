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
    """Read a tree into the arrays that `TREE_ARRAYS` names.

    ``tips`` numbers each taxon's tip. For each branch that leads to any of the taxa, ``starts``
    and ``stops`` give its range of tips, and ``lengths`` its length.
    """
    root = _root(tree)
    tip_names: list[str] = []
    spans: dict[int, tuple[int, int]] = {}
    all_lengths = []
    for node in root.postorder(include_self=True):
        if node.children:
            start, _ = spans[id(node.children[0])]
        else:
            start = len(tip_names)
            tip_names.append(str(node.name))
        spans[id(node)] = start, len(tip_names)
        # Only the root may lack a length.
        all_lengths.append((node.length or 0) if node is root else node.length)

    tips = _tips_of(taxa, tip_names)
    starts, stops = np.array(list(spans.values())).T
    sorted_tips = np.sort(tips)
    is_used = np.searchsorted(sorted_tips, stops) > np.searchsorted(sorted_tips, starts)
    lengths = np.array(all_lengths, dtype=float)[is_used]
    _require_lengths(lengths)
    if len(root.children) > 2:
        warn(
            f"The tree's root has {len(root.children)} branches, as an unrooted tree's does. It is "
            "taken as the root. If it is not, root the tree, as with TreeNode.root_at_midpoint."
        )
    return {"tips": tips, "starts": starts[is_used], "stops": stops[is_used], "lengths": lengths}


def _require_lengths(lengths: Array) -> None:
    """Refuse branch lengths that are missing, negative or all zero."""
    is_bad = ~np.isfinite(lengths) | (lengths < 0)
    if is_bad.any():
        fault = f"it is missing or negative for {is_bad.sum():,}"
    elif not lengths.any():
        fault = "all are zero"
    else:
        return
    raise InputError(
        f"UniFrac needs each branch's length, and {fault}. Give a tree with branch lengths."
    )


def below_branches(x: Array, tips: Array, starts: Array, stops: Array) -> Array:
    """Sum each row over the taxa that descend from each branch."""
    job = f"UniFrac of {len(x):,} rows on {len(starts):,} branches"
    require_memory(32.0 * len(x) * len(starts), job, "Leave out the rarest taxa.")
    # The sum over a range of tips is the difference of two running sums.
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
    """Find the number of each taxon's tip.

    Newick writes a space as an underscore, and scikit-bio's reader turns underscores into spaces.
    So a taxon that has no tip of exactly its name takes the tip that differs only in that way.
    """
    exact = defaultdict(list)
    alike = defaultdict(list)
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
