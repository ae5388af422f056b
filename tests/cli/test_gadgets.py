"""Gadgets as a user meets them: searching, proving, identifying, replaying and exporting."""

import json
import random
import re
from collections import Counter
from dataclasses import replace

import pytest
from helpers import RECORDS, board, outside_data, psynth, refusal, report, shipped, spec_of
from PIL import Image
from random_gadgets import random_layout

from psynth import InputError, Options, gadget, identify, load_workspace, parse_spec, run, save_workspace, verify
from psynth.formats.boards.workspace_json import from_document
from psynth.model.symmetries import renamings
from psynth.model.workspace import Piece, Rules, rectangle
from psynth.proofs.claims import by_counting
from psynth.synth.annealing.gadgets.symmetries import groups_for
from psynth.synth.annealing.gadgets.tasks import Anneal

TOGGLES = ("1-toggle", "crossing-2-toggle", "parallel-2-toggle", "antiparallel-2-toggle", "locking-2-toggle")
DIODE = """
    #.##
    ...#
    ####
"""
PORTS = ("--port", "N=29,53", "--port", "E=51,31", "--port", "S=26,6", "--port", "W=4,28")


def changed(name, **keys):
    return spec_of(**shipped(name).document | keys)


@pytest.mark.parametrize(("name", "area"), [("diode", 12), ("one-way-crossing", 25)])
def test_small_gadgets_end_optimal_and_their_folders_check(tmp_path, name, area):
    result = report("gadget", f"specs/{name}.toml", "--proof", tmp_path / "proof", "-o", tmp_path / "found.json")
    assert (result["status"], result["area"], result["residents"]) == ("optimal", area, [])
    assert "no residents" in result["assumes"] and "clock " not in result["assumes"]
    assert "sticks out of a door" in result["assumes"]
    assert report("check-proof", tmp_path / "proof")["claim"] == "optimal"
    assert report("verify", tmp_path / "found.json")["status"] == "ok"


def test_a_box_is_impossible_only_once_every_choice_of_residents_is(tmp_path):
    result = report("gadget", "specs/1-toggle.toml", "--size", "4x4", "--proof", tmp_path / "proof", code=1)
    assert result["scope"] == "4x4" and [case["residents"] for case in result["ruled_out"]] == ["1x1", "2x1"]
    assert report("check-proof", tmp_path / "proof")["claim"] == "impossible"
    assert report("prove", "specs/one-way-crossing.toml", "--max-size", "4x5")["status"] == "impossible"
    assert gadget(changed("1-toggle", residents=0)).scope == "any size"


def test_pins_templates_traps_and_unit_steps_bind_the_search():
    pinned = gadget(changed("diode", pins={"A": ["bottom", 2], "B": "top"})).workspace
    assert pinned.doors["A"] == (2, 0) and pinned.doors["B"][1] == pinned.box.height - 1
    assert (2, 2) in gadget(changed("diode", template="?????\n?????\n??#??\n?????\n?????")).workspace.obstacles
    assert gadget(changed("one-way-crossing", traps=False)).details["can_be_trapped"] is False
    stepping = gadget(changed("diode", step=True, residents=0), Options(size="5x4", lemma=False))
    assert (stepping.status, stepping.scope) == ("impossible", "exactly 5x4")


def test_unit_steps_need_more_residents(tmp_path):
    toggle = gadget(changed("1-toggle", step=True), Options(proof=tmp_path / "toggle"))
    assert (toggle.status, toggle.scope) == ("impossible", "any size") and "unit steps" in toggle.details["assumes"]
    assert report("check-proof", tmp_path / "toggle")["claim"] == "impossible"
    diode = gadget(changed("diode", step=True), Options(size="3x3", proof=tmp_path / "diode"))
    assert [(case["residents"], case["scope"]) for case in diode.details["ruled_out"]] == [
        (0, "any size"),
        ("1x1", "exactly 3x3"),
    ]
    assert report("check-proof", tmp_path / "diode")["claim"] == "impossible"


