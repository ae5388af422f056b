import json
import os
import random
import sys
from dataclasses import replace

import pytest
from helpers import RECORDS, board, outside_data, psynth, random_board, refusal, report

from psynth import InputError, load_workspace, run, save_workspace, verify
from psynth.builders.fanout import fanout
from psynth.formats.boards.matlab import parse_matrix
from psynth.formats.files import write_atomically
from psynth.model.geometry import Box
from psynth.model.workspace import SLIDER, Goal, Piece, Workspace

NASTY = "</script><b>&%\\x_\"'"


def unordered(workspace):
    return replace(workspace, pieces=frozenset(workspace.pieces), goals=frozenset(workspace.goals))


@pytest.mark.parametrize("suffix", [".json", ".txt", ".xml"])
def test_round_trips_lose_nothing(tmp_path, suffix):
    rng = random.Random(1)
    labelled = board("a.[]\n#*@+\n....\ngoals:\n...b\n....\n*...")
    odd = replace(labelled, pieces=(Piece(0, 0, SLIDER, NASTY), Piece(2, 0, label="0")), goals=(Goal(0, 1, NASTY),))
    samples = [fanout(3), labelled, odd, *(load_workspace(RECORDS / f"{n}.json") for n in ("latch", "counter-binary"))]
    samples += [random_board(rng, polyominoes=suffix != ".xml", ports=True) for _ in range(20)]
    for workspace in samples:
        save_workspace(workspace, path := tmp_path / f"board{suffix}")
        assert unordered(load_workspace(path)) == unordered(workspace)


def test_a_text_board_has_y_upward():
    workspace = board("; a comment\n#a[]\n*.@.\nclock: D,L")
    assert workspace.obstacles == {(0, 1)} and workspace.goals == (Goal(0, 0),) and workspace.clock == "dl"
    assert workspace.pieces == (Piece(1, 1, label="a"), Piece(2, 1, SLIDER), Piece(2, 0))


def test_a_large_empty_workspace_is_written_sparse(tmp_path):
    workspace = Workspace(Box(30_000, 30_000), frozenset({(7, 9)}))
    save_workspace(workspace, path := tmp_path / "big.json")
    assert json.loads(path.read_text()) == {"format": 1, "size": [30_000, 30_000], "obstacles": [[7, 9]]}
    assert load_workspace(path) == workspace


def test_a_json_report_is_read_as_its_workspace(tmp_path):
    (path := tmp_path / "report.json").write_text(psynth("build", "fanout", "--copies", 2, "--json").stdout)
    assert verify(load_workspace(path)).status == "ok"


