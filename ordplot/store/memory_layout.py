"""Recording how a view of an array lies in memory, and restoring it.

NumPy and BLAS add numbers up in the order in which they lie, so the layout decides how sums round.
An iterative fit can turn that rounding into a different map. A fit that was read back must
therefore have its arrays laid out as the original had.
"""

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.store.limits import check_unpacked, damaged

# For each axis, outermost first: its number, whether it runs backwards, and whether it has gaps.
MemoryLayout = list[tuple[int, bool, bool]]


def layout_of(array: Array) -> MemoryLayout | None:
    """Describe an array's layout, or give None for the two that a .npy file records itself."""
    if array.flags.c_contiguous or array.flags.f_contiguous:
        return None
    innermost_first = sorted(range(array.ndim), key=lambda axis: abs(array.strides[axis]))
    layout: MemoryLayout = []
    stride_without_gaps = array.itemsize
    for axis in innermost_first:
        stride = array.strides[axis]
        runs_backwards = stride < 0
        has_gaps = abs(stride) != stride_without_gaps
        layout.insert(0, (axis, runs_backwards, has_gaps))
        stride_without_gaps = abs(stride) * array.shape[axis]
    return layout


def laid_out(array: Array, layout: MemoryLayout) -> Array:
    """Copy an array into a layout, so that NumPy walks through it as it did the original."""
    if sorted(axis for axis, _, _ in layout) != list(range(array.ndim)):
        raise damaged("an array's layout does not suit its shape")

    strides = [0] * array.ndim
    n_cells = 1  # That the axes so far take up, with their gaps.
    for axis, _, has_gaps in reversed(layout):
        if has_gaps:
            n_cells += 1  # Only the presence of a gap matters, and not its size.
        strides[axis] = n_cells * array.itemsize
        n_cells *= array.shape[axis]
    check_unpacked(n_cells * array.itemsize)

    memory = np.zeros(n_cells, array.dtype)
    copy: Array = np.ndarray(array.shape, array.dtype, buffer=memory, strides=strides)
    backward_axes = tuple(axis for axis, runs_backwards, _ in layout if runs_backwards)
    copy = np.flip(copy, backward_axes)
    copy[...] = array
    return copy
