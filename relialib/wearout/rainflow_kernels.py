"""The compiled loops of rainflow counting. Read `rainflow.py` first; `tests/references.py` has a plain, slow version.

The rules (ASTM E1049, 5.4.4)
    1. Only *reversals* matter: the peaks, the valleys and both ends. A plateau counts at its last sample.
    2. Take three reversals in a row, A, B and C. If C reaches or passes the level of A, then A and B are a cycle. Both
       are removed, and the rule is tried again on what is left. In 0, 5, 2, 6 the 6 passes the 5, and closes (5, 2).
    3. If A is the record's starting point, A to B is only half a cycle, and B becomes the starting point.
    4. The reversals that no cycle removes are the *residue*, which `residue.py` counts.

What the functions share
    `signal`     the temperatures [°C].
    `reversals`  indices into the signal.
    `stack`      the reversals that are still open, as a row of levels and a row of times [samples].
    `ends`       the place of the starting point in the stack, and the stack's height.
    `cycles`     the result, as rows of swing, minimum and heating time [samples]. `at` is its first free column.
    `rise`       whether the heating time is that of the rising branch, or else the time between the two reversals.
    `sign`       +1 at a peak and -1 at a valley, so that one comparison of `sign * level` serves for both.

Why some loops look odd
    On a noisy signal the processor guesses every other `if` wrong, which costs more than the work itself. So the loops
    that see most of the data have none. They always store a candidate, and then add a truth value (0 or 1) to the
    index, so that a rejected candidate is overwritten. Unsigned indices spare Numba its test for negative ones.

These functions call each other, so they share a file: Numba's cache does not notice a change in another.
"""

import numpy as np
from numpy.typing import NDArray

from relialib.base.compiled import kernel
from relialib.base.units import FloatArray, IntArray

Indices = NDArray[np.uint32]
ZERO, ONE, TWO = np.uint64(0), np.uint64(1), np.uint64(2)  # An unsigned index plus a plain 1 would not stay unsigned.
STRIDE = np.uint64(8)  # samples that `find_wide_reversals` passes over at once
NO_START = -1  # the starting point of a record that repeats, to which rule 3 never applies


@kernel
def count_block(
    signal: FloatArray,
    offset: int,
    stack: FloatArray,
    ends: IntArray,
    rise: bool,
    scratch: Indices,
    cycles: FloatArray,
    at: int,
) -> int:
    """Store the full cycles that a block of signal closes, and return the next free column.

    `offset` is the time of the block's first sample. `scratch` is working space, with three rows.
    """
    reversals, firsts, seconds = scratch[0], scratch[1], scratch[2]
    remaining = find_reversals(signal, reversals)
    # Quick passes take out the innermost cycles, while there are enough reversals to be worth a pass.
    while remaining > 32:
        pairs = remove_inner_pairs(signal, reversals[:remaining], firsts, seconds)
        measure_pairs(signal, firsts[:pairs], seconds[:pairs], rise, cycles, at)
        remaining -= 2 * pairs
        at += pairs
        if 8 * pairs < remaining:  # Deeply nested cycles come off one a pass; the stack takes them in linear time.
            break
    return push_reversals(signal, reversals[:remaining], offset, stack, ends, rise, cycles, at)


@kernel
def find_reversals(signal: FloatArray, reversals: Indices) -> int:
    """Apply rule 1: store the index of each peak and valley and of both ends, and return how many there are."""
    first, last = 0, len(signal) - 1
    while first < last and signal[first + 1] == signal[first]:
        first += 1

    # The signal turns where it rises on only one side of a sample. This loop compiles to vector instructions.
    before, here, after = signal[first:], signal[first + 1 : last], signal[first + 2 :]
    turns = np.empty(len(here), np.uint8)
    has_plateau = False
    for index in range(len(here)):
        turns[index] = (here[index] > before[index]) != (after[index] > here[index])
        has_plateau |= after[index] == here[index]

    # A plateau keeps the direction in which it was entered. That needs a slower loop, with a memory.
    if has_plateau:
        was_rising = here[0] > before[0]
        for index in range(len(here)):
            rising = (after[index] > here[index]) | ((after[index] >= here[index]) & was_rising)
            turns[index] = rising != was_rising
            was_rising = rising

    reversals[0] = first
    stored = np.uint64(first < last)  # A constant signal has only its last sample.
    for index in range(len(here)):
        reversals[stored] = first + 1 + index
        stored += np.uint64(turns[index])
    reversals[stored] = last
    return int(np.int64(stored)) + 1


