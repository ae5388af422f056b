"""The gate contract, checked by simulation."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, groupby
from typing import Any

from psynth.model.geometry import Cell
from psynth.model.specs import SLIDER_SIZE, SPARE, SUPPLY, WASTE, GateSpec, Row, is_plumbing, ports_of
from psynth.model.workspace import Piece, Workspace, rectangle
from psynth.sim.board import Board, Swarm, port_at
from psynth.sim.feeding import Evaluation, States, evaluations, fed_particles, fed_ports, gate_moves, states_of
from psynth.sim.sheaf import members, tilted
from psynth.sim.trace import record
from psynth.verifier.contract import (
    Contract,
    Difference,
    Entry,
    Malformed,
    Passed,
    Scenario,
    Wrong,
    arrangement,
    cells_of,
    check_placement,
    raise_first,
)
from psynth.verifier.hazards import first_hazards
from psynth.verifier.port_names import with_ports
from psynth.verifier.twins import Picture, every_state, picture_of

_ROWS_FOR_A_SHEAF = 128  # fewer are faster with a world each

Looks = Mapping[str, Picture]


class GateContract(Contract[GateSpec]):
    def __init__(self, spec: GateSpec) -> None:
        super().__init__(spec)
        self.dual_rail = spec.dual_rail

    def check(self, workspace: Workspace) -> Passed:
        spec, table = self.spec, list[Entry]()
        check_interface(workspace, spec.input_ports, spec.output_ports)
        states, board = every_state(workspace, spec), Board(workspace)
        rows, idle = failing_rows(board, states, spec.rows, table), idle_failures(board, states, spec.leaders)
        raise_first(chain(rows, idle, self._sliders_in_ports(board), self._hazards(workspace, states)))
        return Passed(f"all {len(spec.rows)} rows", tuple(table))

    def _hazards(self, workspace: Workspace, states: States) -> Iterator[Wrong]:
        if table := self.spec.tilt_table:
            keys = (run_of(workspace, row) for row in self.spec.rows)
            yield from first_hazards(workspace, table, zip(row_scenarios(workspace, self.spec.rows, states), keys))

    def _sliders_in_ports(self, board: Board) -> Iterator[Wrong]:
        """A slider one cell wide would fit into a port, and from there into the next gate."""
        if not (self.spec.sliders and self.spec.slider_size.width == 1):
            return
        workspace = board.workspace
        for title, pieces, moves in chain(self.scenarios(workspace), self.idle_scenarios(workspace)):
            for move, frame in enumerate(record(board, pieces, moves).frames):
                covered = {cell for piece in frame if piece and not piece.is_particle for cell in piece.cells}
                if ports := covered & workspace.port_cells.keys():
                    yield Wrong(
                        "a slider enters a port", f"row {title}" if title else "with no input", move, cells=ports
                    )
                    break

    def fails_by_runs(self, workspace: Workspace) -> bool:
        """Not if a state's picture is left out, and is chosen among others by how all the rows go."""
        return len(self.spec.states) == 1 or set(self.spec.states) <= set(workspace.states)

    def _drawn_settings(self, workspace: Workspace) -> dict[str, Any]:
        sides = {SUPPLY: workspace.inputs, SPARE: workspace.outputs, WASTE: workspace.outputs}
        plumbing = {role: len(ports_of(role, ports)) for role, ports in sides.items()}
        sliders = next(iter(states_of(workspace).values()))
        size = {"slider_size": sliders[0].size} if sliders and not sliders[0].is_particle else {}
        return super()._drawn_settings(workspace) | plumbing | {"sliders": len(sliders)} | size

    def differences(self, workspace: Workspace) -> Iterator[Difference]:
        yield from super().differences(workspace)
        yield from _differences(workspace, self.spec)

    def completed(self, bare: Workspace) -> Workspace:
        bare = super().completed(bare)
        return bare if bare.port_cells else with_ports(bare, self.spec, self._works)

    def _works(self, workspace: Workspace) -> bool:
        try:
            self.check(workspace)
        except Wrong:
            return False
        return not any(key in self.spec.stated for key, _ in self.differences(workspace))

    def named_states(self, workspace: Workspace) -> States:
        with suppress(Wrong):
            check_interface(workspace, self.spec.input_ports, self.spec.output_ports)
            return every_state(workspace, self.spec)
        return states_of(workspace)

    def scenarios(self, workspace: Workspace) -> Iterator[Scenario]:
        return row_scenarios(workspace, self.spec.rows, self.named_states(workspace))

    def idle_scenarios(self, workspace: Workspace) -> Iterator[Scenario]:
        return (Scenario("", list(pieces), gate_moves(workspace)) for pieces in workspace.states.values())

    def table(self) -> Iterator[Row]:
        return iter(self.spec.rows)

    def row_for(self, state: str, ports: Collection[str]) -> Row | None:
        return self._rows.get((state, frozenset(ports)))

    @cached_property
    def _rows(self) -> dict[tuple[str, frozenset[str]], Row]:
        return {(row.state, frozenset(row.inputs)): row for row in self.spec.rows}


