"""The gate contract, checked by simulation."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, groupby

import numpy as np

from psynth.model.specs import SLIDER_SIZE, SPARE, SUPPLY, WASTE, GateSpec, Row, is_plumbing, ports_of
from psynth.model.workspace import Piece, Workspace, rectangle
from psynth.sim.board import GONE, Board, Roster, Swarm, departures, port_at
from psynth.sim.feeding import States, fed_particles, fed_ports, gate_moves, states_of
from psynth.sim.sheaf import members, tilted
from psynth.sim.trace import record
from psynth.verifier.contract import Contract, Difference, Passed, Scenario, Wrong, arrangement, check_placement
from psynth.verifier.port_names import with_ports
from psynth.verifier.twins import Picture, every_state, picture_of

_ROWS_FOR_A_SHEAF = 128  # fewer are faster with a world each

Looks = Mapping[str, Picture]


class GateContract(Contract[GateSpec]):
    def __init__(self, spec: GateSpec) -> None:
        super().__init__(spec)
        self.dual_rail = spec.dual_rail

    def check(self, workspace: Workspace) -> Passed:
        spec = self.spec
        check_interface(workspace, spec.input_ports, spec.output_ports)
        states, board = every_state(workspace, spec), Board(workspace)
        table = tuple(check_rows(board, states, spec.rows))
        check_idle(board, states, spec.leaders)
        if spec.sliders and spec.slider_size.width == 1:
            self._keep_sliders_out_of_ports(board)
        return Passed(f"all {len(spec.rows)} rows", table)

    def _keep_sliders_out_of_ports(self, board: Board) -> None:
        """A slider one cell wide would fit into a port, and from there into the next gate."""
        workspace = board.workspace
        for title, pieces, moves in chain(self.scenarios(workspace), self.idle_scenarios(workspace)):
            for move, frame in enumerate(record(board, pieces, moves).frames):
                for piece in frame:
                    if piece and not piece.is_particle and not workspace.port_cells.keys().isdisjoint(piece.cells):
                        raise Wrong("a slider enters a port", f"row {title}" if title else "with no input", move)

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
    if not (workspace.clock or "").startswith("d"):
        raise Wrong("a gate needs a clock that starts with d")
    for side, found, wanted in (("input", workspace.inputs, inputs), ("output", workspace.outputs, outputs)):
        found_signals, wanted_signals = ({p for p in ports if not is_plumbing(p)} for ports in (found, wanted))
        if found_signals != wanted_signals:
            raise Wrong(
                f"the {side} ports are {', '.join(sorted(found_signals)) or 'missing'}, "
                f"but the spec's are {', '.join(sorted(wanted_signals))}"
            )


def check_idle(board: Board, states: States, leaders: Mapping[str, str]) -> None:
    """States look different unless they have one leader, rest after a d, and come through an idle cycle unchanged."""
    clock = board.workspace.clock or ""
    seen: dict[frozenset[Piece], str] = {}
    for name, pieces in states.items():
        check_placement(board.workspace, pieces)
        home = arrangement(pieces)
        first = seen.setdefault(frozenset(home), name)
        if leaders.get(first, first) != leaders.get(name, name):
            raise Wrong(f"states {first} and {name} look the same")
        for moves in ("d", clock + "d"):
            if arrangement(board.run(Swarm.of(pieces), moves).pieces()) != home:
                raise Wrong("the resident pieces do not stay put", f"state {name} with no input", len(moves))


def check_rows(board: Board, states: States, rows: Sequence[Row]) -> Iterator[dict[str, object]]:
    """Run each row by itself, and yield what it did."""
    looks = {name: picture_of(pieces) for name, pieces in states.items()}
    for state, group in groupby(rows, lambda row: row.state):
        same_state = list(group)
        is_large = len(same_state) >= _ROWS_FOR_A_SHEAF and len(states) == 1
        yield from (_check_sheaf if is_large else _check_batch)(board, states[state], looks, same_state)


def _check_sheaf(
    board: Board, residents: Sequence[Piece], looks: Looks, rows: Sequence[Row]
) -> list[dict[str, object]]:
    """Check many rows at once, as `_check_batch`, which is left to say what is wrong with any row that does not plainly
    pass.
    """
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
    table = []
    for world, (row, left) in enumerate(zip(rows, exits)):
        if doubtful >> world & 1 or row.state not in row.next_states or wrong_exits(workspace, row, Counter(left)):
            table += _check_batch(board, residents, looks, [row])
        else:
            table.append(_entry(workspace, row, left, row.state))
    return table


def _entry(workspace: Workspace, row: Row, exits: Iterable[str], state: str) -> dict[str, object]:
    return {"row": row.label, "in": fed_ports(workspace, row), "out": sorted(exits), "state": state}


def _check_batch(
    board: Board, residents: Sequence[Piece], looks: Looks, rows: Sequence[Row]
) -> list[dict[str, object]]:
    workspace = board.workspace
    swarm = _loaded(workspace, residents, rows)
    moves = gate_moves(workspace)
    waste_columns = {workspace.outputs[port] for port in ports_of(WASTE, workspace.outputs)}
    port_in_column = {x: name for name, x in workspace.outputs.items()}
    exits: list[Counter[str]] = [Counter() for _ in rows]
    for number, move in enumerate(moves, 1):
        before, swarm = swarm, board.tilt(swarm, move)
        for world, x in departures(before, swarm) if move in "ud" else ():
            if number < len(moves) and not (move == "d" and x in waste_columns):
                cause = f"on {move}, a particle leaves too early, through {port_at(workspace, move, x)}"
                raise Wrong(cause, f"row {rows[world].label}", number)
            exits[world][port_in_column[x]] += 1

    table: list[dict[str, object]] = []
    unmoved = _unmoved(swarm, residents)
    for world, row in enumerate(rows):
        place = f"row {row.label}", len(moves)
        if fault := wrong_exits(workspace, row, exits[world]):
            raise Wrong(f"on the last d, {fault}", *place)
        ending = looks[row.state]
        if not unmoved[world]:
            placed = swarm.placed(world)
            if stray := next(filter(None, placed[len(residents) :]), None):
                raise Wrong(f"after the last d, an input particle stays at {stray.x, stray.y}", *place)
            ending = picture_of(list(filter(None, placed)))
        if (state := next((name for name in row.next_states if looks[name] == ending), None)) is None:
            cause = f"after the last d, the resident pieces are not in state {' or '.join(row.next_states)}"
            raise Wrong(cause, *place)
        table.append(_entry(workspace, row, exits[world].elements(), state))
    return table


def _loaded(workspace: Workspace, residents: Sequence[Piece], rows: Sequence[Row]) -> Swarm:
    """A world for each row: the residents, then the row's particles, padded with absent ones."""
    fed = [[workspace.inputs[port] for port in fed_ports(workspace, row)] for row in rows]
    most = max(map(len, fed))
    particles = np.array([xs + [GONE] * (most - len(xs)) for xs in fed], dtype=np.int64)
    home_x, home_y = Swarm.of(residents, len(rows)).corners()
    x = np.hstack([home_x, particles])
    y = np.hstack([home_y, np.where(particles == GONE, GONE, workspace.box.height - 1)])
    return Swarm.at_corners(Roster([*residents, *[Piece(0, 0)] * most]), x, y)


def _unmoved(swarm: Swarm, residents: Sequence[Piece]) -> list[bool]:
    """A list that says, for each world, whether every resident is back in its own place and nothing else remains."""
    home = Swarm.of(residents)
    cells = home.x.shape[1]
    same = (swarm.x[:, :cells] == home.x) & (swarm.y[:, :cells] == home.y)
    return (same.all(axis=1) & (swarm.x[:, cells:] == GONE).all(axis=1)).tolist()


def wrong_exits(workspace: Workspace, row: Row, exits: Counter[str]) -> str | None:
    """How the particles that left differ from what the row asks, if they do."""
    wanted = {*row.outputs, *ports_of(SPARE, workspace.outputs)}
    for group in row.open_outputs:
        wanted.update([port for port in group if exits[port]][:1] or group[1:])
    got = Counter({port: n for port, n in exits.items() if not port.startswith(WASTE)})
    if got == Counter(wanted):
        return None
    found, expected = (", ".join(sorted(ports)) or "no port" for ports in (got.elements(), wanted))
    return f"particles leave through {found}, but should leave through {expected}"
