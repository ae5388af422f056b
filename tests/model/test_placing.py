"""Openings, and turning and placing a workspace."""

from dataclasses import replace

import pytest
from helpers import RECORDS

from psynth import load_workspace, verify
from psynth.formats.workspaces import embedded_spec
from psynth.model.geometry import Box
from psynth.model.openings import Opening, Role
from psynth.model.placing import TURNS, Turn, filled_up, grown, mapped, turned
from psynth.model.workspace import Goal, Piece, Workspace
from psynth.sim.board import Board, Swarm


def test_every_kind_of_opening_is_listed_with_its_cells():
    box = Box(6, 5)
    walls = frozenset(box.ring())
    gate = Workspace(box, walls, inputs={"A": 1}, outputs={"Y": 3})
    gadget = Workspace(box, walls - {(5, 1), (5, 2)}, doors={"E": (5, 1)})
    closed = Workspace(box, walls, stations={"N": (1, 1)}, robot=Box(2, 1))
    factory = Workspace(box, walls - {(2, 0), (3, 0), (4, 0)}, pieces=(Piece.tile(1, 1, "red"),))
    found = [(each.role, each.cells(), each.outside()) for w in (gate, gadget, closed, factory) for each in w.openings]
    assert found == [
        (Role.INPUT, [(1, 4)], [(1, 5)]),
        (Role.OUTPUT, [(3, 0)], [(3, -1)]),
        (Role.DOOR, [(5, 1), (5, 2)], [(6, 1), (6, 2)]),
        (Role.STATION, [(1, 1), (2, 1)], []),
        (Role.EXIT, [(2, 0), (3, 0), (4, 0)], [(2, -1), (3, -1), (4, -1)]),
    ]
    assert gadget.openings[0].landing == (4, 1)
    assert all(each.with_openings(each.openings) == each for each in (gate, gadget, closed, factory))


def test_openings_touch_when_they_overlap_or_lie_side_by_side():
    wide = Opening.on_side(Role.DOOR, "", "top", 3, Box(12, 5), Box(3, 3))
    ports = [Opening.on_side(Role.INPUT, "", "top", x, Box(12, 5)) for x in range(1, 9)]
    assert [port.offset for port in ports if port.touches(wide)] == [2, 3, 4, 5, 6]
    assert all(port.touches(wide) == wide.touches(port) for port in ports)


@pytest.mark.parametrize("turn", TURNS)
def test_a_turned_workspace_runs_like_its_original_and_turns_back(turn):
    counter = load_workspace(RECORDS / "counter-binary.json")
    image = turned(counter, turn)
    after, image_after = (Board(w).run(Swarm.of(w.pieces), w.moves() * 3).pieces() for w in (counter, image))
    assert {turn.piece(piece, image.box) for piece in after} == set(image_after)
    assert turned(image, turn.inverse) == counter


@pytest.mark.parametrize("turn", [turn for turn in TURNS if sum(vars(turn).values()) % 2 == 0])
def test_a_rotated_gadget_is_the_same_gadget(turn):
    gadget = load_workspace(RECORDS / "crossing-2-toggle.json")
    image = turned(gadget, turn)
    assert verify(image, replace(embedded_spec(gadget), residents=(image.pieces[0].shape,))).status == "ok"


def test_glues_turn_with_their_piece():
    piece = Piece(0, 0, ((0, 0), (1, 0)), glues=(((1, 0), (1, 0), "g"),))
    image = Turn(is_transposed=True, is_flipped=True).piece(piece, Box(1, 2))
    assert image == Piece(0, 0, ((0, 0), (0, 1)), glues=(((0, 0), (0, -1), "g"),))


def test_a_gate_can_only_be_mirrored():
    gate = load_workspace(RECORDS / "xor.json")
    assert verify(turned(gate, Turn(is_mirrored=True)), replace(embedded_spec(gate), clock="drul")).status == "ok"
    with pytest.raises(ValueError, match="top row"):
        turned(gate, Turn(is_flipped=True))


def test_stations_and_goals_move_with_the_rest():
    board = Workspace(Box(4, 4), frozenset(), stations={"N": (1, 1)}, goals=(Goal(2, 2, "a"),))
    moved = mapped(board, Box(6, 4), lambda cell: (cell[0] + 2, cell[1]))
    assert (moved.stations, moved.goals) == ({"N": (3, 1)}, (Goal(4, 2, "a"),))


def test_a_counter_that_is_filled_up_still_counts():
    counter = load_workspace(RECORDS / "counter-binary.json")
    larger = filled_up(counter, Box(30, 3))
    assert larger.box == Box(30, counter.box.height) and verify(larger).status == "ok"


@pytest.mark.parametrize("name", ["latch", "counter-binary"])
def test_a_design_still_works_in_a_larger_box(name):
    larger = grown(load_workspace(RECORDS / f"{name}.json"), Box(14, 9))
    assert larger.box == Box(14, 9) and verify(larger).status == "ok"