def row_scenarios(workspace: Workspace, rows: Iterable[Row], states: States) -> Iterator[Scenario]:
    for row in rows:
        if all(port in workspace.inputs for port in row.inputs):
            residents = states.get(row.state, workspace.residents)
            yield Scenario(row.label, [*residents, *fed_particles(workspace, row)], gate_moves(workspace))


def _differences(workspace: Workspace, spec: GateSpec) -> Iterator[Difference]:
    sized = f", each {spec.slider_size}" * (spec.slider_size != SLIDER_SIZE)
    if any(
        [piece.shape for piece in pieces] != [rectangle(*spec.slider_size)] * spec.sliders
        for pieces in states_of(workspace).values()
    ):
        yield (
            "sliders",
            f"it has {len(workspace.residents)} resident pieces and the spec has sliders = {spec.sliders}{sized}",
        )
    for role, ports, wanted in (
        (SUPPLY, workspace.inputs, spec.supply),
        (SPARE, workspace.outputs, spec.spare),
        (WASTE, workspace.outputs, spec.waste),
    ):
        if (found := len(ports_of(role, ports))) != wanted:
            yield role, f"it has {found} {role} ports and the spec has {wanted}"
    for name, x in spec.pins:
        if any(ports.get(name, x) != x for ports in (workspace.inputs, workspace.outputs)):
            yield "pins", f"port {name} is not at its pin, x = {x}"
    for key, ports, order in zip(("input_order", "output_order"), (workspace.inputs, workspace.outputs), spec.orders):
        columns = [ports[name] for name in order if name in ports]
        if columns != sorted(columns):
            yield key, f"the ports are not in the order {', '.join(order)}"


