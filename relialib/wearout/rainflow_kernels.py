"""The compiled loops of rainflow counting. `tests/references.py` has the same rules in plain Python.

On a noisy signal the processor guesses every other branch wrong, so the loops that see most of the data have
none: they always store, and advance by a truth value. Unsigned indices spare Numba its test for negative ones.
"""

import numpy as np
from numpy.typing import NDArray

from relialib.base.compiled import kernel
from relialib.base.units import FloatArray, IntArray

Indices = NDArray[np.uint32]
ZERO, ONE, TWO = np.uint64(0), np.uint64(1), np.uint64(2)
STRIDE = np.uint64(8)  # samples that are passed over at once


@kernel
def last_plateau_start(signal: FloatArray) -> int:
    """Return the first index from which the signal no longer changes."""
    start = len(signal) - 1
    while start > 0 and signal[start - 1] == signal[start]:
        start -= 1
    return start


@kernel
def find_reversals(signal: FloatArray, reversals: Indices) -> int:
    """Store the index of each peak and valley, and of both ends; return how many. A plateau is its last sample."""
    last, first = len(signal) - 1, 0
    while first < last and signal[first + 1] == signal[first]:
        first += 1
    before, here, after = signal[first:], signal[first + 1 : last], signal[first + 2 :]
    turns, has_plateau = np.empty(len(here), np.uint8), False
    for index in range(len(here)):  # This loop compiles to vector instructions; the next cannot.
        turns[index] = (here[index] > before[index]) != (after[index] > here[index])
        has_plateau |= after[index] == here[index]
    if has_plateau:
        was_rising = here[0] > before[0]
        for index in range(len(here)):
            rising = (after[index] > here[index]) | ((after[index] >= here[index]) & was_rising)
            turns[index], was_rising = rising != was_rising, rising
    reversals[0], found = first, np.uint64(first < last)
    for index in range(len(here)):
        reversals[found] = first + 1 + index
        found += np.uint64(turns[index])
    reversals[found] = last
    return int(np.int64(found)) + 1


@kernel
def find_wide_reversals(signal: FloatArray, narrowest: float, reversals: Indices) -> int:
    """Do as `find_reversals`, but pass over cycles narrower than a swing. The wider ones stay exactly as they are.

    Where most cycles are narrow, its one branch is seldom taken.
    """
    head, lowest, highest = 0, signal[0], signal[0]
    while highest - lowest < narrowest and head < len(signal) - 1:
        head += 1
        lowest, highest = min(lowest, signal[head]), max(highest, signal[head])
    # Until the signal has moved that far, its narrow half cycles may set the heating time of a wide one.
    found = find_reversals(signal[: head + 1], reversals) - 1
    sign = 1.0 if signal[head] == highest else -1.0
    furthest, end = sign * signal[head], np.uint64(len(signal))
    if highest - lowest < narrowest:
        return found + 1
    index = np.uint64(head)
    while index < end:
        if index + STRIDE <= end:
            lowest, highest = _extremes(signal, index)
            beyond = max(furthest, sign * lowest, sign * highest)
            if beyond - min(sign * lowest, sign * highest) < narrowest:  # No wide cycle turns here.
                furthest, index = beyond, index + STRIDE
                continue
        for near in range(index, min(index + STRIDE, end)):
            height = sign * signal[near]
            furthest = furthest if furthest > height else height
            if furthest - height >= narrowest:
                reversals[found] = _last_at(signal, np.uint64(near), sign * furthest)
                found, sign, furthest = found + 1, -sign, -height
        index += STRIDE
    # So may those after the last wide one.
    tail = _last_at(signal, end - ONE, sign * furthest)
    in_tail = find_reversals(signal[tail:], reversals[found:])
    for place in range(found, found + in_tail):
        reversals[place] += tail
    return found + in_tail


@kernel
def _extremes(signal: FloatArray, index: np.uint64) -> tuple[float, float]:
    """Return the lowest and the highest of a stride of samples."""
    lowest = highest = signal[index]
    for near in range(ONE, STRIDE):
        level = signal[index + near]
        lowest, highest = level if level < lowest else lowest, level if level > highest else highest
    return lowest, highest


