"""The counter contract, checked by simulation."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np

from psynth.model.geometry import Cell
from psynth.model.specs import WIDEST_GAP, CounterSpec, DisplaySpec
from psynth.model.workspace import PARTICLE, SLIDER, Workspace
from psynth.sim.board import Board, Swarm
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

_MOST_LISTED = 2_000_000  # positions of particles, over the whole table


class CounterContract(Contract[CounterSpec]):
    def __init__(self, spec: CounterSpec) -> None:
        super().__init__(spec)
        self.period = spec.period

    def check(self, workspace: Workspace) -> Passed:
        if workspace.inputs or workspace.outputs:
            raise Malformed("a counter's ring is closed, but this workspace has ports")
        self._check_readout(workspace)
        check_placement(workspace, workspace.pieces)
        table: list[Entry] = []
        raise_first(chain(_failing_counts(workspace, self.spec, table), self.hazards(workspace)))
        return Passed(f"all {self.spec.period} counts and the return to the start", tuple(table))

    def hazards(self, workspace: Workspace) -> Iterator[Wrong]:
        """The run goes one move into the next period, since a pinch takes two moves."""
        if table := self.spec.tilt_table:
            _, pieces, moves = next(self.scenarios(workspace))
            yield from first_hazards(workspace, table, [(Scenario("", pieces, moves + moves[0]), {"in": []})])

    def fails_by_runs(self, workspace: Workspace) -> bool:
        return True

    def _drawn_settings(self, workspace: Workspace) -> dict[str, Any]:
        particles = sum(piece.is_particle for piece in workspace.pieces)
        counts = {"particles": particles, "sliders": len(workspace.pieces) - particles}
        return super()._drawn_settings(workspace) | {key: range(count, count + 1) for key, count in counts.items()}

    def _check_readout(self, workspace: Workspace) -> None:
        wanted, distinct = self.spec.readout_cells, len(set(workspace.readout))
        if distinct != wanted or len(workspace.readout) != wanted:
            raise Malformed(f"the spec needs {wanted} distinct readout cells, not {distinct}")

    def differences(self, workspace: Workspace) -> Iterator[Difference]:
        yield from super().differences(workspace)
        spec, shapes = self.spec, [piece.shape for piece in workspace.pieces]
        for key, shape, allowed in (("particles", PARTICLE, spec.particles), ("sliders", SLIDER, spec.sliders)):
            if shapes.count(shape) not in allowed:
                wanted = allowed[0] if len(allowed) == 1 else f"{allowed[0]} to {allowed[-1]}"
                yield key, f"it has {shapes.count(shape)} {key} and the spec has {wanted}"
        if set(shapes) - {PARTICLE, SLIDER}:
            yield "kind", "it has pieces that are neither particles nor sliders"

    def scenarios(self, workspace: Workspace) -> Iterator[Scenario]:
        yield Scenario("", list(workspace.residents), workspace.moves(self.spec.clock) * self.spec.period)


class DisplayContract(CounterContract):
    spec: DisplaySpec

    def _check_readout(self, workspace: Workspace) -> None:
        super()._check_readout(workspace)
        _check_windows(workspace, self.spec)


def _check_windows(workspace: Workspace, spec: DisplaySpec) -> None:
    top, end = workspace.readout[0][1], None
    for number, (rows, window) in enumerate(zip(spec.cut(workspace.readout), spec.windows), 1):
        left = rows[0][0][0]
        if list(map(list, rows)) != [[(left + x, top - y) for x in range(window.width)] for y in range(window.height)]:
            level = ", level with the first" * (number > 1)
            raise Malformed(
                f"the readout cells of window {number} do not fill {window} row by row from its top left{level}"
            )
        if end is not None and not 0 <= left - end <= WIDEST_GAP:
            raise Malformed(
                f"window {number} must stand right of the one before, and at most {WIDEST_GAP} cells from it"
            )
        end = left + window.width


def _failing_counts(workspace: Workspace, spec: CounterSpec, table: list[Entry]) -> Iterator[Wrong]:
    """Run through the period. What each count shows is added to the table."""
    board, swarm = Board(workspace), Swarm.of(workspace.pieces)
    is_particle = np.array([piece.is_particle for piece in workspace.pieces], dtype=bool)
    moves, height = workspace.moves(spec.clock), workspace.box.height

    def wrong(count: int, cause: str, cells: Iterable[Cell] = ()) -> Wrong:
        return Wrong(cause, f"count {count}", count * len(moves), cells=cells, run={"in": []})

    readout = np.array([x * height + y for x, y in workspace.readout], dtype=np.int64)
    start = swarm.look()
    is_listed = spec.period * len(workspace.pieces) <= _MOST_LISTED
    for count, word in enumerate(spec.code):
        x, y = (array[0] for array in swarm.corners())
        particles = np.sort(x[is_particle] * height + y[is_particle])
        is_held = np.append(particles, -1)[particles.searchsorted(readout)] == readout
        shown = (is_held.view(np.uint8) + ord("0")).tobytes().decode()
        if count and swarm.look() == start:
            yield wrong(count, f"the pieces are back at the start, before the period of {spec.period}")
        elif shown != word and (odd := [c for c, a, b in zip(workspace.readout, shown, word) if b not in ("?", a)]):
            yield wrong(count, f"the readout is {shown}, but should be {word} (cell 0 first)", odd)
        listed = {"particles": [divmod(cell, height) for cell in particles.tolist()]} if is_listed else {}
        table.append({"count": count, "readout": shown} | listed)
        swarm = board.run(swarm, moves)
    if swarm.look() != start:
        astray = arrangement(swarm.pieces()) - arrangement(workspace.pieces)
        yield wrong(spec.period, "the pieces are not back at the start", cells_of(astray))
