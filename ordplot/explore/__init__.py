"""The linked view: one page in which a selection in any panel lights up in all."""

from ordplot.explore.explorer import Explorer, explore

__all__ = ["Explorer", "explore"]
