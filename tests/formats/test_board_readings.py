"""Boards that can be read in more than one way say how they were read."""

import numpy as np
from helpers import RECORDS, report
from PIL import Image

import psynth


def written(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def test_colours_are_tiles_unless_they_are_rigid(tmp_path):
    path = written(tmp_path, "part.m", "[1 1 1 1 1; 1 2 2 0 1; 1 0 1 2 1; 1 1 1 1 1]")
    loose, rigid = psynth.load_workspace(path), psynth.load_workspace(path, rigid=True)
    assert len(loose.pieces) == 3 and "--rigid" in loose.notes[0]
    assert sorted(len(piece.cells) for piece in rigid.pieces) == [1, 2] and "one piece" in rigid.notes[0]


def test_goals_on_a_board_with_no_obstacle_get_a_note(tmp_path):
    assert "read as a goal" in psynth.load_workspace(written(tmp_path, "open.txt", "o.*\n.*.\n")).notes[0]
    assert not psynth.load_workspace(written(tmp_path, "walled.txt", "o.*\n.#.\n")).notes


def test_a_deep_tiff_may_say_that_zero_is_white(tmp_path):
    values = np.array([[0, 65535, 65535]], dtype=np.uint16)
    for photometric, row in ((1, "#.."), (0, ".##")):
        Image.fromarray(values).save(path := tmp_path / f"{photometric}.tif", tiffinfo={262: photometric})
        assert list(psynth.load_workspace(path).rows()) == [row]


def test_a_gadget_is_drawn_in_the_state_that_is_asked_for(tmp_path):
    for state in "ab":
        report("render", RECORDS / "1-toggle.json", "--state", state, "-o", tmp_path / f"{state}.svg")
    assert (tmp_path / "a.svg").read_text() != (tmp_path / "b.svg").read_text()