@pytest.mark.parametrize("suffix", [".json", ".txt", ".xml", ".m"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_every_reader_takes_files_as_people_save_them(tmp_path, suffix, encoding):
    path = tmp_path / f"board{suffix}"
    path.write_text("blk = [1 1 1\n0 0 1];") if suffix == ".m" else save_workspace(fanout(2), path)
    clean = load_workspace(path)
    path.write_bytes(("\r\n" + path.read_text().replace("\n", " \t\r\n\r\n")).encode(encoding))
    assert load_workspace(path) == clean


@pytest.mark.parametrize(
    "text",
    [
        "1 1 1\n0 0 1\n",
        "1,1,1\n0,0,1\n,,\n",
        "1;1;1\n0;0;1",
        "111\n001",
        "# name: blk\n1.0000000e+00 1E+00 1\n0.0000000e+00 0 1",
        "[1 1 1; 0 0 1]",
        "function blk = gate() % 1 is a wall\nstart = [2 3];\nblk = [1 1 ...\n 1;\n 0, 0, 1.0]; % [0 1; 1 0]\nend",
    ],
)
def test_matrices(text):
    assert parse_matrix(text).rows() == ["###", "..#"]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.json", "{", "line 1, column 2"),
        ("a.json", '{"format": 4, "grid": ["."]}', "reads formats 1 to 3"),
        ("a.json", '{"grid": ["..", "."]}', "ragged"),
        ("a.json", '{"grid": ["."], "peices": []}', "did you mean 'pieces'"),
        ("a.json", '{"grid": [".#"], "pieces": [{"x": 0, "y": 0, "w": 2}]}', "overlaps"),
        ("a.json", '{"grid": ["."], "pieces": [{"x": 3, "y": 0}]}', "pieces[0]"),
        ("a.json", '{"size": [1000000000, 2]}', "limit of 1,000,000"),
        (
            "a.json",
            '{"size": [99999, 99999], "pieces": [{"x": 0, "y": 0, "w": 9999, "h": 9999}]}',
            "limit of 1,000,000",
        ),
        ("a.json", "[" * 100_000, "nested too deeply"),
        ("a.txt", "#.#\n#.\n", "line 2 has 2 cells"),
        ("a.txt", "#[.#", "column 2: half a slider"),
        ("a.txt", "#.!#", "'!'"),
        ("a.txt", "", "has no rows"),
        ("a.m", "[1 2; 0 1]", "'2'"),
        ("a.txt", "1,1,1\n1,2,1", "row 2 of the matrix has '2'"),
        ("a.csv", "#N/A,1\n0,1\n1,1", "'#N/A'"),
        ("a.m", "a = [1 0; 0 1]; b = [1; 0];", "has 2 matrices"),
        ("a.xml", "<TileConfiguration>", "not valid XML"),
        ("a.xml", '<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;">]><a>&c;</a>', "limit on those is zero"),
        (
            "a.xml",
            '<TileConfiguration><BoardSize width="40000" height="25000"/></TileConfiguration>',
            "16,000,000 cells",
        ),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_workspace_gets_one_message(tmp_path, name, text, cause):
    (path := tmp_path / name).write_text(text)
    message = refusal("run", path, "--moves", "d")
    assert name in message and cause in message


@pytest.mark.parametrize("name", ["Cat.xml", "E-2A.xml", "Relocation.xml"])
def test_tumbletiles_boards_end_as_they_do_there(tmp_path, name):
    expected = json.loads(outside_data("tumbletiles/expected.json").read_text())[name]
    result = report(
        "run", outside_data(f"tumbletiles/{name}"), "--moves", expected["script"], "-o", tmp_path / "after.json"
    )
    pieces = load_workspace(tmp_path / "after.json").pieces
    assert sorted([list(cell) for cell in piece.cells] for piece in pieces) == sorted(expected["pieces_after"])
    assert "bonding" not in result


def glued_board(path, strength, xs):
    tiles = "".join(f'<Tile><Location x="{x}" y="0"/><EastGlue>A</EastGlue><WestGlue>A</WestGlue></Tile>' for x in xs)
    glue = f'<GlueFunction><Function><Labels L1="A"/><Strength>{strength}</Strength></Function></GlueFunction>'
    path.write_text(
        f'<TileConfiguration><BoardSize width="6" height="2"/>{glue}<TileData>{tiles}</TileData></TileConfiguration>'
    )
    return path


def test_glued_tiles_are_one_piece_and_bonding_is_reported(tmp_path):
    path = glued_board(tmp_path / "glued.xml", 1, [0, 1, 4])
    assert [piece.cells for piece in load_workspace(path).pieces] == [((0, 1), (1, 1)), ((4, 1),)]
    assert "bonding" not in report("run", path, "--moves", "S")
    assert report("run", path, "--moves", "SW")["bonding"]["move"] == 2
    assert len(report("run", path, "--moves", "SWE")["workspace"]["pieces"]) == 1
    assert len(report("run", path, "--moves", "SWE", "--bond", "never")["workspace"]["pieces"]) == 2
    assert len(load_workspace(glued_board(path, 0, [0, 1, 4])).pieces) == 3


def test_convert_can_feed_a_gate_for_another_simulator(tmp_path):
    save_workspace(fanout(2), gate := tmp_path / "gate.json")
    report("convert", gate, fed := tmp_path / "fed.xml", "--inputs", "A=1")
    assert sorted(e["port"] for e in report("run", fed, "--moves", "SWNES")["exits"]) == ["A1", "A2"]
    assert "needs a value" in refusal("run", gate, "--inputs", "")
    assert "Z is not an input" in refusal("run", gate, "--inputs", "Z=1")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    (path := tmp_path / "old.json").write_text("precious")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, "new")
    assert [entry.read_text() for entry in tmp_path.iterdir()] == ["precious"]


def test_a_missing_extra_names_its_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "shapely", None)
    assert "pip install '.[fabricate]'" in refusal("render", RECORDS / "xor.json", "-o", tmp_path / "part.stl")


def test_the_api_reports_bonding_as_the_command_does(tmp_path):
    path = glued_board(tmp_path / "glued.xml", 1, [0, 4])
    details = run(run(load_workspace(path), "d").workspace, "dl").details
    assert details["bonding"]["move"] == 2 == report("run", path, "--moves", "dl")["bonding"]["move"]


SCRIPT = """
function [map, starts] = corner()
  starts = [2 3; 4 5];
  map = [1 1; 0 1];
end
function map = lane(wide)
  if wide, map = [0 0; 1 1]; else map = [0; 1]; end
end
"""


def test_a_script_with_several_matrices_lists_them_and_takes_a_name(tmp_path):
    (path := tmp_path / "maps.m").write_text(SCRIPT)
    assert refusal("run", path, "--moves", "d").endswith("--matrix NAME: corner.map, lane.map.1, lane.map.2")
    assert report("run", path, "--moves", "d", "--matrix", "corner")["workspace"]["grid"] == ["##", ".#"]
    assert load_workspace(path, matrix="lane.map.2").rows() == [".", "#"]
    assert "choose from lane.map.1, lane.map.2" in refusal("convert", path, tmp_path / "a.json", "--matrix", "lane")


@pytest.mark.parametrize("code", ["m = [1 1; 0 0]; map = ones(4);", "m = [1 1; 0 0]';", "m = 1 - [1 1; 0 0];"])
def test_a_matrix_that_a_script_may_not_mean_as_the_map_is_named(tmp_path, code):
    (path := tmp_path / "map.m").write_text(code)
    (note,) = report("run", path, "--moves", "d")["notes"]
    assert "the matrix m," in note and "does not run it" in note


def test_a_board_may_be_pasted_as_it_is_printed(tmp_path):
    (path := tmp_path / "board.txt").write_text("#####\n#a[]#\n#.*@#\n#####")
    clean = load_workspace(path)
    path.write_bytes(
        b"; Gr\xf6\xdfe\n" + psynth("run", path, "--moves", "u", "--repeat", 0).stdout.split("\n\n")[0].encode()
    )
    assert load_workspace(path) == clean


def test_moves_may_come_from_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "board.txt").write_text("@.\n..")
    for name in ("moves.script", "news"):
        (tmp_path / name).write_text("S # first\r\nE\r\n", "utf-16")
    for name in ("moves.script", "./news"):
        assert report("run", "board.txt", "--moves", name)["workspace"]["pieces"] == [{"x": 1, "y": 0}]
    assert "write ./news" in psynth("run", "board.txt", "--moves", "news").stderr
    assert "nor is there a file" in refusal("run", "board.txt", "--moves", "absent.script")


@pytest.mark.parametrize(
    "code",
    [
        "g = zeros(4); g(2, :) = 1; colormap([1 1 1; 0 0 0]);",
        "g = zeros(4);\ng(2, :) = 1;\nsteps = [0 1; 1 0];",
        "g = ones(3, 3); c = [1 0 0; 0 1 0]; colormap(c)",
        "g = zeros(4); g(2, 2) = 1;",
    ],
)
def test_a_script_that_computes_its_board_is_refused(tmp_path, code):
    (path := tmp_path / "map.m").write_text(code)
    assert "the script computes its board" in refusal("run", path, "--moves", "d")


def test_a_colour_table_is_never_the_board(tmp_path):
    (path := tmp_path / "map.m").write_text("cmap = [1 1 1; 0 0 0];\nfloor = [1 0; 1 1];")
    assert load_workspace(path).rows() == ["#.", "##"]