def check_interface(workspace: Workspace, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    raise_first(_interface_failures(workspace, inputs, outputs))


def _interface_failures(workspace: Workspace, inputs: Sequence[str], outputs: Sequence[str]) -> Iterator[Wrong]:
    if not (workspace.clock or "").startswith("d"):
        yield Malformed("a gate needs a clock that starts with d")
    for side, found, wanted in (("input", workspace.inputs, inputs), ("output", workspace.outputs, outputs)):
        found_signals, wanted_signals = ({p for p in ports if not is_plumbing(p)} for ports in (found, wanted))
        if found_signals != wanted_signals:
            yield Malformed(
                f"the {side} ports are {', '.join(sorted(found_signals)) or 'missing'}, "
                f"but the spec's are {', '.join(sorted(wanted_signals))}"
            )


def idle_failures(board: Board, states: States, leaders: Mapping[str, str]) -> Iterator[Wrong]:
    """States look different unless they have one leader, rest after a d, and come through an idle cycle unchanged."""
    clock = board.workspace.clock or ""
    seen: dict[frozenset[Piece], str] = {}
    for name, pieces in states.items():
        check_placement(board.workspace, pieces)
        home = arrangement(pieces)
        first = seen.setdefault(frozenset(home), name)
        if leaders.get(first, first) != leaders.get(name, name):
            yield Malformed(f"states {first} and {name} look the same")
        for moves in ("d", clock + "d"):
            if (after := arrangement(board.run(Swarm.of(pieces), moves).pieces())) != home:
                place, run = (f"state {name} with no input", len(moves)), {"state": name, "in": []}
                yield Wrong("the resident pieces do not stay put", *place, cells=cells_of(after - home), run=run)
                break


def failing_rows(board: Board, states: States, rows: Sequence[Row], table: list[Entry]) -> Iterator[Wrong]:
    """Run each row by itself. What those that pass did is added to the table."""
    looks = {name: picture_of(pieces) for name, pieces in states.items()}
    for state, group in groupby(rows, lambda row: row.state):
        same_state = list(group)
        is_large = len(same_state) >= _ROWS_FOR_A_SHEAF and len(states) == 1
        known = _plainly_right(board, states[state], same_state) if is_large else {}
        rest = [row for row in same_state if row not in known]
        evaluated = iter(evaluations(board, states[state], rest) if rest else ())
        for row in same_state:
            try:
                table.append(known.get(row) or checked_row(board.workspace, row, next(evaluated), looks))
            except Wrong as wrong:
                yield wrong


def _plainly_right(board: Board, residents: Sequence[Piece], rows: Sequence[Row]) -> dict[Row, Entry]:
    """The rows that pass and leave the residents where they were. They go through the simulator as one sheaf."""
    workspace, everywhere = board.workspace, (1 << len(rows)) - 1
    home = dict.fromkeys(arrangement(residents), everywhere)
    fed: dict[str, int] = defaultdict(int)
    for world, row in enumerate(rows):
        for port in fed_ports(workspace, row):
            fed[port] |= 1 << world
    sheaf = home | {Piece(workspace.inputs[port], workspace.box.height - 1): worlds for port, worlds in fed.items()}
    moves, doubtful = gate_moves(workspace), 0
    exits: list[list[str]] = [[] for _ in rows]
    for number, move in enumerate(moves, 1):
        sheaf, departed = tilted(board, sheaf, move)
        for x, worlds in departed:
            port = port_at(workspace, move, x)
            doubtful |= worlds * (number < len(moves) and not (move == "d" and port.startswith(WASTE)))
            for world in members(worlds):
                exits[world].append(port)
    for piece in sheaf.keys() | home.keys():
        doubtful |= sheaf.get(piece, 0) ^ home.get(piece, 0)
    return {
        row: _entry(workspace, row, left, row.state)
        for world, (row, left) in enumerate(zip(rows, exits))
        if not (doubtful >> world & 1 or row.state not in row.next_states or wrong_exits(workspace, row, Counter(left)))
    }


def _entry(workspace: Workspace, row: Row, exits: Iterable[str], state: str) -> Entry:
    return {"row": row.label, "in": fed_ports(workspace, row), "out": sorted(exits), "state": state}


def checked_row(workspace: Workspace, row: Row, evaluation: Evaluation, looks: Looks) -> Entry:
    """The row's entry in the table. Raises Wrong unless it did what the row asks."""
    exits, residents, strays = evaluation
    last = len(workspace.moves()) + 1

    def wrong(cause: str, cells: Iterable[Cell], move: int = last) -> Wrong:
        return Wrong(cause, f"row {row.label}", move, cells=cells, run=run_of(workspace, row))

    for number, move, port in exits:
        if number < last and not (move == "d" and port.startswith(WASTE)):
            cell = (workspace.outputs[port], 0) if move == "d" else (workspace.inputs[port], workspace.box.height - 1)
            raise wrong(f"on {move}, a particle leaves too early, through {port}", [cell], number)
    left = Counter(each.port for each in exits)
    if fault := wrong_exits(workspace, row, left):
        raise wrong(f"on the last d, {fault}", [*wrong_ports(workspace, row, left), *cells_of(strays)])
    if strays:
        raise wrong(f"after the last d, an input particle stays at {strays[0].x, strays[0].y}", cells_of(strays))
    ending = picture_of(residents)
    if (state := next((name for name in row.next_states if looks[name] == ending), None)) is None:
        cause = f"after the last d, the resident pieces are not in state {' or '.join(row.next_states)}"
        raise wrong(cause, cells_of(ending - looks[row.next_states[0]]))
    return _entry(workspace, row, left.elements(), state)


def run_of(workspace: Workspace, row: Row) -> dict[str, object]:
    return {"state": row.state, "in": fed_ports(workspace, row)}


def wrong_exits(workspace: Workspace, row: Row, exits: Counter[str]) -> str | None:
    """How the particles that left differ from what the row asks, if they do."""
    got, wanted = _got_and_wanted(workspace, row, exits)
    if got == wanted:
        return None
    found, expected = (", ".join(sorted(ports.elements())) or "no port" for ports in (got, wanted))
    return f"particles leave through {found}, but should leave through {expected}"


def wrong_ports(workspace: Workspace, row: Row, exits: Counter[str]) -> list[Cell]:
    """The output ports that get too many particles, or too few."""
    got, wanted = _got_and_wanted(workspace, row, exits)
    return [(workspace.outputs[port], 0) for port in (got - wanted) + (wanted - got)]


def _got_and_wanted(workspace: Workspace, row: Row, exits: Counter[str]) -> tuple[Counter[str], Counter[str]]:
    wanted = {*row.outputs, *ports_of(SPARE, workspace.outputs)}
    for group in row.open_outputs:
        wanted.update([port for port in group if exits[port]][:1] or group[1:])
    return Counter({port: n for port, n in exits.items() if not port.startswith(WASTE)}), Counter(wanted)
