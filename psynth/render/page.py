"""The player: one HTML file that holds its script, its style and its workspace."""

import json
import re
from html import escape
from itertools import islice
from pathlib import Path
from typing import Any

from psynth.formats.boards.workspace_json import to_document
from psynth.model.scripts import ROBOT, script_of
from psynth.model.specs import Spec, is_plumbing
from psynth.model.windows import windows_of
from psynth.model.workspace import Piece, Workspace
from psynth.render import palette
from psynth.render.kinds import illustrator_for
from psynth.render.scene import door_labels
from psynth.render.svg import svg
from psynth.sim.feeding import gate_moves
from psynth.sim.hall import Hall
from psynth.verifier.checks import contract_for
from psynth.verifier.contract import Scenario, own_scenarios

MAX_TABLE_ROWS = 256
_FOLDER = Path(__file__).parent / "player"


def page(workspace: Workspace, spec: Spec | None) -> str:
    data = {
        "workspace": to_document(workspace),
        "stateNames": list(workspace.states),
        "diagrams": [drawn for name in workspace.states if (drawn := _diagram(spec, name))],
        "programs": _programs(workspace),
        "period": contract_for(spec).period if spec else None,
        "windows": windows_of(workspace),
        "hasExit": bool(workspace.exit),
        "bond": workspace.bond_timing if workspace.has_glues or workspace.has_seeds else None,
        "pieces": [_piece(piece) for piece in workspace.pieces],
        "partners": list(workspace.partners(workspace.residents).items()),
        "signals": _signals(workspace, spec),
        "table": _table(spec),
        "colours": _colours(workspace),
    }
    return _filled("player", spec, data)


def gadget_page(workspace: Workspace, spec: Spec | None, moves: str | None) -> str:
    """The player for a gadget. `moves` are a script to play, in place of its own."""
    runs = list(contract_for(spec).scenarios(workspace) if spec else own_scenarios(workspace))
    runs = runs if moves is None else [Scenario("these moves", [], moves)]
    illustrator, hall, pieces = illustrator_for(spec), Hall(workspace), workspace.residents
    marks = illustrator.state_marks(pictures := illustrator.state_pictures(workspace))
    labels = door_labels(workspace)
    states = [
        {
            "name": state,
            "pictures": [[{"cells": piece.cells} for piece in picture] for picture in found],
            "diagram": _diagram(spec, state),
        }
        for state, found in pictures.items()
    ]
    data = {
        "workspace": to_document(workspace),
        "colours": _colours(workspace) | {"robot": palette.ROBOT},
        "residents": [
            {"cells": piece.cells, "colour": colour, "isRobot": piece.label == ROBOT}
            for piece, colour in zip(pieces, palette.piece_colours(workspace, pieces))
        ],
        "robot": hall.robot,
        "ports": [
            {"name": p, "inward": hall.inward(p), "place": port.landing, "label": labels[p][:2]}
            for p, port in hall.ports.items()
        ],
        "states": states,
        "marks": [mark[:4] for mark in marks],
        "runs": [{"title": run.title, "steps": script_of(run.moves)} for run in runs if run.moves],
    }
    return _filled("gadget", spec, data)


def _diagram(spec: Spec | None, marked: str) -> str | None:
    return svg(picture) if (picture := illustrator_for(spec).diagram(marked)) else None


def _colours(workspace: Workspace) -> dict[str, Any]:
    return {
        **{
            name.lower(): getattr(palette, name)
            for name in ("FLOOR", "WALL", "INK", "READOUT", "SLIDER", "LIT", "UNLIT", "DARK")
        },
        "particle": palette.HUES[0],
        "goal": palette.HUES[3],
        "labels": list(palette.workspace_labels(workspace).items()),
        "glues": list(palette.glue_colours(workspace).items()),
        "ports": list(palette.port_colours(workspace).items()),
    }


def _filled(name: str, spec: Spec | None, data: dict[str, Any]) -> str:
    """The page of this name, with its controls."""
    parts = {
        "title": escape(spec.name if spec else "workspace"),
        "style": _read("player.css"),
        "panel": _read(f"{name}.html"),
        "script": "\n".join(map(_read, ("board.js", "assembly.js", "view.js", "controls.js", f"{name}.js"))),
        # With no '<' left in it, nothing in the data can end its element.
        "data": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], _read("frame.html"))


def _piece(piece: Piece) -> dict[str, Any]:
    """What the workspace's own entry does not spell out: each glue's cell number and side, and the cells' colours."""
    if not piece.glues:
        return {}
    numbers = {offset: number for number, offset in enumerate(piece.shape)}
    fills = palette.cell_colours(piece, "") if piece.species else None
    return {"faces": [[numbers[offset], *side, glue] for offset, side, glue in piece.glues], "fills": fills}


def _read(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


def _programs(workspace: Workspace) -> list[str]:
    if workspace.inputs or workspace.outputs:
        return [gate_moves(workspace)]
    return list(workspace.programs())


def _signals(workspace: Workspace, spec: Spec | None) -> list[dict[str, Any]]:
    """A switch for each input: the port it feeds when on, and the one when off."""
    ports = [port for port in workspace.inputs if not is_plumbing(port)]
    dual_rail = spec is None or contract_for(spec).dual_rail
    false_rails = {port for port in ports if dual_rail and port.startswith("~") and port[1:] in ports}
    names = sorted(port for port in ports if port not in false_rails)
    return [{"on": name, "off": f"~{name}" if f"~{name}" in false_rails else None} for name in names]


def _table(spec: Spec | None) -> list[dict[str, Any]]:
    rows = list(islice(contract_for(spec).table() if spec else (), MAX_TABLE_ROWS + 1))
    if len(rows) > MAX_TABLE_ROWS:
        return []
    return [{"label": row.label, "state": row.state, "inputs": row.inputs, "outputs": row.outputs} for row in rows]
