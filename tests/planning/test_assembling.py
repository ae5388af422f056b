"""Seeds, tables of glues and goals of one piece: in the simulator, the files and both planners."""

import json
import random
from collections import Counter
from dataclasses import replace
from math import inf

import pytest
import reference
from helpers import board, outside_data, random_glued_board, refusal, report, with_seeds_and_pairs

from psynth import load_workspace, plan, run, save_workspace, verify
from psynth.model.geometry import STEPS, Box, connected_parts
from psynth.model.workspace import Goal, Piece, Rules, Workspace
from psynth.planning.tilings import why_no_tiling


def tile(x, y, glue="A", **keys):
    return Piece(x, y, glues=tuple(sorted(((0, 0), side, glue) for side in STEPS.values())), **keys)


def test_the_simulator_agrees_with_the_reference():
    rng, bonded = random.Random(1), 0
    for _ in range(300):
        workspace = with_seeds_and_pairs(rng, random_glued_board(rng))
        moves, bodies = "".join(rng.choices("udlr", k=8)), reference.bodies_of(workspace)
        for move in moves:
            bodies = reference.sticky_move(workspace, bodies, move)
        after = run(workspace, moves).workspace.pieces
        assert sorted(sorted(piece.cells) for piece in after) == sorted(map(sorted, bodies)), (workspace, moves)
        bonded += workspace.has_seeds and len(after) < len(workspace.pieces)
    assert bonded > 20


def fewest_by_reference(workspace):
    goals, frontier, seen, depth = {goal[:2] for goal in workspace.goals}, [reference.bodies_of(workspace)], set(), 0
    while frontier:
        if any(body.keys() == goals for bodies in frontier for body in bodies):
            return depth
        after = (reference.sticky_move(workspace, bodies, move) for bodies in frontier for move in "udlr")
        looks = {
            frozenset((c, *sorted(s.items())) for body in bodies for c, s in body.items()): bodies for bodies in after
        }
        frontier, seen, depth = [looks[look] for look in looks.keys() - seen], seen | looks.keys(), depth + 1
    return None


def test_plans_for_one_piece_are_shortest_and_impossible_is_true():
    rng, tally = random.Random(2), Counter()
    for _ in range(200):
        box = Box(rng.randint(3, 4), rng.randint(2, 4))
        wall, *cells = rng.sample(list(box.cells()), 4)
        pieces = tuple(tile(*cell, rng.choice("AB")) for cell in cells)
        workspace = with_seeds_and_pairs(rng, Workspace(box, frozenset([wall]), pieces=pieces))
        x, y = cells[0]
        goals = [(x, y), *rng.sample([(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)], rng.randint(1, 2))]
        goals = tuple(Goal(*cell) for cell in goals if box.holds(cell))
        workspace = replace(workspace, goals=goals, one_piece=True, rules=Rules(step=rng.random() < 0.7))
        result = plan(workspace, jobs=1, time_limit=600)
        assert (len(result.details["moves"]) if result.workspace else None) == fewest_by_reference(workspace), workspace
        tally[result.status, "reason" in result.details] += 1
    assert len(tally) == 3 and min(tally.values()) > 8


def test_a_target_that_cannot_hold_together_says_why():
    goals = (Goal(1, 1), Goal(2, 1))
    workspace = Workspace(Box(5, 3), frozenset(), pieces=(tile(0, 0), tile(4, 2, "B")), goals=goals, one_piece=True)
    assert "glues allow no tiling" in plan(workspace).message
    assert why_no_tiling(sticky := replace(workspace, glue_pairs=frozenset([("A", "B"), ("B", "A")])), inf) is None
    assert "can get there have 1" in why_no_tiling(sticky.with_obstacles((3, y) for y in range(3)), inf).reason
    assert "together have 1" in why_no_tiling(replace(sticky, pieces=sticky.pieces[:1]), inf).reason


def maze_with_tiles(seed, has_seed):
    rng, box = random.Random(seed), Box(30, 30)
    clearing = {(x, y) for x in range(11, 19) for y in range(11, 19)}
    room = max(connected_parts(clearing | {cell for cell in box.cells() if rng.random() > 0.25}), key=len)
    places = rng.sample([(x, y) for x, y in room if (x + y) % 2 and (x, y) not in clearing], 7 - has_seed)
    pieces = [tile(*place) for place in places] + [tile(14, 14, is_seed=True)] * has_seed
    goals = tuple(Goal(*cell) for cell in ((14, 14), (15, 14), (16, 14), (14, 15), (14, 13), (13, 13)))
    obstacles = frozenset(box.cells()) - set(room)
    return Workspace(box, obstacles, pieces=tuple(pieces), goals=goals, one_piece=True, rules=Rules(step=True))


