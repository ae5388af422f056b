"""Drums, with and without a rod, held to the verifier and to the plain simulator."""

import random
from itertools import product

import pytest
import reference
from helpers import spec_of

import psynth
from psynth.builders.counters.codes import drum_for
from psynth.builders.counters.demands import Demand
from psynth.builders.counters.drums import Drum, tiled
from psynth.builders.counters.mechanisms import Mechanism, Slot
from psynth.builders.counters.schedules import steps_in, trains
from psynth.builders.counters.tracks import packed_tracks
from psynth.builders.counters.turning import ClockTurn
from psynth.verifier.checks import passes

CLOCKS = ["dlur", "lurd", "urdl", "rdlu", "drul", "ruld", "uldr", "ldru"]
SEGMENTS = [
    "1111110",
    "0110000",
    "1101101",
    "1111001",
    "0110011",
    "1011011",
    "1011111",
    "1110000",
    "1111111",
    "1111011",
]


def counter(**keys):
    return spec_of(kind="counter", particles=[0, 100_000], sliders=[0, 100_000], **keys)


@pytest.mark.parametrize("clock", CLOCKS)
def test_any_pattern_has_a_drum(clock):
    rng = random.Random(clock)
    for _ in range(12):
        cells, hold = rng.randint(1, 4), rng.choice([1, 1, 2, 12, 30])
        middle = ("".join(rng.choices("01", k=cells)) for _ in range(rng.randint(0, 7)))
        words = [word for word in ("1" * cells, *middle, "0" * cells) for _ in range(hold)] + ["0" * cells] * hold * 7
        start = rng.randrange(len(words))
        spec = counter(
            period=len(words), readout=words[start:] + words[:start], clock=clock, cycles=rng.choice([1, 1, 2, 3])
        )
        assert passes(drum_for(Demand.of(spec), spec).design, spec), spec.document


@pytest.mark.parametrize("clock", ["dlur", "ruld"])
def test_a_rod_lets_a_drum_step_just_when_its_schedule_says(clock):
    rng = random.Random(1)
    for turn, schedule in product(
        (t for t in ClockTurn.all_to(clock) if not t.is_transposed), ("01", "0110100", "1".rjust(48, "0"))
    ):
        for train in trains(schedule):
            items = rng.randint(5, 8)
            drum = Drum(items, 2, 2, True, rng.random() < 0.5, rng.choice([None, 3]))
            marks = {Slot(item, along, 1): "01"[item == 2] for item in range(items) for along in (0, 1)}
            design = Mechanism(drum, turn, train, rng.choice([0, 1, 4])).workspace(marks, [Slot(1, 0, 1)], 1)
            for cycle, shown in zip(range(2 * len(schedule) + 2 * items), reference.readouts(design)):
                assert shown == ".#"[(1 + steps_in(schedule, cycle)) % items == 2], (train, drum)


def test_a_row_is_tiled_exactly_when_some_choice_can_be():
    for marks in map("".join, product("01?", repeat=5)):
        choices = map("".join, product(*(mark.replace("?", "01") for mark in marks)))
        assert tiled(marks) in ([row for row in choices if "0" not in row.replace("00", "")] or [None])


def test_tracks_are_laid_so_that_every_row_can_be_tiled():
    rng = random.Random(2)
    for _ in range(20):
        tracks = ["".join(rng.choices("01", k=9)) for _ in range(rng.randint(1, 5))]
        columns = packed_tracks(tracks)
        assert sorted(column.track for column in columns if column) == list(range(len(tracks)))
        assert all(
            tiled("".join(tracks[c.track][(row + c.shift) % 9] if c else "?" for c in columns)) for row in range(9)
        )


@pytest.mark.parametrize(
    ("period", "readout", "area"),
    [
        (13, "binary", 126),
        (23, "gray", 224),
        (20, "one-hot", 84),
        (10, SEGMENTS, 162),
        (100, "binary", 700),
        (1000, "binary", 3000),
    ],
)
def test_first_designs_are_small(period, readout, area):
    spec = {"kind": "counter", "period": period, "readout": readout}
    assert psynth.search(spec, psynth.Options(auto=True, time_limit=0)).workspace.area <= area
