"""Feeding a circuit row after row, and checking what leaves it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from psynth.model.geometry import Cell
from psynth.model.specs import SUPPLY, WASTE, Row, ports_of
from psynth.model.workspace import Piece
from psynth.sim.board import GONE, Board, Swarm, departures, port_at
from psynth.sim.feeding import fed_particles
from psynth.verifier.contract import Wrong
from psynth.verifier.kinds.gate import run_of, wrong_exits, wrong_ports

_CELLS_AT_ONCE = 16_000  # over all worlds of a tilt. More are slower, as they leave the processor's cache


class _Fault(NamedTuple):
    cause: str
    move: int
    cells: Sequence[Cell] = ()
    row: Row | None = None  # whose outputs were due


_Faults = dict[int, _Fault]  # the first of each world


class Feeder:
    """A circuit that runs as a pipeline.

    It feeds a row every `interval` cycles. Each row's outputs are due `cycles` cycles after it.

    An interval begins with a d, on which particles come and go. The rest of it depends only on where the pieces then
    are, so what was simulated once from a picture is not simulated again.
    """

    def __init__(self, board: Board, interval: int, signals: int) -> None:
        """Set up the feeder. `signals` is how many inputs the circuit has."""
        self.board, workspace = board, board.workspace
        self._moves, self._lag = (workspace.clock or "") * interval, workspace.cycles // interval
        self._known: dict[bytes, Swarm] = {}
        most_fed = signals + len(ports_of(SUPPLY, workspace.inputs))
        # The residents, and absent particles for all that may be inside at once.
        self.empty = Swarm.of([*workspace.residents, *[Piece(GONE, GONE)] * ((self._lag + 1) * most_fed)])

    def evaluated(self, cases: Sequence[tuple[Swarm, Row]]) -> Iterator[Swarm | Wrong]:
        """The results: for each swarm at rest and its row, the swarm once the outputs have left, or what went wrong.

        The interval must be `cycles`.
        """
        batch = max(1, _CELLS_AT_ONCE // self.empty.x.size)
        for first in range(0, len(cases), batch):
            rows, faults = [row for _, row in cases[first : first + batch]], _Faults()
            fed = Swarm.together([self._fed(swarm, row, 1) for swarm, row in cases[first : first + batch]])
            dropped = self._run_quietly(fed, self._moves[:1], 0, faults)
            due = self._run_quietly(dropped, self._moves[1:], 1, faults)
            endings = self._drop(due, rows, len(self._moves) + 1, faults).apart()
            for world, (row, before, after) in enumerate(zip(rows, dropped.apart(), due.apart())):
                if fault := faults.get(world):
                    run = run_of(self.board.workspace, row)
                    yield Wrong(fault.cause, f"row {row.label}", fault.move, cells=fault.cells, run=run)
                else:
                    self._known[before.look()] = after
                    yield endings[world]

    def check_stream(self, rows: Sequence[Row]) -> None:
        swarm, moves, lag, faults = self.empty, self._moves, self._lag, _Faults()
        for step in range(len(rows) + lag):
            done = step * len(moves)
            if step:
                known = self._known.get(swarm.look()) if self._known else None
                swarm = known or self._run_quietly(swarm, moves[1:], done - len(moves) + 1, faults)
            if step < len(rows) and not faults:
                swarm = self._fed(swarm, rows[step], done + 1)
            swarm = self._drop(swarm, [rows[step - lag] if step >= lag else None], done + 1, faults)
            if fault := faults.get(0):
                place = f"row {fault.row.label}" if fault.row else "back to back"
                raise Wrong(fault.cause, place, fault.move, cells=fault.cells)
        if len(swarm.pieces()) != len(self.board.workspace.residents):
            raise Wrong("particles are lost or left behind", "back to back", done + 1)

    def _fed(self, swarm: Swarm, row: Row, move: int) -> Swarm:
        """The swarm with the row's particles, in the columns of some that have left."""
        particles = fed_particles(self.board.workspace, row)
        columns = np.flatnonzero(swarm.x[0] == GONE)[: len(particles)]
        if len(columns) < len(particles):
            raise Wrong("particles are piling up", "back to back", move)
        x, y = swarm.x.copy(), swarm.y.copy()
        x[0, columns], y[0, columns] = [piece.x for piece in particles], [piece.y for piece in particles]
        return Swarm(swarm.roster, x, y)

    def _drop(self, before: Swarm, due: Sequence[Row | None], move: int, faults: _Faults) -> Swarm:
        """The first d of a cycle, on which the outputs of each world's row that is due leave, and no others."""
        workspace, after = self.board.workspace, self.board.tilt(before, "d")
        names, exits = {x: name for name, x in workspace.outputs.items()}, [Counter[str]() for _ in due]
        for world, x in departures(before, after):
            exits[world][names[x]] += 1
        for world, (row, left) in enumerate(zip(due, exits)):
            if row is None:
                if early := [port for port in left if not port.startswith(WASTE)]:
                    faults.setdefault(world, _Fault(f"a particle leaves too early, through {early[0]}", move))
            elif cause := wrong_exits(workspace, row, left):
                faults.setdefault(world, _Fault(cause, move, wrong_ports(workspace, row, left), row))
        return after

    def _run_quietly(self, swarm: Swarm, moves: str, done: int, faults: _Faults) -> Swarm:
        """Moves during which nothing may leave but waste."""
        for number, move in enumerate(moves, done + 1):
            before, swarm = swarm, self.board.tilt(swarm, move)
            for world, x in departures(before, swarm) if move in "ud" else ():
                if not (port := port_at(self.board.workspace, move, x)).startswith(WASTE):
                    cell = x, 0 if move == "d" else self.board.workspace.box.height - 1
                    faults.setdefault(world, _Fault(f"a particle leaves too early, through {port}", number, [cell]))
        return swarm
