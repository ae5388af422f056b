"""Commands that write or list files."""

import json
from pathlib import Path
from typing import Any

import click

from psynth.cli import options
from psynth.model.errors import InputError, located


def _millimetres(flag: str, default: float, purpose: str) -> options.Decorator:
    return click.option(flag, type=float, default=default, metavar="MM", help=f"{purpose}  [default: {default}]")


def _written(path: str, as_json: bool) -> None:
    click.echo(json.dumps({"status": "ok", "file": path}) if as_json else f"wrote {path}")


@click.command()
@options.input_file("workspace")
@options.output_option(".svg, .png, .tex (TikZ), .gif, .html (the player), .stl or .dxf.", required=True)
@click.option("--paths", "view", flag_value="paths", help="Trace the pieces' paths, in a panel for each table row.")
@click.option("--strip", "view", flag_value="strip", help="A film strip: a panel for each move of each row.")
@options.together(options.moves_option("Show these moves, and not the workspace's own."), options.feeding)
@_millimetres("--cell", 10, "STL, DXF: the side of a cell.")
@_millimetres("--wall", 8, "STL: the walls' height.")
@_millimetres("--base", 2, "STL: the plate's thickness.")
@_millimetres("--clearance", 0.4, "STL, DXF: how much wider than a cell a channel is.")
@options.together(options.matrix, options.as_json)
def render(
    workspace: str,
    output: str,
    view: str | None,
    moves: str | None,
    inputs: Any,
    state: str | None,
    matrix: str | None,
    as_json: bool,
    **size: float,
) -> None:
    """Draw a workspace, animate it, or make parts for it."""
    from psynth.formats.workspaces import load_workspace
    from psynth.render import Dimensions, Style
    from psynth.saving import save_styled
    from psynth.sim.running import fed, run_moves

    board = options.noted(load_workspace(workspace, matrix=matrix))
    with located(workspace):
        pieces = None if inputs is None and state is None else fed(board, inputs, state).pieces
    if board.has_glues:
        notes = run_moves(board, moves or "").details.get("notes")
        options.note(notes[0] if notes else "the board has exposed glues; psynth's pieces never bond")
    style = Style(view or ("paths" if moves else "layout"), pieces, moves, Dimensions(**size), options.note)
    save_styled(board, output, style)
    _written(output, as_json)


@click.command()
@options.input_file("source")
@click.argument("target")
@options.together(options.feeding, options.matrix, options.as_json)
def convert(source: str, target: str, inputs: Any, state: str | None, matrix: str | None, as_json: bool) -> None:
    """Change a workspace's file format, by extension.

    .json, .txt (a text board) and .xml (TumbleTiles) go both ways. 0/1 matrices (.m, .csv) are only read.
    """
    from psynth.formats.workspaces import load_workspace
    from psynth.saving import save_workspace
    from psynth.sim.running import fed

    board = options.noted(load_workspace(source, matrix=matrix))
    with located(source):
        board = board if inputs is None and state is None else fed(board, inputs, state)
    save_workspace(board, target)
    if board.has_glues:
        options.note("glues on the outside of pieces are not kept, since psynth's pieces never bond")
    _written(target, as_json)


@click.command()
@click.argument("name", required=False)
@options.as_json
def specs(name: str | None, as_json: bool) -> None:
    """List the example inputs that ship with psynth, or print one.

    Any command takes them as spec/NAME.toml, from any folder.
    """
    from psynth.cli.drawing import table
    from psynth.formats.fields import suggestion
    from psynth.formats.specs import shipped_files

    texts = {file: path.read_text(encoding="utf-8") for file, path in shipped_files().items()}
    if name is None:
        summaries = {file: text.split("\n")[0].split(maxsplit=1)[1] for file, text in texts.items()}
        listing = "\n".join(table(list(summaries.items()), len(summaries)))
        click.echo(json.dumps({"status": "ok", "specs": summaries}) if as_json else listing)
        return
    by_name = {Path(file).stem: text for file, text in texts.items()}
    if (text := by_name.get(Path(name).stem)) is None:
        raise InputError(f"no shipped spec is called {name}; {suggestion(Path(name).stem, by_name)}")
    click.echo(json.dumps({"status": "ok", "text": text}) if as_json else text.rstrip("\n"))


COMMANDS = (render, convert, specs)
