"""Laying tracks side by side in a drum's rows. A *track* is a column of the rows, with a particle for each 1.

A 0 must be half of a slider, so two columns serve for any track. But a track may be read at any place, and so be
shifted until its 0s pair up with those of its neighbours, or miss them where they share a free column.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

_WORK = 1_500_000  # shifts tried in all, which takes under a second
_MOST_SHIFTS = 64  # of one track
_MOST_ALIKE = (
    16  # layouts kept for one set of tracks: 1 gives 1.3% more area for periods 17 to 40, and 64 gives 0.2% less
)


class Column(NamedTuple):
    """Row r has the track's mark number r + shift."""

    track: int
    shift: int


Columns = tuple[Column | None, ...]  # None is a free column
# Masks of the rows: those that can be tiled up to here, and those that can with half a slider sticking out.
_Edge = tuple[int, int]


def packed_tracks(tracks: Sequence[str]) -> Columns:
    """The fewest columns that a beam search finds. What can follow a layout depends only on its edge and its tracks."""
    count, rows = len(tracks), len(tracks[0])
    plain = tuple(column for track in range(count) for column in (Column(track, 0), None))
    width = _WORK // (count * count * min(rows, _MOST_SHIFTS) * (1 + rows // 500))
    if not width:
        return plain
    every_row, shifts = (1 << rows) - 1, [_shifts(track) for track in tracks]
    zeros = [track.count("0") for track in tracks]
    layouts: dict[frozenset[int], dict[_Edge, Columns]] = {frozenset(): {(every_row, 0): ()}}
    for _ in plain:
        longer = defaultdict[frozenset[int], dict[_Edge, Columns]](dict)
        for laid, edges in layouts.items():
            for (even, odd), columns in edges.items():
                longer[laid][every_row, even] = (*columns, None)
                for track in set(range(count)) - laid:
                    into = longer[laid | {track}]
                    for ones, column in shifts[track]:
                        if not ones & ~even:
                            into[ones | odd, even & ~ones] = (*columns, Column(track, column))
        for (even, _), columns in longer[frozenset(range(count))].items():
            if even == every_row:
                return columns
        sets = sorted((laid for laid in longer if longer[laid]), key=lambda laid: -sum(zeros[track] for track in laid))
        kept = min(_MOST_ALIKE, max(1, width // len(sets)))
        layouts = {laid: dict(sorted(longer[laid].items(), key=_stiffness)[:kept]) for laid in sets[:width]}
    return plain


def _stiffness(layout: tuple[_Edge, Columns]) -> int:
    (even, odd), _ = layout
    return -2 * even.bit_count() - odd.bit_count()


def _shifts(track: str) -> list[tuple[int, int]]:
    """The ways to shift a track: each is its 1s as a mask, and the shift that gives that.

    A long track has only some, both near and far.
    """
    period = (track * 2).index(track, 1)
    near = range(min(period, _MOST_SHIFTS // 2))
    chosen = range(period) if period <= _MOST_SHIFTS else sorted({*near, *(i * period // len(near) for i in near)})
    return [(int((track[shift:] + track[:shift])[::-1], 2), shift) for shift in chosen]
