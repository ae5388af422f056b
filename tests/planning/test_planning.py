import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
import reference
from helpers import board, random_board, random_glued_board, refusal, report
from pysat.solvers import Solver

from psynth import InputError, plan, run, verify
from psynth.builders import maze as mazes
from psynth.builders.maze import maze
from psynth.builders.maze_trials import satisfies
from psynth.formats.dimacs import parse_assignment, parse_dimacs
from psynth.model.geometry import Box
from psynth.model.workspace import Goal, Piece, Workspace
from psynth.planning import shortest
from psynth.planning.limits import Limits
from psynth.planning.mazes import assignment_of, moves_for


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


@pytest.mark.slow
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


def crowded_puzzle(goals):
    rng, box = random.Random(3), Box(40, 40)
    cells = rng.sample(list(box.cells()), 330)
    pieces = tuple(Piece(*cell, label=str(i)) for i, cell in enumerate(cells[300:]))
    puzzle = Workspace(box, frozenset(cells[:300]), pieces=pieces)
    ending = run(puzzle, "".join(rng.choice(pair) for pair in ("lr", "ud") * 150)).workspace.pieces
    return replace(puzzle, goals=tuple(Goal(piece.x, piece.y, piece.label) for piece in ending[:goals]))


def test_limits_give_unknown():
    assert "memory limit" in plan(crowded_puzzle(30), memory_limit=1).message
    assert plan(crowded_puzzle(30), time_limit=0.05).status == "unknown"


def test_any_plan_is_reported_where_the_shortest_is_out_of_reach():
    puzzle, seen = crowded_puzzle(2), []
    rough, exact = plan(puzzle, memory_limit=4, time_limit=600, progress=seen.append), plan(puzzle, time_limit=600)
    assert (rough.status, exact.status, verify(rough.workspace).status) == ("feasible", "ok", "ok")
    assert rough.lower_bound <= len(exact.details["moves"]) <= len(rough.details["moves"]) == seen[-1].best


def shortest_with_glues(workspace):
    def key(bodies):
        return frozenset(frozenset((cell, *sorted(sides.items())) for cell, sides in body.items()) for body in bodies)

    frontier = {key(start := reference.bodies_of(workspace)): start}
    seen, depth = set(frontier), 0
    while frontier:
        if any(all(any(g[:2] in body for body in bodies) for g in workspace.goals) for bodies in frontier.values()):
            return depth
        after = (reference.sticky_move(workspace, bodies, move) for bodies in frontier.values() for move in "udlr")
        frontier = {look: bodies for bodies in after if (look := key(bodies)) not in seen}
        seen, depth = seen | frontier.keys(), depth + 1
    return None


@pytest.mark.parametrize("tabled_bits", [0, 22])
def test_plans_with_glues_and_unit_steps_are_shortest(monkeypatch, tabled_bits):
    monkeypatch.setattr("psynth.planning.boards.puzzles._MOST_TABLED_BITS", tabled_bits)
    monkeypatch.setattr("psynth.planning.boards.searches._BOARDS_BEFORE_PRUNING", 0)
    rng, tally = random.Random(tabled_bits), Counter()
    while tally.total() < 60:
        puzzle = random_glued_board(rng, ports=rng.random() < 0.3)
        puzzle = replace(puzzle, pieces=puzzle.pieces[: 2 if puzzle.rules.step else 4])
        if puzzle.exit or puzzle.rules[:2] == (True, "rest") or puzzle.area > 60:
            continue
        ending = run(puzzle, "".join(rng.choices("udlr", k=9)), bond=rng.choice(["move", "never"])).workspace.pieces
        puzzle = replace(puzzle, goals=tuple(Goal(*piece.cells[0]) for piece in ending) or (Goal(1, 1),))
        result = plan(puzzle, jobs=rng.randint(1, 3))
        assert (len(result.details["moves"]) if result.status == "ok" else None) == shortest_with_glues(puzzle)
        tally[result.status] += 1
    assert tally.keys() == {"ok", "impossible"}


def test_pruning_changes_no_length(monkeypatch):
    rng = random.Random(5)
    puzzles = [random_puzzle(rng, polyominoes=False) for _ in range(60)]
    plain = [plan(puzzle) for puzzle in puzzles]
    monkeypatch.setattr("psynth.planning.boards.searches._BOARDS_BEFORE_PRUNING", 0)
    pruned = [
        shortest.plan(p, Limits(), r.details["moves"] + r.details["moves"][-1:] * 2 if r.workspace else None)
        for p, r in zip(puzzles, plain)
    ]
    assert [(r.status, len(r.details.get("moves", ""))) for r in plain] == [
        (r.status, len(r.details.get("moves", ""))) for r in pruned
    ]
    assert sum(r.details["states"] for r in pruned) < sum(r.details["states"] for r in plain)


def test_a_plan_in_unit_steps_carries_its_rule(tmp_path):
    (path := tmp_path / "row.txt").write_text("@.*.")
    assert report("plan", path, code=1)["status"] == "impossible"
    assert report("plan", path, "--step", "-o", saved := tmp_path / "plan.json")["moves"] == "rr"
    assert report("verify", saved)["workspace"]["format"] == 2
    assert "full tilts" in refusal("plan", path, "--step", "--method", "sat")


def test_a_large_maze_gets_its_plan_from_an_assignment(tmp_path):
    rng = random.Random(1)
    planted = [rng.choice([-v, v]) for v in range(1, 21)]
    clauses = ([rng.choice([-v, v]) for v in rng.sample(range(1, 21), 3)] for _ in range(200))
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses if set(clause) & set(planted)][:91]
    (formula := tmp_path / "formula.cnf").write_text("\n".join(lines))
    report("build", "maze", formula, "-o", path := tmp_path / "maze.json")
    result = report("plan", path)
    assert result["status"] == "feasible" and len(result["moves"]) == 50
    assert all(set(result["assignment"]) & set(map(int, line.split())) for line in lines)
    assert report("run", path, "--moves", result["moves"])["goals_reached"] and report("verify", path)["status"] == "ok"


def test_an_edited_maze_is_not_taken_on_trust():
    good = maze(parse_dimacs("1 2 0 -1 0"))
    shut = good.with_obstacles(good.obstacles | {(good.goals[0].x - 1, good.goals[0].y)})
    assert (plan(shut).status, verify(shut).status) == ("impossible", "failed")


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


@pytest.mark.slow
def test_a_table_that_grows_loses_no_board_and_repeats_none():
    puzzle = replace(board("ab.#..\n.cd...\n#..e.#\n..#...\n.....#"), goals=(Goal(0, 2),))
    frontier = {tuple(piece.cells for piece in puzzle.pieces)}
    seen = set(frontier)
    while frontier:
        after = (reference.tilt(puzzle, state, move)[0] for state in frontier for move in "udlr")
        seen |= (frontier := {tuple(map(tuple, state)) for state in after} - seen)
    labelled = replace(puzzle, goals=tuple(Goal(0, 2, label) for label in "abcde"))
    assert [plan(labelled, jobs=jobs).details["states"] for jobs in (1, 3)] == [len(seen)] * 2 and len(seen) > 2000


@pytest.mark.slow
def test_when_even_the_first_boards_do_not_fit_the_answer_is_unknown():
    crowd = tuple(Piece(x, y) for x in range(1, 299) for y in range(1, 299))
    result = plan(Workspace(Box(400, 400), frozenset(), pieces=crowd), goals=[(350, 5), (5, 350)], memory_limit=1)
    assert result.status == "unknown" and "memory limit" in result.message
