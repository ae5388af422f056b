"""Where along its level each cell would like to stand, and which copy of a rail feeds which port."""

import random
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from psynth.circuits.schedule import Binding

# A cell's level, its place in that level, and one of its ports.
End = tuple[int, int, str]
_SWEEPS = 40


class Ordering(NamedTuple):
    """The order of the cells within each level.

    `places` run from 0 to 1. `rails` join each level's outputs to the next one's inputs; the others go to waste.
    """

    places: list[list[float]]
    rails: list[tuple[End, End]]


def ordered(levels: Sequence[Sequence[Binding]], rng: random.Random) -> Ordering:
    """Each cell goes to the mean place of its neighbours and each level is spread out again, over and over."""
    widths = [np.array([max(len(cell.inputs), len(cell.outputs)) for cell in level], float) for level in levels]
    widest = max(width.sum() for width in widths)
    places = [_spread(np.array([rng.random() for _ in level]), width, widest) for level, width in zip(levels, widths)]
    best, least = Ordering([], []), np.inf
    for sweep in range(_SWEEPS):
        rails = [_matched(levels, places, number) for number in range(len(levels) - 1)]
        pairs = [np.array([(a[1], b[1]) for a, b in band], int).reshape(-1, 2).T for band in rails]
        length = sum(abs(places[n][upper] - places[n + 1][lower]).sum() for n, (upper, lower) in enumerate(pairs))
        if length < least:
            best, least = Ordering([place.tolist() for place in places], [r for band in rails for r in band]), length
        down = sweep % 2
        for n in range(len(levels)) if down else reversed(range(len(levels))):
            total, weight = 1e-3 * places[n], np.full(len(places[n]), 1e-3)
            # Early sweeps look only back the way they came, which carries an order through all the levels at once.
            ahead = min(1.0, 2 * sweep / _SWEEPS)
            for band, side, share in ((n - 1, 1, 1.0 if down else ahead), (n, 0, ahead if down else 1.0)):
                if 0 <= band < len(pairs):
                    np.add.at(total, pairs[band][side], share * places[band + 1 - side][pairs[band][1 - side]])
                    np.add.at(weight, pairs[band][side], share)
            places[n] = _spread(total / weight, widths[n], widest)
    return best


def _spread(wishes: np.ndarray, widths: np.ndarray, widest: float) -> np.ndarray:
    """Places in the order of the wishes, and as near them as leaves each its width."""
    order = np.argsort(wishes, kind="stable")
    packed = (np.cumsum(widths[order]) - widths[order] / 2) / widest
    shifts = np.clip(wishes[order] - packed, 0, 1 - widths.sum() / widest)
    places = np.empty(len(wishes))
    places[order] = packed + (np.maximum.accumulate(shifts) + np.minimum.accumulate(shifts[::-1])[::-1]) / 2
    return places


def _matched(levels: Sequence[Sequence[Binding]], places: Sequence[np.ndarray], upper: int) -> list[tuple[End, End]]:
    """Copies of a rail are matched to its readers from left to right. Where there are too many, the furthest go."""
    made, read = (defaultdict[int, list[tuple[float, End]]](list) for _ in range(2))
    for found, number, side in ((made, upper, 1), (read, upper + 1, 0)):
        where = places[number].tolist()
        for index in np.argsort(places[number], kind="stable").tolist():
            for port, net in levels[number][index][side].items():
                found[net].append((where[index], (number, index, port)))
    rails = []
    for net, readers in read.items():
        copies = made[net]
        if len(copies) > len(readers):
            left, kept = list(copies), []
            for place, _ in readers:
                kept.append(min(left, key=lambda copy: abs(copy[0] - place)))
                left.remove(kept[-1])
            copies = sorted(kept)
        rails += [(copy, reader) for (_, copy), (_, reader) in zip(copies, readers, strict=True)]
    return rails
