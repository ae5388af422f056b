"""Images in every mode, and shapes as numbers."""

import numpy as np
import pytest
from helpers import refusal, report
from PIL import Image

from psynth import InputError, load_workspace
from psynth.formats.shapes import read_shape, shape_in

ROWS = ["#..", "###"]
LIGHT = np.array([[mark == "." for mark in row] for row in ROWS])
GREY = Image.fromarray((255 * LIGHT).astype(np.uint8))


def rows_of(tmp_path, image, name, **keys):
    image.save(path := tmp_path / name, **keys)
    return load_workspace(path).rows()


@pytest.mark.parametrize("mode", ["1", "L", "P", "LA", "PA", "RGB", "RGBA", "CMYK", "YCbCr", "I", "F", "I;16"])
def test_every_mode(tmp_path, mode):
    assert rows_of(tmp_path, GREY.convert(mode), "a.tif") == ROWS


def test_lab(tmp_path):
    neutral = Image.new("L", GREY.size, 128)
    assert rows_of(tmp_path, Image.merge("LAB", [GREY, neutral, neutral]), "a.tif") == ROWS


@pytest.mark.parametrize(
    ("kind", "black", "white"),
    [
        *(("uint16", 0, white) for white in (1, 255, 1023, 4080, 65535)),
        *(("uint8", 0, 1), (">u2", 300, 60000), ("int32", -5000, 5000), ("float32", 0.1, 0.9), ("float32", 0, 255)),
    ],
)
def test_every_depth(tmp_path, kind, black, white):
    assert rows_of(tmp_path, Image.fromarray(np.where(LIGHT, white, black).astype(kind)), "a.tif") == ROWS


@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.tif"])
@pytest.mark.parametrize(("orientation", "turn"), [(2, "FLIP_LEFT_RIGHT"), (3, "ROTATE_180"), (6, "ROTATE_90")])
def test_an_image_is_turned_as_a_viewer_turns_it(tmp_path, name, orientation, turn):
    exif = Image.Exif()
    exif[274] = orientation
    keys = {"quality": 100} if name == "a.jpg" else {}
    assert rows_of(tmp_path, GREY.transpose(Image.Transpose[turn]), name, exif=exif, **keys) == ROWS


def test_what_is_transparent_is_free_whatever_its_colour(tmp_path):
    deep, pale = np.where(LIGHT, 7, 0).astype("uint16"), np.dstack([np.full(LIGHT.shape, 240), 255 * ~LIGHT])
    assert rows_of(tmp_path, Image.fromarray(deep), "a.png", transparency=7) == ROWS
    assert rows_of(tmp_path, Image.fromarray(deep.astype("uint8")), "a.png", transparency=7) == ROWS
    assert rows_of(tmp_path, Image.fromarray(pale.astype("uint8")), "a.png") == ROWS
    assert "not transparent" in load_workspace(tmp_path / "a.png").notes[0]


def test_an_image_that_may_be_enlarged_says_so_and_takes_a_scale(tmp_path):
    GREY.resize((9, 6), Image.Resampling.NEAREST).save(path := tmp_path / "a.png")
    document, (note,) = read_shape(path, 128, False, None)
    assert "".join(document["shape"]).count("#") == 36 and "4 tiles of 3x3 pixels, add --scale 3" in note
    assert report("factory", path, "--scale", 3, "--copies", 1, "--time-limit", 0)["workspace"]["spec"]["shape"] == ROWS
    assert "--scale is for an image" in refusal("factory", "specs/xor.toml", "--scale", 3, "--copies", 1)


@pytest.mark.parametrize(
    "text",
    [
        "1,0,0\n1,1,1\n",
        "Part 7,,\n,,\n1,0,0\n1,1,1\n",
        "The hook\n\n1 0 0\n1 1 1\n",
        "x y\n\n0 1\n0 0\n1 0\n2 0",
        "1;0;0\n1;1;1",
        "100\n111",
        ",1,,\n,1,1,1\n,,,",
        "part = [1 0 0; 1 1 1]; % an L",
        "[[1, 0, 0], [1, 1, 1]]",
        "1 1;2 1;2 2;2 3",
        "cells = [5,3; 6,3; ...\n 6,4; 6,5];",
        "(0, 0), (1, 0), (1, 1), (1, 2)",
        "x,y\n0,1\n0,0\n1,0\n2,0",
        "col\trow\n1\t1\n1\t2\n2\t2\n3\t2",
    ],
)
def test_shapes_as_matrices_and_as_lists_of_cells(text):
    assert shape_in(text)[0] == ROWS


def test_numbers_that_could_be_either_are_explained_and_bad_ones_refused():
    assert shape_in("1 0\n1 1") == (["#.", "##"], [shape_in("0 1\n1 1")[1][0]])
    assert report("factory", "1 1;1 2", "--copies", 1, "--time-limit", 0)["workspace"]["spec"]["shape"] == ["##"]
    for text, cause in (("1 1;1 1;1 2", "twice"), ("1 1;9999999999 1", "further apart"), ("1 2 3", "neither")):
        with pytest.raises(InputError, match=cause):
            shape_in(text)
