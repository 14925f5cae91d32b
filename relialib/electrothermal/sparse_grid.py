"""A grid of several dimensions of which only the nodes that samples come near are ever listed."""

from collections.abc import Sequence

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.errors import InputError
from relialib.base.units import FloatArray, IntArray
from relialib.electrothermal.operating_points import Corners

BITS = 11  # of a node's key for each axis
SLOT_BITS = 19
MOST_NODES = 300_000  # that one profile may add
MOST_INHERITED = 100_000  # from earlier profiles; the hash table has room for both


class SparseGrid:
    """Numbers the nodes in the order in which they are first needed.

    Each cell is cut into simplices, so a sample lies between one more node than there are axes, and not two to their
    power. Interpolation between them is still continuous.
    """

    def __init__(self, axes: int) -> None:
        self._axes, self.size, self._limit = axes, 0, MOST_NODES
        self._slots = np.zeros(2**SLOT_BITS, np.int32)
        self._keys = np.empty(MOST_INHERITED + MOST_NODES + axes + 1, np.int64)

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
        self.size = _locate(tuple(positions), self._slots, self._keys, self.size, self._limit, *corners)
        if self.size > self._limit:
            raise InputError(
                f"The profile visits over {MOST_NODES:,} distinct operating points. Smooth its noisy channels with "
                "profile.average_to, or leave one out with --column CHANNEL=none."
            )
        return corners

    def positions(self, first: int) -> IntArray:
        """Return a row for each axis, with the positions of the nodes from this number on."""
        return np.asarray(self._keys[first : self.size] >> BITS * np.arange(self._axes)[:, None] & 2**BITS - 1)


@kernel
def _locate(
    positions: tuple[FloatArray, ...],
    slots: np.ndarray,
    keys: IntArray,
    size: int,
    limit: int,
    nodes: np.ndarray,
    weights: FloatArray,
) -> int:
    """Fill in the corners, and return the number of nodes. `slots` is a hash table of node numbers, counted from 1."""
    axes = len(positions)
    shares, strides = np.zeros(axes + 1), np.zeros(axes, np.int64)
    for sample in range(len(nodes)):
        key = 0
        for axis in range(axes):  # The path through the cell takes the axes in the order of their shares.
            position = min(max(positions[axis][sample], 0.0), 2.0**BITS - 2)
            below = int(position)
            share, stride = position - below, 1 << BITS * axis
            key += below * stride
            for place in range(axis):
                larger, held, held_stride = share > shares[place], shares[place], strides[place]
                shares[place], share = (share, held) if larger else (held, share)
                strides[place], stride = (stride, held_stride) if larger else (held_stride, stride)
            shares[axis], strides[axis] = share, stride
        left = 1.0
        for corner in range(axes + 1):
            slot = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(64 - SLOT_BITS)
            while slots[slot] and keys[slots[slot] - 1] != key:
                slot = (slot + np.uint64(1)) & np.uint64(2**SLOT_BITS - 1)
            if not slots[slot]:
                keys[size], slots[slot] = key, size + 1
                size += 1
            nodes[sample, corner], weights[sample, corner] = slots[slot] - 1, left - shares[corner]
            left = shares[corner]
            if left > 0:  # A corner without weight repeats the last, and so is never computed.
                key += strides[corner]
        if size > limit:
            break
    return size
