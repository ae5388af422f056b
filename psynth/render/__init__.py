"""Pictures, the player and parts to fabricate, chosen by a file's extension."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from psynth.model.errors import InputError
from psynth.model.specs import GadgetSpec, Spec
from psynth.model.workspace import Piece, Workspace
from psynth.render import fabricate, gadgets, palette, scene
from psynth.render.diagram import diagram, has_diagram
from psynth.render.fabricate import Dimensions
from psynth.render.page import gadget_page, page
from psynth.render.shapes import Picture
from psynth.render.svg import svg
from psynth.render.tikz import tikz
from psynth.sim.board import Board
from psynth.sim.trace import Trace, record
from psynth.verifier.checks import contract_for
from psynth.verifier.contract import Scenario, own_scenarios
from psynth.verifier.kinds.factory import whole_run
from psynth.verifier.kinds.gadget import GadgetContract

SUFFIXES = (".svg", ".png", ".tex", ".tikz", ".gif", ".html", ".stl", ".dxf")
MOST_RUNS = 16
MAX_PANELS = 400
MAX_TRACED = 2_000_000  # moves times pieces


@dataclass(frozen=True)
class Style:
    """`view` is layout, paths, strip or stages. `pieces` and `moves` make one run in place of the workspace's own."""

    view: str = "layout"
    pieces: Sequence[Piece] | None = None
    moves: str | None = None
    dimensions: Dimensions = field(default_factory=Dimensions)
    note: Callable[[str], None] = lambda _: None
    outlines: bool = False


def render(workspace: Workspace, spec: Spec | None, suffix: str, style: Style) -> str | bytes:
    if isinstance(spec, GadgetSpec) and workspace.is_gadget:
        workspace = GadgetContract(spec).equipped(workspace)
    if not style.outlines and suffix != ".html":
        workspace = replace(workspace, outlines=())
    match suffix:
        case ".html":
            return gadget_page(workspace, spec, style.moves) if workspace.is_gadget else page(workspace, spec)
        case ".stl":
            return fabricate.stl(workspace, style.dimensions)
        case ".dxf":
            return fabricate.dxf(workspace, style.dimensions)
        case ".svg":
            return svg(_picture(workspace, spec, style))
        case ".tex" | ".tikz":
            return tikz(_picture(workspace, spec, style))
    from psynth.render import raster

    if suffix == ".png":
        return raster.png(_picture(workspace, spec, style))
    traces = _traces(workspace, spec, style, raster.MAX_GIF_STEPS if workspace.rules.step else raster.MAX_GIF_MOVES)
    return raster.gif(workspace, traces, [_captions(spec, trace, style) for trace in traces])


def notebook_picture(workspace: Workspace) -> str:
    return svg(scene.still(replace(workspace, outlines=()), workspace.residents))


def _picture(workspace: Workspace, spec: Spec | None, style: Style) -> Picture:
    if style.view == "strip":
        traces = _traces(workspace, spec, style, MAX_PANELS)
        return scene.strip(workspace, traces, [_captions(spec, trace, style) for trace in traces])
    if style.view == "stages":
        if not workspace.has_glues:
            raise InputError("--stages shows pieces bonding, and this workspace has no glues or species")
        return scene.stages(workspace, _traces(workspace, spec, style, MAX_TRACED)[0])
    if style.view == "paths":
        return scene.paths(workspace, _traces(workspace, spec, style, MAX_TRACED))
    pieces = workspace.residents if style.pieces is None else style.pieces
    state, marks = _state_of(workspace, pieces), []
    if isinstance(spec, GadgetSpec) and len(pictures := gadgets.state_pictures(workspace, spec)) > 1:
        state, marks = spec.states[0], gadgets.state_marks(pictures, palette.state_colours(spec.states))
    still = scene.still(workspace, pieces, "" if state is None else f"state {state}", marks)
    return still.beside(diagram(spec, state)) if has_diagram(spec) else still


def _state_of(workspace: Workspace, pieces: Sequence[Piece]) -> str | None:
    """Where there are several: the one whose pieces are among these, which may have inputs too."""
    states = workspace.states if len(workspace.states) > 1 else {}
    return next((name for name, home in states.items() if set(home) <= set(pieces)), None)


def _traces(workspace: Workspace, spec: Spec | None, style: Style, most_moves: int) -> list[Trace]:
    """The workspace's first runs, as many as the limits allow."""
    runs = contract_for(spec).scenarios(workspace) if spec else own_scenarios(workspace)
    if workspace.exit and not (spec or workspace.sequences):
        runs = iter([whole_run(workspace)])
    if style.pieces is not None or style.moves is not None:
        _, pieces, moves = next(runs, ("", list(workspace.residents), ""))
        chosen = pieces if style.pieces is None else list(style.pieces)
        runs = iter([Scenario("", chosen, moves if style.moves is None else style.moves)])
    board = Board(workspace)
    traces: list[Trace] = []
    for title, pieces, moves in runs:
        limit = min(most_moves, MAX_TRACED * (10 if workspace.rules.merge else 1) // max(1, len(pieces)))
        if len(traces) == MOST_RUNS or sum(len(trace.moves) for trace in traces) + len(moves) > limit:
            if not traces:
                raise InputError(
                    f"{len(moves):,} moves are past this picture's limit of {limit:,}; pick some with --moves"
                )
            style.note(f"only the first {len(traces)} runs are shown; pick another with --inputs or --moves")
            break
        is_script = workspace.is_gadget
        traces.append(
            gadgets.script_trace(workspace, moves, title) if is_script else record(board, pieces, moves, title)
        )
    if not any(trace.moves for trace in traces):
        raise InputError("the workspace has no clock or moves to show; give some with --moves")
    return traces


def _captions(spec: Spec | None, trace: Trace, style: Style) -> list[str]:
    moves = ["", *(f"move {number}: {move}" for number, move in enumerate(trace.moves, 1))]
    moves = ["", *trace.captions] if trace.captions else moves
    if not (period := spec and contract_for(spec).period) or style.moves:
        return [f"{trace.title}   {move}".strip() for move in moves]
    length = len(trace.moves) // period
    return [f"count {step // length % period}   {move}" for step, move in enumerate(moves)]
