"""Commands that check, run or solve a workspace that already exists."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from psynth.cli import options
from psynth.model.errors import InputError, located

if TYPE_CHECKING:
    from psynth.formats.workspaces import Loaded
    from psynth.model.results import Result


def run_with_glues(loaded: "Loaded", moves: str, repeat: int = 1) -> "Result":
    """Run the moves, with a note if they bring matching glues together, where TumbleTiles would bond them."""
    from psynth.sim.board import Swarm
    from psynth.sim.running import run_moves

    bonds: list[dict[str, Any]] = []

    def watch(number: int, swarm: Swarm) -> None:
        if not bonds and (contact := next(loaded.glues.contacts(swarm.placed()), None)):
            bonds.append({"move": number, "cell": contact})

    result = run_moves(loaded.workspace, moves, repeat, watch if loaded.glues.faces else None)
    if not bonds:
        return result
    message = (
        f"move {bonds[0]['move']} brings matching glues together at {bonds[0]['cell']}. TumbleTiles would bond "
        "those pieces and psynth does not, so from there on the two may differ"
    )
    return result.noting(bonding=bonds[0], notes=[message])


@click.command()
@options.together(options.input_file("workspace"), options.input_file("spec", required=False))
@options.together(options.moves_option("Check instead that these moves cover the goals."), options.as_json)
def verify(workspace: str, spec: str | None, moves: str | None, as_json: bool) -> None:
    """Check a workspace by simulation.

    Without SPEC, it is checked against the spec that it carries. A failure names the row and the move.
    """
    from psynth import api
    from psynth.cli.report import finish
    from psynth.formats.dimacs import load_formula
    from psynth.formats.specs import load_spec
    from psynth.formats.workspaces import load_workspace

    if spec and moves is not None:
        raise InputError("give SPEC or --moves, not both")
    board = load_workspace(workspace)
    against = None if spec is None else load_formula(spec) if spec.lower().endswith(".cnf") else load_spec(spec)
    with located(workspace):
        result = api.verify(board, against) if moves is None else api.verify_moves(board, moves)
    finish(result, as_json)


@click.command()
@options.input_file("workspace")
@options.moves_option("Letters u d l r, or a TumbleTiles script of N E S W.  [default: one pass of the clock]")
@click.option("--repeat", type=click.IntRange(0), default=1, metavar="N", help="Run the moves N times.")
@options.together(options.feeding, options.results)
def run(
    workspace: str, moves: str | None, repeat: int, inputs: Any, state: str | None, output: str | None, as_json: bool
) -> None:
    """Simulate moves, and show the workspace afterwards.

    WORKSPACE is JSON, a text board, TumbleTiles XML or a 0/1 matrix. With --inputs and no --moves, a gate
    runs one whole evaluation.
    """
    from psynth.cli.report import finish
    from psynth.formats.workspaces import read_workspace
    from psynth.sim.gates import gate_moves
    from psynth.sim.running import fed

    loaded = read_workspace(workspace)
    with located(workspace):
        board = fed(loaded.workspace, inputs, state)
        if moves is None and not (board.clock or board.sequences):
            raise InputError("has no clock of its own; give --moves")
        if moves is None:
            own = board.sequences[0] if board.sequences else (board.clock or "") * board.cycles
            moves = own if inputs is None else gate_moves(board)
        result = run_with_glues(loaded._replace(workspace=board), moves, repeat)
    finish(result, as_json, output)


@click.command()
@options.input_file("workspace")
@click.option("--method", type=click.Choice(["bfs", "sat"]), default="bfs", show_default=True, help="How to search.")
@click.option("--goal", "goals", multiple=True, metavar="X,Y[,LABEL]", help="Add a goal; may be repeated.")
@click.option("--memory-limit", type=click.IntRange(1), default=2000, metavar="MB", help="For bfs.  [default: 2000]")
@click.option("--max-moves", type=click.IntRange(0, 1000), default=30, metavar="N", help="For sat.  [default: 30]")
@options.together(options.solving, options.results)
def plan(
    workspace: str,
    method: str,
    goals: tuple[str, ...],
    memory_limit: int,
    max_moves: int,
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
    from psynth.formats.workspaces import read_workspace
    from psynth.sim import planner
    from psynth.synth.bounded_plan import plan_by_sat
    from psynth.synth.options import Options

    chosen = Options(**flags).checked()
    loaded = read_workspace(workspace)
    with located(workspace):
        added = tuple(parse_goal(goal, loaded.workspace.box) for goal in goals)
        board = replace(loaded.workspace, goals=loaded.workspace.goals + added)
        if method == "sat":
            result = plan_by_sat(board, max_moves, chosen)
        else:
            result = planner.plan(board, chosen.time_limit, memory_limit)
    if loaded.glues.faces:
        notes = run_with_glues(loaded, result.details.get("moves", "")).details.get("notes", [])
        notes.append("the board has exposed glues; the search treats pieces as never bonding")
        result = result.noting(notes=notes)
    finish(with_assignment(result), as_json, output)


COMMANDS = (verify, run, plan)
