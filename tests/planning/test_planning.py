import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
import reference
from helpers import board, random_board, refusal, report
from pysat.solvers import Solver

from psynth import InputError, plan, run
from psynth.builders import maze as mazes
from psynth.builders.maze import assignment_of, maze, moves_for
from psynth.builders.maze_trials import satisfies
from psynth.formats.dimacs import parse_assignment, parse_dimacs
from psynth.model.geometry import Box
from psynth.model.workspace import Goal, Piece, Workspace


def shortest_by_reference(workspace):
    frontier = {tuple(piece.cells for piece in workspace.pieces)}
    seen, depth = set(frontier), 0
    while frontier:
        for state in frontier:
            labels = {cell: piece.label for piece, cells in zip(workspace.pieces, state) for cell in cells or ()}
            if all((x, y) in labels and label in (None, labels[x, y]) for x, y, label in workspace.goals):
                return depth
        after = (reference.tilt(workspace, state, move)[0] for state in frontier for move in "udlr")
        frontier = {tuple(cells and tuple(cells) for cells in state) for state in after} - seen
        seen |= frontier
        depth += 1
    return None


def random_puzzle(rng, **keys):
    workspace = random_board(rng, **keys)
    workspace = replace(workspace, pieces=tuple(replace(p, label=rng.choice("ab")) for p in workspace.pieces[:3]))
    ending = run(workspace, "".join(rng.choices("udlr", k=9))).workspace.pieces
    goals = [Goal(*piece.cells[0], rng.choice([None, "a", piece.label, piece.label])) for piece in ending]
    return replace(workspace, goals=tuple(goals) or (Goal(1, 1),))


def test_plans_are_shortest_and_impossible_means_exhausted():
    rng, tally = random.Random(1), Counter()
    for _ in range(120):
        puzzle = random_puzzle(rng, ports=rng.random() < 0.3)
        result = plan(puzzle)
        assert (len(result.details["moves"]) if result.status == "ok" else None) == shortest_by_reference(puzzle)
        tally[result.status] += 1
    assert tally.keys() == {"ok", "impossible"} and min(tally.values()) > 10


def test_sat_finds_plans_as_short():
    rng, compared = random.Random(2), 0
    puzzles = [random_puzzle(rng) for _ in range(30)] + [board("[]..\n..#a\n#*..")]
    for puzzle in (p for p in puzzles if all(piece.is_rectangle for piece in p.pieces)):
        exact, bounded = plan(puzzle), plan(puzzle, method="sat", max_moves=8, time_limit=600)
        if exact.status == "ok" and len(exact.details["moves"]) <= 8:
            assert len(bounded.details["moves"]) == len(exact.details["moves"])
            compared += 1
        else:
            assert bounded.status == "unknown"
    assert compared >= 5


def test_limits_give_unknown():
    rng, box = random.Random(3), Box(40, 40)
    cells = rng.sample(list(box.cells()), 330)
    pieces = tuple(Piece(*cell) for cell in cells[300:])
    puzzle = Workspace(box, frozenset(cells[:300]), pieces=pieces, goals=(Goal(*cells[0]),))
    assert "memory limit" in plan(puzzle, memory_limit=1).message
    assert plan(puzzle, time_limit=0.05).status == "unknown"


def test_a_typed_board_from_plan_to_verify(tmp_path):
    (path := tmp_path / "puzzle.txt").write_text("a..#\n.b..\n#...\ngoals:\n...#\n....\n#.ab\n")
    moves = report("plan", path)["moves"]
    assert report("verify", path, "--moves", moves)["status"] == "ok"
    assert report("run", path, "--moves", moves)["goals_reached"]
    assert "is not covered" in report("verify", path, "--moves", "u", code=1)["message"]
    assert report("plan", path, "--goal", "0,2", code=1)["states"] > 1
    assert "X,Y" in refusal("plan", path, "--goal", "9,9")


def random_formula(rng):
    variables = rng.randint(1, 4)
    lengths = rng.choices([1, 2, 3, 4], [3, 5, 3, 1], k=rng.randint(1, 9))
    clauses = [[rng.choice([-1, 1]) * rng.randint(1, variables) for _ in range(length)] for length in lengths]
    return parse_dimacs(f"p cnf {variables} {len(clauses)}\n" + " ".join(" ".join(map(str, [*c, 0])) for c in clauses))


@pytest.mark.parametrize("solid_area", [0, 10**6])
def test_the_goal_can_be_reached_exactly_when_the_formula_is_satisfiable(monkeypatch, solid_area):
    monkeypatch.setattr(mazes, "SOLID_AREA", solid_area)
    rng, tally = random.Random(4), Counter()
    for _ in range(60):
        formula = random_formula(rng)
        result = plan(maze(formula))
        with Solver(bootstrap_with=formula.clauses) as solver:
            assert result.status == ("ok" if solver.solve() else "impossible")
        if result.status == "ok":
            assert satisfies(assignment_of(result.details["moves"], formula.variables), formula)
        tally[result.status] += 1
    assert min(tally.values()) > 12


def test_assignments_and_moves_go_both_ways():
    for values in product([False, True], repeat=3):
        assert assignment_of(moves_for(values), 3) == list(values)
    assert assignment_of("lrddlrdurlduddrudlr", 3) == [True, False, False]
    assert parse_assignment("v 1 -3 -2 0", 3) == parse_assignment("100", 3) == [True, False, False]
    with pytest.raises(InputError, match="set 1 of the 3"):
        assignment_of("dl", 3)


def test_the_papers_formula(tmp_path):
    formula, path = "specs/four-clauses.cnf", tmp_path / "maze.json"
    good = report("build", "maze", formula, "--assignment", "1 -2 -3 4", "-o", path)
    assert good["goals_reached"] and good["moves"].startswith("dldrdrdl")
    bad = report("build", "maze", formula, "--moves", "dr dl dr dl drdldrdldr")
    assert (bad["assignment"], bad["goals_reached"]) == ([-1, 2, -3, 4], False)
    assert len(report("plan", path)["assignment"]) == 4
    assert "can be reached" in report("verify", path)["message"]


@pytest.mark.parametrize(
    "text",
    [
        "c a comment\np cnf 3 2\n1 -2 0\n2 3 -1 0\n",
        "p  cnf\t3  2 \n 1\n-2 0 2\nc in between\n3 -1 0\n%\n0\n\n",
        "p cnf 3 2\n1 -2 0\n2 3 -1",
        "1 -2 0 2 +3 -1 0",
    ],
)
def test_dimacs_in_the_wild(text):
    assert parse_dimacs(text).clauses == ((1, -2), (2, 3, -1))


def test_an_empty_clause_shuts_the_maze():
    assert plan(maze(parse_dimacs("p cnf 1 2\n0\n1 0"))).status == "impossible"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p cnf 2 1\n1 3 0", "declares 2 variables"),
        ("p cnf 2 2\n1 0", "declares 2 clauses"),
        ("1 x 0", "line 1"),
        ("", "no clauses"),
    ],
)
def test_broken_dimacs(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_dimacs(text)