@pytest.mark.slow
def test_no_layout_does_what_counting_rules_out():
    rng, tally = random.Random(3), Counter()
    for _ in range(100):
        layout = replace(random_layout(rng, (5, 6), most_residents=0), rules=Rules(step=True))
        block = [Piece(*rng.choice(list(layout.box.interior())), rectangle(2, 2))]
        layout = layout if layout.misplacement(block) else replace(layout, pieces=tuple(block))
        if len(layout.doors) > 1 and (found := identify(layout)).status == "ok":
            assert by_counting(parse_spec(found.details["spec"])) is None
            tally[len(layout.pieces)] += bool(found.details["spec"]["transitions"])
    assert min(tally[0], tally[1]) > 3


@pytest.mark.slow
def test_annealing_finds_a_toggle():
    def stop(design):
        raise KeyboardInterrupt

    result = gadget(shipped("1-toggle"), Options(time_limit=200, jobs=1, on_design=stop))
    assert result.status == "feasible" and identify(result.workspace).details["gadget"] == "1-toggle"


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {"traps": False},
        {"pins": {"A": "left", "B": ["top", 5]}},
        {"size": "14x14", "residents": 2},
        {"template": "???\n?#?\n???", "anchor": "top-right"},
    ],
)
def test_annealing_obeys_the_rest_of_the_spec(keys):
    def stop(design):
        raise KeyboardInterrupt

    spec = changed("1-toggle", **keys)
    assert verify(gadget(spec, Options(time_limit=600, solver="anneal", on_design=stop)).workspace, spec).status == "ok"


@pytest.mark.slow
def test_a_gadget_is_adapted_to_a_shorter_resident():
    long, short = (changed("parallel-2-toggle", residents=[size]) for size in ("3x1", "2x1"))
    group = groups_for(long)[0]
    family = next(filter(None, (Anneal(long, group, None, None, seed).run().family for seed in range(60))))
    tasks = (Anneal(short, group, family.start, None, seed, adapts=True) for seed in range(20))
    design = next(filter(None, (task.run().design for task in tasks)))
    assert verify(design, short).status == "ok" and len(design.pieces[0].shape) == 2


def test_the_symmetries_come_from_the_transitions():
    assert [max(map(len, groups_for(shipped(name)))) for name in TOGGLES] == [4, 4, 4, 4, 2]
    assert len(groups_for(changed("1-toggle", pins={"A": "top"}))) == 1
    alike = [(a, b) for a in TOGGLES for b in TOGGLES if any(renamings(shipped(a), shipped(b)))]
    assert alike == [(name, name) for name in TOGGLES]


@pytest.mark.parametrize("name", [*TOGGLES, "self-closing-door", "diode", "one-way-crossing"])
def test_a_record_is_named_from_its_drawing_alone(name):
    record = load_workspace(RECORDS / f"{name}.json")
    result = identify(replace(record, doors={}, spec=None))
    assert (result.status, result.details["gadget"]) == ("ok", shipped(name).name)
    assert verify(result.workspace, parse_spec(result.details["spec_text"])).status == "ok"
    assert verify(replace(record, doors={}), shipped(name)).status == "ok"


def test_a_failure_has_its_rule_and_moves_that_replay(tmp_path):
    save_workspace(board(DIODE), layout := tmp_path / "diode.txt")
    (spec := tmp_path / "wall.toml").write_text('kind = "gadget"\nrobot = "1x1"\nports = ["A", "B"]\ntransitions = []')
    result = report("verify", layout, spec, "-o", failed := tmp_path / "failed.json", code=1)
    assert (result["rule"], result["moves"]) == (3, "@A l")
    assert report("run", failed)["exits"] == [{"move": 2, "port": "B", "piece": "robot"}]
    assert report("run", failed, "--moves", "@B")["workspace"]["pieces"] == [{"x": 2, "y": 1, "label": "robot"}]
    for suffix in ("gif", "svg", "tex", "html"):
        assert psynth("render", failed, "-o", tmp_path / f"failed.{suffix}").exit_code == 0
    with Image.open(tmp_path / "failed.gif") as gif:
        assert gif.n_frames > 3
    assert "still inside" in refusal("run", failed, "--moves", "@B @A")
    assert "no port 'C'" in refusal("run", failed, "--moves", "@C")


