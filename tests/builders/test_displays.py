"""Displays: what is built shows the drawings, the verifier holds to the windows, and pictures light them."""

import random
from dataclasses import replace
from itertools import islice

import pytest
import reference
from helpers import psynth as command
from helpers import refusal, report

import psynth
from psynth.formats.kinds.displays import DICE, DIGITS
from psynth.model.geometry import Box
from psynth.render import palette

AUTO = psynth.Options(auto=True, time_limit=0)


def made(options=AUTO, **keys):
    return psynth.search({"kind": "counter", **keys}, options).workspace


def seen(design, counts):
    return list(islice(reference.readouts(design), counts))


def cells_of(drawing, across=2, up=1):
    return "".join("".join(mark * across for mark in row) * up for row in drawing.split("/"))


@pytest.mark.parametrize(("seed", "count"), [(1, 30), pytest.param(2, 200, marks=pytest.mark.slow)])
def test_random_drawings_are_shown(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        width, height, marks = rng.randint(1, 3), rng.randint(1, 3), rng.choice(["#.", "#.", "##..?"])
        drawings = [
            "/".join("".join(rng.choices(marks, k=width)) for _ in range(height)) for _ in range(rng.randint(2, 4))
        ]
        drawings = [each for each in drawings for _ in range(rng.choice([1, 1, 3]))] * rng.choice([1, 1, 2])
        across, up = rng.choice([(2, 1), (2, 1), (2, 2), (4, 1), *[(1, 1), (3, 1)] * (width < 3)])
        keys = {
            "display": drawings,
            "pixel": f"{across}x{up}",
            "clock": rng.choice(["dlur", "lurd", "urdl", "ruld", "ldru"]),
        }
        design = made(**keys | rng.choice([{}, {}, {"cycles": 1}, {"cycles": 2}, {"cycles": 6}]))
        for drawing, shown in zip(drawings, seen(design, len(drawings))):
            assert all(
                wanted in ("?", cell) for wanted, cell in zip(cells_of(drawing, across, up), shown, strict=True)
            ), keys
        (left, top), wide = design.readout[0], width * across
        assert design.readout == tuple((left + i % wide, top - i // wide) for i in range(wide * height * up))


def test_digits_and_dice():
    digits, dice = made(display="digits"), made(display="dice")
    assert (digits.area, dice.area) == (406, 182)
    assert seen(digits, 10) == list(map(cells_of, DIGITS)) and seen(dice, 6) == list(map(cells_of, DICE))
    assert len(set(DIGITS)) == 10 and [face.count("#") for face in DICE] == [1, 2, 3, 4, 5, 6]


def test_radices_count_as_a_clock_does():
    numbers = [f"{high}{low}" for high in range(2) for low in range(3)]
    wanted = ["".join(cells_of(DIGITS[int(digit)]) for digit in number) for number in numbers]
    assert seen(made(display="digits", period="2:3"), 7) == [*wanted, wanted[0]]


@pytest.mark.parametrize(
    ("period", "clock", "area"),
    [(60, "dlur", 1100), (12, "rdlu", 1100), pytest.param("24:60", "dlur", 7700, marks=pytest.mark.slow)],
)
def test_several_digits(period, clock, area):
    assert made(display="digits", period=period, clock=clock).area <= area


def test_the_verifier_holds_to_the_windows():
    design = made(display="digits", period="2:2")
    first, second = design.readout[:30], design.readout[30:]
    for readout, fault in (
        ((first[1], first[0], *first[2:], *second), "do not fill 6x5"),
        ((*first, *((x, y - 1) for x, y in second)), "level with the first"),
        ((*second, *first), "must stand right of"),
    ):
        result = psynth.verify(replace(design, readout=readout))
        assert result.status == "failed" and fault in result.message
    assert psynth.verify(design, {"kind": "counter", "display": "digits", "period": "2:3"}).status == "failed"


def test_a_spec_alone_keeps_one_cycle_and_bounds_are_kept():
    assert made(psynth.Options(), display="dice").cycles == 1
    assert made(display="digits", max_size="40x15").box.fits_in(Box(40, 15))
    assert report("counter", "--display", "dice", "--max-size", "8x8", code=3)["status"] == "unknown"


def test_the_window_is_lit_in_a_picture_and_printed_as_drawings(tmp_path):
    printed = command("counter", "--display", "#./..,../.#", "-o", tmp_path / "two.svg").stdout
    assert (tmp_path / "two.svg").read_text().count(palette.LIT) == 2 and "0:" in printed and "cell 0" not in printed


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--display", "digit"], "digits"),
        (["--display", "dice", "--period", 7], "period"),
        (["--display", "#.,#"], "count 1: is 1x1"),
        (["--display", "#.,.x"], "'x'"),
        (["--display", "#,.", "--period", 3], "one for each of the 3"),
        (["--display", "digits", "--period", "24:"], "radices"),
        (["--display", "digits", "--period", "24:60:60"], "limits"),
        (["--display", "digits", "--readout", "gray"], "not both"),
        (["--period", "24:60"], "display digits"),
        (["--period", "ten"], "period"),
    ],
)
def test_bad_displays_are_refused(flags, cause):
    assert cause in refusal("counter", *flags)


def test_what_no_drum_can_show_is_refused_and_nothing_is_proven():
    with pytest.raises(psynth.InputError, match="even width"):
        made(display=["#.#", "..."], pixel="1x1")
    with pytest.raises(psynth.InputError, match="no formula"):
        psynth.export_cnf({"kind": "counter", "display": ["#", "."], "particles": 2, "sliders": 1}, "6x6")