@kernel
def push_reversals(
    signal: FloatArray,
    reversals: Indices,
    offset: int,
    stack: FloatArray,
    ends: IntArray,
    rise: bool,
    cycles: FloatArray,
    at: int,
) -> int:
    """Apply rules 2 and 3 to each reversal in turn, store the cycles that close, and return the next free column.

    A and B are the top of the stack, and C is the new reversal. Half cycles stay on the stack, below the starting
    point, and are counted with the residue.
    """
    levels, times = stack[0], stack[1]
    start, height = ends[0], ends[1]
    cursor = ZERO  # a sample on the way from the last reversal to this one
    for index in reversals:
        level = signal[index]
        # If the signal stays level or goes on in the same direction, the last block's end was no reversal after all.
        if height and (
            level == levels[height - 1]
            or (height > 1 and (level > levels[height - 1]) == (levels[height - 1] > levels[height - 2]))
        ):
            height -= 1
        sign = 1.0 if height and level > levels[height - 1] else -1.0
        while height - 2 >= max(start, 0) and sign * level >= sign * levels[height - 2]:  # C reaches A: rule 2.
            if height - 2 == start:  # Rule 3.
                start += 1
                break
            first, second = levels[height - 2], levels[height - 1]
            duration = times[height - 1] - times[height - 2]
            if rise and first > second:  # From A to B it cooled. It heats from B until it is back at the level of A.
                cursor = _first_reaching(signal, cursor, first)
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
def remove_inner_pairs(signal: FloatArray, reversals: Indices, firsts: Indices, seconds: Indices) -> int:
    """Move each pair of reversals that its two neighbours enclose to `firsts` and `seconds`, and return how many.

    These are cycles that rule 2 would close too, but finding them needs no stack. The other reversals close up in
    place. One pass takes about two thirds of a noisy signal.
    """
    # A window of four reversals slides along: before, first, second, after. A height is `sign * level`.
    sign = 1.0 if signal[reversals[1]] > signal[reversals[0]] else -1.0
    first, second = reversals[1], reversals[2]
    first_height, second_height = sign * signal[first], -sign * signal[second]
    before_stands_out = np.uint64(second_height < -sign * signal[reversals[0]])  # beyond `second`
    pairs = ZERO
    for position in range(np.uint64(3), np.uint64(len(reversals))):
        after = reversals[position]
        after_height = sign * signal[after]
        first_stands_out = np.uint64(after_height < first_height)  # beyond `after`
        firsts[pairs], seconds[pairs] = first, second
        pairs += before_stands_out & ~first_stands_out  # The pair stays listed only if both neighbours enclose it.
        reversals[position - TWO * pairs] = after

        first, second = second, after
        first_height, second_height = second_height, after_height
        before_stands_out = first_stands_out
        sign = -sign
    return int(np.int64(pairs))


@kernel
def measure_pairs(
    signal: FloatArray, firsts: Indices, seconds: Indices, rise: bool, cycles: FloatArray, at: int
) -> None:
    """Store the swing, minimum and heating time of pairs of reversals. This overwrites `firsts` and `seconds`."""
    swings, minima, durations = cycles[0, at:], cycles[1, at:], cycles[2, at:]
    falling = ZERO
    for pair in range(len(firsts)):
        begin, end = firsts[pair], seconds[pair]
        first, second = signal[begin], signal[end]
        swings[pair], minima[pair], durations[pair] = abs(first - second), min(first, second), np.int32(end - begin)
        # List the pairs that fall from a peak, each with its valley, in the room of the pairs already read.
        firsts[falling], seconds[falling] = pair, end
        falling += np.uint64(first > second)
    if rise:  # A falling pair heats from its valley until the signal is back at its peak.
        for listed in range(falling):
            column, valley = firsts[listed], np.uint64(seconds[listed])
            peak = signal[valley - np.uint64(np.int32(durations[column]))]
            durations[column] = np.int64(_first_reaching(signal, valley + ONE, peak) - valley)