@kernel
def _last_at(signal: FloatArray, index: np.uint64, level: float) -> np.uint64:
    while signal[index] != level:
        index -= ONE
    return index


@kernel
def peel(signal: FloatArray, reversals: Indices, firsts: Indices, seconds: Indices) -> int:
    """Move each pair of reversals that its two neighbours enclose to `firsts` and `seconds`; return how many.

    The rest close up in place. These are cycles that the stack would close too.
    One pass takes about two thirds of a noisy signal.
    """
    sign = 1.0 if signal[reversals[1]] > signal[reversals[0]] else -1.0  # Heights are levels with the valleys negated.
    first, second = reversals[1], reversals[2]
    first_height, second_height = sign * signal[first], -sign * signal[second]
    before_held = np.uint64(second_height < -sign * signal[reversals[0]])
    peeled = ZERO
    for position in range(np.uint64(3), np.uint64(len(reversals))):
        after = reversals[position]
        height = sign * signal[after]
        held = np.uint64(height < first_height)  # whether `first` still stands out beyond this point
        enclosed = before_held & ~held
        firsts[peeled], seconds[peeled] = first, second
        peeled += enclosed
        reversals[position - TWO * peeled] = after
        first, second, first_height, second_height = second, after, second_height, height
        sign, before_held = -sign, held
    return int(np.int64(peeled))


@kernel
def _reach(signal: FloatArray, index: np.uint64, level: float) -> np.uint64:
    """Return the first sample from `index` on that reaches a level, or the end of its plateau."""
    index += np.uint64(signal[index] < level)
    index += np.uint64(signal[index] < level)
    while signal[index] < level:
        index += ONE
    while index + ONE < np.uint64(len(signal)) and signal[index + ONE] == signal[index]:
        index += ONE
    return index


@kernel
def describe(signal: FloatArray, firsts: Indices, seconds: Indices, rise: bool, cycles: FloatArray, at: int) -> None:
    """Store the swing, minimum and heating time [samples] of pairs of reversals, from column `at` on."""
    swings, minima, durations = cycles[0, at:], cycles[1, at:], cycles[2, at:]
    falling = ZERO
    for pair in range(len(firsts)):
        begin, end = firsts[pair], seconds[pair]
        first, second = signal[begin], signal[end]
        swings[pair], minima[pair], durations[pair] = abs(first - second), min(first, second), np.int32(end - begin)
        # The pairs that begin at a peak are listed, with their valleys, in the room of those already read.
        firsts[falling], seconds[falling] = pair, end
        falling += np.uint64(first > second)
    for listed in range(falling if rise else ZERO):
        column, valley = firsts[listed], np.uint64(seconds[listed])
        peak = signal[valley - np.uint64(np.int32(durations[column]))]
        durations[column] = np.int64(_reach(signal, valley + ONE, peak) - valley)


@kernel
def push(
    signal: FloatArray,
    reversals: Indices,
    offset: int,
    stack: FloatArray,
    ends: IntArray,
    rise: bool,
    cycles: FloatArray,
    at: int,
) -> int:
    """Push reversals on the stack by ASTM E1049, 5.4.4, store the cycles that close, and return the next column.

    `stack` has a row of levels and a row of times, which count samples from `offset`. `ends` holds the index of the
    standard's starting point and the height of the stack. Points below the starting point are half cycles, and
    stay. A signal that begins at its highest peak and repeats has no starting point: -1.
    """
    levels, times = stack[0], stack[1]
    start, height, cursor = ends[0], ends[1], ZERO
    for index in reversals:
        level = signal[index]
        if height and (
            level == levels[height - 1]
            or (height > 1 and (level > levels[height - 1]) == (levels[height - 1] > levels[height - 2]))
        ):
            height -= 1  # The end of the last chunk was no reversal after all.
        sign = 1.0 if height and level > levels[height - 1] else -1.0
        while height - 2 >= max(start, 0) and sign * level >= sign * levels[height - 2]:
            if height - 2 == start:
                start += 1
                break
            first, second = levels[height - 2], levels[height - 1]
            duration = times[height - 1] - times[height - 2]
            if rise and first > second:
                cursor = _reach(signal, cursor, first)
                duration = offset + np.int64(cursor) - times[height - 1]
            cycles[0, at], cycles[1, at], cycles[2, at] = abs(first - second), min(first, second), duration
            at += 1
            height -= 2
        levels[height], times[height] = level, offset + index
        height += 1
        cursor = index + ONE
    ends[0], ends[1] = start, height
    return at