def test_too_many_pictures_end_unknown():
    assert report("verify", RECORDS / "1-toggle.json", "--max-pictures", 10, code=3)["status"] == "unknown"
    assert report("identify", RECORDS / "1-toggle.json", "--max-pictures", 10, code=3)["status"] == "unknown"


def test_doors_must_be_sound_and_clockwise():
    record = load_workspace(RECORDS / "one-way-crossing.json")
    swapped = replace(record, doors={**record.doors, "N": record.doors["S"], "S": record.doors["N"]})
    assert "clockwise" in verify(swapped).message
    assert "ring is open" in verify(record.with_obstacles(record.obstacles - {(0, 0)})).message
    assert "not as wide" in verify(record, changed("one-way-crossing", robot="2x2")).message


@pytest.mark.parametrize("suffix", ["json", "txt", "xml"])
def test_files_keep_the_doors_and_tumbletiles_gets_a_robot(tmp_path, suffix):
    record = load_workspace(RECORDS / "1-toggle.json")
    save_workspace(record, path := tmp_path / f"gadget.{suffix}")
    assert load_workspace(path) == record
    assert path.read_text().count("<Label>robot</Label>") == 4 * (suffix == "xml")


def test_pictures_name_the_doors_and_mark_the_states(tmp_path):
    record = load_workspace(RECORDS / "1-toggle.json")
    hostile = json.loads(json.dumps(record.spec).replace('"A"', '"<A&>"'))
    renamed = replace(record, doors={"<A&>": record.doors["A"], "B": record.doors["B"]}, spec=hostile)
    save_workspace(renamed, path := tmp_path / "gadget.svg")
    assert "<A&" not in (text := path.read_text()) and ">&lt;A&amp;&gt;<" in text and ">B/&lt;A&amp;&gt;<" in text
    assert all(len(re.findall(f'circle[^>]*fill="{colour}"', text)) > 2 for colour in ("#56b4e9", "#009e73"))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"clock": "dlur"}, "has no clock"),
        ({"ports": ["A", "A"]}, "there twice"),
        ({"ports": ["A", "B C"]}, "cannot name a port"),
        ({"transitions": [["a", "A", "C", "b"]]}, "not one of the ports"),
        ({"transitions": [["A", "B"]]}, "state, in, out"),
        ({"residents": ["#./.#"]}, "several parts"),
        ({"robot": "17x1"}, "limit"),
        ({"pins": {"A": "north"}}, "cannot be"),
    ],
)
def test_bad_specs_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        changed("1-toggle", **keys)


def test_the_published_crossing_toggle():
    path = outside_data("gadgets/crossing-toggle.json")
    assert report("verify", path, "specs/crossing-2-toggle.toml")["can_be_trapped"]
    assert report("verify", path)["gadget"] == "crossing 2-toggle"


def test_tumbletiles_own_toggle_crosses_rightly_but_can_lose_its_tile():
    result = report("identify", outside_data("tumbletiles/Relocation.xml"), *PORTS, code=1)
    assert sorted(map("".join, result["spec"]["transitions"])) == ["aEWb", "aNSb", "bSNa", "bWEa"]
    orbits = result["state_pictures"]
    assert [[44, 46]] in orbits["a"] and [[12, 14]] in orbits["b"] and len(orbits["a"]) == len(orbits["b"]) == 11
    (tile,) = run(from_document(result["workspace"])).workspace.pieces
    assert [[tile.x, tile.y]] not in orbits["a"] + orbits["b"]