@kernel
def _first_reaching(signal: FloatArray, index: np.uint64, level: float) -> np.uint64:
    """Return the first sample from `index` on that reaches a level, or the end of its plateau."""
    # Most searches end within two samples, so two steps are taken without a branch.
    index += np.uint64(signal[index] < level)
    index += np.uint64(signal[index] < level)
    while signal[index] < level:
        index += ONE
    while index + ONE < np.uint64(len(signal)) and signal[index + ONE] == signal[index]:
        index += ONE
    return index


# The rest serves MC-DP, which counts thousands of noisy copies of a profile. Most of their cycles are too narrow to
# do any damage, and it is much quicker never to list those.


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

    Nearly all cycles with a swing below `narrowest` [K] are left out. A signal that repeats has no residue.
    """
    wide = reversals[: find_wide_reversals(signal, narrowest, reversals)]
    ends = np.array([NO_START if repeat else 0, 0])
    if repeat:  # From the highest peak round to itself, every cycle closes.
        top = 0
        for place in range(len(wide)):
            top = place if signal[wide[place]] > signal[wide[top]] else top
        at = push_reversals(signal, wide[top:], 0, stack, ends, rise, cycles, at)
        at = push_reversals(signal, wide[: top + 1], len(signal), stack, ends, rise, cycles, at)
        return at, at
    at = push_reversals(signal, wide, 0, stack, ends, rise, cycles, at)
    for point in range(ends[1]):
        cycles[0, at + point], cycles[1, at + point], cycles[2, at + point] = stack[0, point], stack[1, point], 0.0
    return at, at + ends[1]


@kernel
def find_wide_reversals(signal: FloatArray, narrowest: float, reversals: Indices) -> int:
    """Do as `find_reversals`, but pass over cycles narrower than a swing [K]. The wider ones stay exactly as they are.

    This is a hysteresis filter: a peak counts only once the signal has fallen from it by `narrowest`, and a valley
    once it has risen by as much.
    """
    # The head, until the signal has moved that far, keeps all its reversals: they may set a wide cycle's heating time.
    head = 0
    lowest = highest = signal[0]
    while highest - lowest < narrowest and head < len(signal) - 1:
        head += 1
        lowest, highest = min(lowest, signal[head]), max(highest, signal[head])
    stored = find_reversals(signal[: head + 1], reversals) - 1  # The head's end is no reversal yet.
    if highest - lowest < narrowest:
        return stored + 1

    sign = 1.0 if signal[head] == highest else -1.0  # whether the next reversal is a peak
    furthest = sign * signal[head]  # the height of the best candidate for it
    index, end = np.uint64(head), np.uint64(len(signal))
    while index < end:
        if index + STRIDE <= end:
            lowest, highest = _stride_extremes(signal, index)
            beyond = max(furthest, sign * lowest, sign * highest)
            if beyond - min(sign * lowest, sign * highest) < narrowest:  # No wide cycle turns within this stride.
                furthest = beyond
                index += STRIDE
                continue
        for sample in range(index, min(index + STRIDE, end)):
            height = sign * signal[sample]
            furthest = furthest if furthest > height else height
            if furthest - height >= narrowest:  # The candidate is confirmed. Look for the opposite kind.
                reversals[stored] = _last_at_level(signal, np.uint64(sample), sign * furthest)
                stored += 1
                sign, furthest = -sign, -height
        index += STRIDE

    # The tail, from the last candidate on, keeps all its reversals for the same reason as the head.
    tail = _last_at_level(signal, end - ONE, sign * furthest)
    in_tail = find_reversals(signal[tail:], reversals[stored:])
    for place in range(stored, stored + in_tail):
        reversals[place] += tail
    return stored + in_tail


@kernel
def _stride_extremes(signal: FloatArray, index: np.uint64) -> tuple[float, float]:
    """Return the lowest and the highest of the `STRIDE` samples from `index` on."""
    lowest = highest = signal[index]
    for ahead in range(ONE, STRIDE):
        level = signal[index + ahead]
        lowest = level if level < lowest else lowest
        highest = level if level > highest else highest
    return lowest, highest


@kernel
def _last_at_level(signal: FloatArray, index: np.uint64, level: float) -> np.uint64:
    """Return the last sample up to `index` that has exactly this level."""
    while signal[index] != level:
        index -= ONE
    return index
