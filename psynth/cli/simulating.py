"""Commands that check, run or solve a workspace that already exists."""

from dataclasses import replace
from typing import Any

import click

from psynth.cli import options
from psynth.model.errors import InputError, located


@click.command()
@options.together(options.input_file("workspace"), options.input_file("spec", required=False))
@options.together(
    options.moves_option("Check instead that these moves cover the goals."),
    options.table_inputs,
    options.matrix,
    options.as_json,
)
def verify(
    workspace: str, spec: str | None, moves: str | None, inputs: str | None, matrix: str | None, as_json: bool
) -> None:
    """Check a workspace by simulation.

    Without SPEC, it is checked against the spec that it carries. A failure names the row and the move.
    """
    from psynth import api
    from psynth.cli.report import finish
    from psynth.formats.dimacs import load_formula
    from psynth.formats.sources import load_spec
    from psynth.formats.workspaces import load_workspace

    if spec and moves is not None:
        raise InputError("give SPEC or --moves, not both")
    board = options.noted(load_workspace(workspace, matrix=matrix))
    against = (
        None
        if spec is None
        else load_formula(spec)
        if spec.lower().endswith(".cnf")
        else load_spec(spec, inputs=inputs)
    )
    with located(workspace):
        result = api.verify(board, against) if moves is None else api.verify_moves(board, moves)
    finish(result, as_json)


@click.command()
@options.input_file("workspace")
@options.moves_option("Letters u d l r, or a TumbleTiles script of N E S W.  [default: one pass of the clock]")
@click.option("--repeat", type=click.IntRange(0), default=1, metavar="N", help="Run the moves N times.")
@options.together(options.feeding, options.matrix, options.results)
def run(
    workspace: str,
    moves: str | None,
    repeat: int,
    inputs: Any,
    state: str | None,
    matrix: str | None,
    output: str | None,
    as_json: bool,
) -> None:
    """Simulate moves, and show the workspace afterwards.

    WORKSPACE is JSON, a text board, TumbleTiles XML or a 0/1 matrix. With --inputs and no --moves, a gate
    runs one whole evaluation.
    """
    from psynth.cli.report import finish
    from psynth.formats.workspaces import load_workspace
    from psynth.sim.gates import gate_moves
    from psynth.sim.running import fed, run_moves

    loaded = options.noted(load_workspace(workspace, matrix=matrix))
    with located(workspace):
        board = fed(loaded, inputs, state)
        if moves is None and not (board.clock or board.sequences):
            raise InputError("has no clock of its own; give --moves")
        if moves is None:
            own = board.sequences[0] if board.sequences else (board.clock or "") * board.cycles
            moves = own if inputs is None else gate_moves(board)
        result = run_moves(board, moves, repeat)
    finish(result, as_json, output)


@click.command()
@options.input_file("workspace")
@click.option("--method", type=click.Choice(["bfs", "sat"]), default="bfs", show_default=True, help="How to search.")
@click.option("--goal", "goals", multiple=True, metavar="X,Y[,LABEL]", help="Add a goal; may be repeated.")
@click.option("--memory-limit", type=click.IntRange(1), default=2000, metavar="MB", help="For bfs.  [default: 2000]")
@click.option("--max-moves", type=click.IntRange(0, 1000), default=30, metavar="N", help="For sat.  [default: 30]")
@options.together(options.solving, options.matrix, options.results)
def plan(
    workspace: str,
    method: str,
    goals: tuple[str, ...],
    memory_limit: int,
    max_moves: int,
    matrix: str | None,
    output: str | None,
    as_json: bool,
    **flags: Any,
) -> None:
    """Find the shortest moves that cover all goals at once.

    bfs lists every reachable board, and so can show that there is no plan. sat tries one length after
    another, for boards with too many states to list.
    """
    from psynth.builders.maze_checks import with_assignment
    from psynth.cli.report import finish
    from psynth.formats.text_board import parse_goal
    from psynth.formats.workspaces import load_workspace
    from psynth.sim import planner
    from psynth.sim.running import run_moves
    from psynth.synth.bounded_plan import plan_by_sat
    from psynth.synth.options import Options

    chosen = Options(**flags).checked()
    loaded = options.noted(load_workspace(workspace, matrix=matrix))
    with located(workspace):
        added = tuple(parse_goal(goal, loaded.box) for goal in goals)
        board = replace(loaded, goals=loaded.goals + added)
        if method == "sat":
            result = plan_by_sat(board, max_moves, chosen)
        else:
            result = planner.plan(board, chosen.time_limit, memory_limit)
    if loaded.has_glues:
        notes = run_moves(loaded, result.details.get("moves", "")).details.get("notes", [])
        notes.append("the board has exposed glues; the search treats pieces as never bonding")
        result = result.noting(notes=notes)
    finish(with_assignment(result), as_json, output)


COMMANDS = (verify, run, plan)
