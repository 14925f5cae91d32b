"""A grid of several dimensions that lists only the nodes which samples come near."""

from collections.abc import Sequence

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import FloatArray, IntArray
from relialib.electrothermal.operating_points import Corners

BITS = 11  # A node's key is one integer, with this many bits for its position along each axis.
SLOT_BITS = 19  # The hash table, which finds a node's number from its key, has 2¹⁹ slots.
GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ / φ; multiplying by it spreads near keys over the slots
MOST_NODES = 300_000  # that one profile may add
MOST_INHERITED = 100_000  # from earlier profiles; the hash table has room for both


class SparseGrid:
    """Numbers the nodes of a grid in the order in which they are first needed.

    Each cell is cut into simplices, as a square is cut into two triangles. With n axes, a sample is then interpolated
    from n + 1 nodes in place of 2ⁿ, and the result is still continuous.
    """

    def __init__(self, axes: int) -> None:
        self.size = 0
        self._axes = axes
        self._limit = MOST_NODES
        self._slots = np.zeros(2**SLOT_BITS, np.int32)  # a node's number plus one, or zero in an empty slot
        self._keys = np.empty(MOST_INHERITED + MOST_NODES + axes + 1, np.int64)  # by the node's number

    def admit_profile(self) -> bool:
        """Let another profile add as many nodes as the first could. Return whether there is room for that."""
        if self.size > MOST_INHERITED:
            return False
        self._limit = self.size + MOST_NODES
        return True

    def locate(self, positions: Sequence[FloatArray]) -> Corners:
        """Return the corners around samples, from their positions along each axis in steps of the grid."""
        shape = (len(positions[0]), self._axes + 1)
        corners = Corners(np.empty(shape, np.int32), np.empty(shape))
        self.size = _locate(tuple(positions), self._slots, self._keys, self.size, self._limit, corners)
        if self.size > self._limit:
            raise InputError(
                f"The profile visits over {MOST_NODES:,} distinct operating points. Smooth its noisy channels with "
                f"profile.average_to, or leave one out with {option('columns', 'none', key='CHANNEL')}."
            )
        return corners

    def positions(self, first: int) -> IntArray:
        """Return a row for each axis, with the positions of the nodes from this number on."""
        shifts = BITS * np.arange(self._axes)[:, None]
        return np.asarray((self._keys[first : self.size] >> shifts) % 2**BITS)


@kernel
def _locate(
    positions: tuple[FloatArray, ...], slots: np.ndarray, keys: IntArray, size: int, limit: int, corners: Corners
) -> int:
    """Fill in the corners, and return the number of nodes. Stop once that is over the limit.

    A sample's simplex is a path from its cell's lowest corner to the highest. The path steps along one axis at a time,
    first along that on which the sample lies furthest into the cell. A corner's weight is the drop in that share.
    """
    nodes, weights = corners
    axes = len(positions)
    shares = np.zeros(axes + 1)  # how far the sample lies into its cell, in falling order
    strides = np.zeros(axes, np.int64)  # what a step along each of those axes adds to a key
    for sample in range(len(nodes)):
        key = 0
        for axis in range(axes):
            position = min(max(positions[axis][sample], 0.0), 2.0**BITS - 2)
            share = position - int(position)
            stride = 1 << (BITS * axis)
            key += int(position) * stride
            for place in range(axis):  # An insertion sort. It is faster without an `if` around the swaps.
                held, held_stride = shares[place], strides[place]
                is_larger = share > held
                shares[place], share = (share, held) if is_larger else (held, share)
                strides[place], stride = (stride, held_stride) if is_larger else (held_stride, stride)
            shares[axis], strides[axis] = share, stride
        weight_left = 1.0
        for corner in range(axes + 1):
            slot = (np.uint64(key) * GOLDEN_RATIO) >> np.uint64(64 - SLOT_BITS)
            while slots[slot] and keys[slots[slot] - 1] != key:  # Another node has this slot, so try the next.
                slot = (slot + np.uint64(1)) % np.uint64(2**SLOT_BITS)
            if not slots[slot]:
                keys[size] = key
                size += 1
                slots[slot] = size
            nodes[sample, corner] = slots[slot] - 1
            weights[sample, corner] = weight_left - shares[corner]
            weight_left = shares[corner]
            if weight_left > 0:  # A corner without weight repeats the last, and so is never computed.
                key += strides[corner]
        if size > limit:
            break
    return size