def first_plan(workspace, **keys):
    """As Ctrl-C would give it."""

    def interrupt(standing):
        if standing.best is not None:
            raise KeyboardInterrupt

    return plan(workspace, time_limit=200, progress=interrupt, **keys)


@pytest.mark.slow
@pytest.mark.parametrize("has_seed", [False, True])
def test_a_maze_too_large_for_the_shortest_plan_gets_one_with_a_bound(has_seed):
    result = first_plan(maze_with_tiles(3, has_seed))
    assert result.status == "feasible" and "interrupted" in result.message
    assert 10 < result.lower_bound < len(result.details["moves"]) and verify(result.workspace).status == "ok"
    assert verify(result.workspace, moves=result.details["moves"][:-1]).status == "failed"


def test_labelled_particles_in_a_large_maze():
    maze = maze_with_tiles(4, False)
    pieces = tuple(Piece(piece.x, piece.y, label=label) for piece, label in zip(maze.pieces, "abcd"))
    plain = replace(maze, pieces=pieces, goals=(), one_piece=False)
    ends = run(plain, "".join(random.Random(1).choices("uuurrrdl", k=150))).workspace.pieces
    assert verify(first_plan(plain, goals=[(p.x, p.y, p.label) for p in ends]).workspace).status == "ok"


def test_one_piece_means_one_and_no_more():
    pair = replace(board("**.\n..."), pieces=(tile(0, 1), tile(1, 1, "B")), one_piece=True)
    assert "covered by 2 pieces" in verify(pair, moves="").message
    assert "also covers (2, 1)" in verify(replace(pair, pieces=tuple(tile(x, 1) for x in range(3))), moves="").message


def instance(**changes):
    tiles = [{"x": 0, "y": 0, "glues": ["A", "B", None, 1]}, {"x": 2, "y": 1, "glues": ["A", "A", "A", "C"]}]
    concrete, rules = [[False, True], [False, False], [False, False]], {"rules": [["C", "B"]], "class": "GlueRules"}
    keys = {"width": 3, "height": 2, "concrete": concrete, "tiles": tiles, "glueRules": rules, "fixed_tiles": [[0, 0]]}
    return {"board": keys | changes, "target_shape": {"tiles": [{"x": 0, "y": 0}, {"x": 1, "y": 0}]}}


def test_an_instance_is_read_as_it_is_and_survives_our_formats(tmp_path):
    (path := tmp_path / "instance.json").write_text(json.dumps(instance()))
    result = report("plan", path)
    assert sorted(result["moves"]) == ["l", "u"] and result["workspace"]["grid"] == ["...", "#.."]
    assert result["workspace"]["format"] == 3
    for name in ("board.json", "board.txt"):
        save_workspace(workspace := load_workspace(path), tmp_path / name)
        assert load_workspace(tmp_path / name) == workspace
    save_workspace(workspace, tmp_path / "board.svg")
    assert "stick:" in (tmp_path / "board.svg").read_text()
    assert "no seeds" in refusal("convert", path, tmp_path / "board.xml")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"width": 4}, "4 columns of 2"),
        ({"fixed_tiles": [[1, 1]]}, "no tile at (1, 1)"),
        ({"tiles": [{"x": 0, "y": 1}], "fixed_tiles": []}, "overlaps"),
        ({"glueRules": {"rules": [["A"]]}}, "not a pair"),
        ({"glueRules": {"class": "Other"}}, "psynth knows"),
    ],
)
def test_a_bad_instance_is_refused(tmp_path, changes, words):
    (path := tmp_path / "instance.json").write_text(json.dumps(instance(**changes)))
    assert words in refusal("plan", path)


@pytest.mark.slow
def test_the_cases_that_users_brought():
    assert first_plan(outside_data("cases/five-sticky-tiles.json"), step=True).status == "feasible"
    assert (
        report("plan", outside_data("cases/goal-not-one-piece.json"), "--one-piece", code=1)["status"] == "impossible"
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cave_15_40_5_5_fixed", "maze_13_40_3_3_notfixed"])
def test_published_instances_get_plans_and_then_shorter_ones(name):
    lengths = []

    def interrupt(standing):
        lengths.extend({standing.best} - {None, *lengths})
        if len(lengths) > 1:
            raise KeyboardInterrupt

    result = plan(outside_data(f"assembly/{name}.json"), time_limit=600, progress=interrupt)
    assert len(result.details["moves"]) < lengths[0]
