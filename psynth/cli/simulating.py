"""Commands that check, run or solve a workspace that already exists."""

from typing import Any

import click

import psynth
from psynth.cli import options
from psynth.cli.report import finish, moves_line


@click.command()
@options.together(options.input_file("workspace"), options.input_file("spec", required=False))
@options.together(
    options.moves_option("Check instead that these moves cover the goals."),
    options.rules,
    options.table_inputs,
    options.matrix,
    options.as_json,
)
def verify(
    workspace: str,
    spec: str | None,
    inputs: str | None,
    sheet: str | None,
    matrix: str | None,
    as_json: bool,
    **flags: Any,
) -> None:
    """Check a workspace by simulation.

    Without SPEC, it is checked against the spec that it carries. A failure names the row and the move.
    """
    against = None if spec is None else psynth.load_spec(spec, inputs=inputs, sheet=sheet)
    finish(psynth.verify(options.board(workspace, matrix), against, **flags), as_json)


@click.command()
@options.input_file("workspace")
@options.moves_option("Letters u d l r, or a TumbleTiles script of N E S W.  [default: one pass of the clock]")
@click.option("--repeat", type=click.IntRange(0), default=1, metavar="N", help="Run the moves N times.")
@options.together(options.rules, options.feeding, options.matrix, options.results)
def run(workspace: str, matrix: str | None, output: str | None, as_json: bool, **flags: Any) -> None:
    """Simulate moves, and show the workspace afterwards.

    WORKSPACE is JSON, a text board, TumbleTiles XML or a matrix. With --inputs and no --moves, a gate
    runs one whole evaluation.
    """
    finish(psynth.run(options.board(workspace, matrix), **flags), as_json, output)


@click.command()
@options.input_file("workspace")
@click.option("--method", type=click.Choice(["bfs", "sat"]), default="bfs", show_default=True, help="How to search.")
@click.option("--goal", "goals", multiple=True, metavar="X,Y[,LABEL]", help="Add a goal; may be repeated.")
@click.option("--memory-limit", type=click.IntRange(1), default=2000, metavar="MB", help="For bfs.  [default: 2000]")
@click.option("--max-moves", type=click.IntRange(0, 1000), default=30, metavar="N", help="For sat.  [default: 30]")
@options.together(options.rules, options.solving("For sat: auto"), options.matrix, options.results)
def plan(workspace: str, matrix: str | None, output: str | None, as_json: bool, **flags: Any) -> None:
    """Find the shortest moves that cover all goals at once.

    bfs lists every reachable board, and so can show that there is no plan; where there are too many, it
    looks for any plan. sat tries one length after another.
    """
    with moves_line() as progress:
        result = psynth.plan(options.board(workspace, matrix), progress=progress, **flags)
    finish(result, as_json, output)


@click.command()
@options.input_file("board")
@click.option("--target", metavar="X,Y", help="Gather at this cell.  [default: the board's goal, or anywhere]")
@click.option("--particle", "particles", multiple=True, metavar="X,Y", help="Start with these; may be repeated.")
@click.option("--step/--tilt", default=True, help="A move is one cell, or as far as it goes.  [default: step]")
@options.together(options.image("obstacles"), options.matrix, options.effort, options.results)
def gather(board: str, output: str | None, as_json: bool, **flags: Any) -> None:
    """Find the fewest moves that bring all particles to one cell.

    BOARD is a text board, JSON, a matrix or an image. If it has no particles, every free cell starts with
    one. Particles that meet merge.
    """
    with moves_line() as progress:
        result = psynth.gather(board, progress=progress, **flags)
    finish(result, as_json, output)


COMMANDS = (verify, run, plan, gather)
