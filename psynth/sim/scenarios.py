"""The runs that show what a workspace does: a gate's rows, a counter's period, a permutation's targets."""

from collections.abc import Iterator
from itertools import islice, product

from psynth.model.specs import CircuitSpec, CounterSpec, GateSpec, PermutationSpec, Row, Spec
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board
from psynth.sim.circuits import circuit_row, reset_state
from psynth.sim.gates import fed_particles, gate_moves, states_of
from psynth.sim.permutations import sequences_of
from psynth.sim.trace import Trace, record

# A title, the pieces at the start, and the moves.
Scenario = tuple[str, list[Piece], str]


def table_rows(spec: Spec | None) -> Iterator[Row]:
    if isinstance(spec, GateSpec):
        yield from spec.rows
    if isinstance(spec, CircuitSpec):
        for bits in product((0, 1), repeat=len(spec.netlist.inputs)):
            yield circuit_row(spec, bits, reset_state(spec.netlist))[0]


def scenarios(workspace: Workspace, spec: Spec | None) -> Iterator[Scenario]:
    pieces = list(workspace.residents)
    if isinstance(spec, GateSpec | CircuitSpec):
        for row in table_rows(spec):
            residents = states_of(workspace).get(row.state, pieces)
            if all(port in workspace.inputs for port in row.inputs):
                yield row.label, [*residents, *fed_particles(workspace, row)], gate_moves(workspace)
    elif isinstance(spec, CounterSpec):
        yield "", pieces, (workspace.clock or spec.clock) * workspace.cycles * spec.period
    elif isinstance(spec, PermutationSpec):
        sequences = sequences_of(workspace, spec)
        for number, moves in enumerate(sequences, 1):
            yield f"target {number}" * (len(sequences) > 1), pieces, moves
    else:
        for moves in workspace.sequences or [(workspace.clock or "") * workspace.cycles]:
            yield "", pieces, moves


def traces(workspace: Workspace, spec: Spec | None, limit: int | None = None) -> list[Trace]:
    board = Board(workspace)
    return [record(board, pieces, moves, title) for title, pieces, moves in islice(scenarios(workspace, spec), limit)]