@kernel
def count(
    signal: FloatArray,
    offset: int,
    stack: FloatArray,
    ends: IntArray,
    rise: bool,
    scratch: Indices,
    cycles: FloatArray,
    at: int,
) -> int:
    """Store the full cycles that a stretch of signal closes, and return the next column. `scratch` has three rows."""
    reversals, firsts, seconds = scratch[0], scratch[1], scratch[2]
    left = find_reversals(signal, reversals)
    while left > 32:
        peeled = peel(signal, reversals[:left], firsts, seconds)
        describe(signal, firsts[:peeled], seconds[:peeled], rise, cycles, at)
        left, at = left - 2 * peeled, at + peeled
        if 8 * peeled < left:  # Deeply nested cycles come off one a pass; the stack takes them in linear time.
            break
    return push(signal, reversals[:left], offset, stack, ends, rise, cycles, at)


@kernel
def count_wide(
    signal: FloatArray,
    narrowest: float,
    repeat: bool,
    rise: bool,
    reversals: Indices,
    stack: FloatArray,
    cycles: FloatArray,
    at: int,
) -> tuple[int, int]:
    """Store a whole signal's full cycles, then the levels and times of its residue, and return where each ends.

    Nearly all cycles narrower than a swing are left out. A signal that repeats has no residue.
    """
    found = reversals[: find_wide_reversals(signal, narrowest, reversals)]
    top, ends = 0, np.array([-1 if repeat else 0, 0])
    for place in range(len(found) if repeat else 0):
        top = place if signal[found[place]] > signal[found[top]] else top
    at = push(signal, found[top:], 0, stack, ends, rise, cycles, at)
    if repeat:  # From the highest peak round to itself, every cycle closes.
        at = push(signal, found[: top + 1], len(signal), stack, ends, rise, cycles, at)
        return at, at
    for point in range(ends[1]):
        cycles[0, at + point], cycles[1, at + point], cycles[2, at + point] = stack[0, point], stack[1, point], 0.0
    return at, at + ends[1]


@kernel
def pair_off(levels: FloatArray) -> IntArray:
    """Return two rows of indices: the cycles of reversals that begin and end at their highest peak."""
    pairs = np.empty((2, len(levels) // 2), np.int64)
    waiting = np.empty(len(levels), np.int64)
    height = closed = 0
    for index in range(len(levels)):
        sign = -1.0 if index % 2 else 1.0
        while height >= 2 and sign * levels[index] >= sign * levels[waiting[height - 2]]:
            pairs[0, closed], pairs[1, closed] = waiting[height - 2], waiting[height - 1]
            closed, height = closed + 1, height - 2
        waiting[height] = index
        height += 1
    return pairs


@kernel
def keep(cycles: FloatArray, full: int, total: int, threshold: float, longest: float) -> tuple[int, int]:
    """Move the cycles within the limits to the front, and return where the full ones and all of them now end."""
    swings, minima, durations = cycles[0], cycles[1], cycles[2]
    kept = kept_full = ZERO
    for index in range(np.uint64(total)):
        swing, duration = swings[index], durations[index]
        swings[kept], minima[kept], durations[kept] = swing, minima[index], duration
        kept += np.uint64((swing >= threshold) & (duration < longest))
        kept_full = kept if index < full else kept_full
    return int(np.int64(kept_full)), int(np.int64(kept))
