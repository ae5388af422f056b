"""The simulator for all that is not a plain tilt: glues, seeds, unit steps, merging, and a factory's exit.

A *body* is a set of pieces that have bonded. Nothing is stepped through. Once held, a body stays held for the rest of
the move, so one that bonds in passing stops beside the nearest matching glue ahead in the next lane, as it would stop
behind a cell ahead in its own. Each body's travel is the greatest that keeps all such limits.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from psynth.model.geometry import STEPS, Cell, axis_of, is_forward
from psynth.model.partition import Partition
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Flags, Ints, Swarm

# A key numbers the cells lane by lane, rising along the move. Lanes have room for cells that are far off the board.
_LANE = 1 << 23
_MIDDLE, _FAR = _LANE // 2, _LANE // 4


class Moved(NamedTuple):
    """How far each piece went, the bodies that left as they stood before, and a cell at which two bodies bonded."""

    travel: Ints
    departed: list[Piece]
    bonded_at: Cell | None


def _keys(cells: Ints, move: str) -> Ints:
    along, lane = cells[axis_of(move)], cells[1 - axis_of(move)]
    return (lane + _MIDDLE) * _LANE + _MIDDLE + (along if is_forward(move) else -along)


class Assembly:
    """One run of a board, under its rules. Pieces whose glues touch at the start are bonded from the start."""

    def __init__(self, workspace: Workspace, pieces: Sequence[Piece]) -> None:
        self._workspace, self._pieces = workspace, pieces
        self._has_exit, self._timing = bool(workspace.exit), workspace.bond_timing
        swarm = Swarm.of(pieces)
        self._roster, self._at = swarm.roster, np.stack([swarm.x[0], swarm.y[0]])
        self._bodies, self._is_here = self._roster.owner.copy(), np.ones(swarm.x.size, bool)
        self._obstacles = np.array(list(workspace.obstacles), np.int64).reshape(-1, 2).T
        self._walls: dict[str, Ints] = {}
        self._is_seed = np.array([piece.is_seed for piece in pieces], bool)
        partners = workspace.partners(pieces)
        keys = {glue: number * _LANE**2 for number, glue in enumerate(partners)}  # above all cells' keys
        faces: dict[Cell, list[tuple[int, int]]] = {side: [] for side in STEPS.values()}
        offers: dict[Cell, list[tuple[int, int]]] = {side: [] for side in STEPS.values()}
        for first, piece in zip(self._roster.first.tolist(), pieces if self._timing != "never" else ()):
            columns = {offset: column for column, offset in enumerate(piece.shape, first)}
            for offset, side, glue in piece.glues:
                faces[side] += [(columns[offset], keys[glue])] * bool(partners[glue])
                offers[side] += [(columns[offset], keys[other]) for other in partners[glue] if other in keys]
        # For each side, the cells with a glue there and its key; and likewise with each glue that would stick to it.
        self._faces, self._offers = (
            {side: np.array(found, np.int64).reshape(-1, 2).T for side, found in each.items()}
            for each in (faces, offers)
        )
        self._bond()

    def placed(self) -> list[Piece | None]:
        """The pieces that it was given, each where it is now, or None."""
        first = self._roster.first
        xs, ys = (self._at[:, first] - (self._roster.dx[first], self._roster.dy[first])).tolist()
        return [p.at(x, y) if here else None for p, x, y, here in zip(self._pieces, xs, ys, self._is_here[first])]

    def body_numbers(self) -> list[int]:
        """The bodies: for each of those pieces, the first one that is in its body."""
        return self._bodies[self._roster.first].tolist()

    def bodies(self) -> list[Piece]:
        return self._joined(self._is_here)

    def fingerprint(self) -> int:
        """The same whenever cells with the same glues are in the same places."""
        keys = _keys(self._at, "r")
        glued = (np.sort((glues + keys[cells])[self._is_here[cells]]) for cells, glues in self._faces.values())
        return hash(b"".join(each.tobytes() for each in (np.sort(keys[self._is_here]), *glued)))

    def move(self, move: str) -> Moved:
        step = self._workspace.rules.step
        if step or self._timing != "step" or not self._is_seed.any():
            return self._slide(move, step)
        # What bonds in passing depends on how far the seed's piece has grown by then, so this goes cell by cell.
        steps = [self._slide(move, True)]
        while steps[-1].travel.any():
            steps.append(self._slide(move, True))
        bonded_at = next((each.bonded_at for each in steps if each.bonded_at), None)
        return Moved(
            np.sum([each.travel for each in steps], 0), [p for each in steps for p in each.departed], bonded_at
        )

    def _slide(self, move: str, is_step: bool) -> Moved:
        rules, axis = self._workspace.rules, axis_of(move)
        travel = self._travel(move, is_step)
        after = self._at.copy()
        after[axis] += travel if is_forward(move) else -travel
        is_inside = np.logical_and(*((after >= 0) & (after < np.array(self._workspace.box)[:, None])))
        stays = self._is_here
        if not is_inside[stays].all():
            stays = np.bincount(self._bodies[stays & is_inside], minlength=len(self._pieces))[self._bodies] > 0
        departed = self._joined(self._is_here & ~stays) if stays is not self._is_here else []
        self._at, self._is_here = np.where(stays, after, self._at), stays
        if rules.merge:
            here = np.flatnonzero(stays)
            self._is_here = np.zeros_like(stays)
            self._is_here[here[np.unique(_keys(self._at[:, here], move), return_index=True)[1]]] = True
        is_due = not (self._timing == "rest" and rules.step and travel.any())
        return Moved(travel[self._roster.first], departed, self._bond() if is_due else None)

    def _joined(self, cells: Flags) -> list[Piece]:
        roster, members = self._roster, dict[int, list[Piece]]()
        for index in np.flatnonzero(cells[roster.first]).tolist():
            first = roster.first[index]
            x, y = (self._at[:, first] - (roster.dx[first], roster.dy[first])).tolist()
            members.setdefault(int(self._bodies[first]), []).append(self._pieces[index].at(x, y))
        return list(map(Piece.joining, members.values()))

    def _travel(self, move: str, is_step: bool) -> Ints:
        rules, keys = self._workspace.rules, _keys(self._at, move)
        order = np.flatnonzero(self._is_here)
        order = order[np.argsort(keys[order])]
        travel = np.minimum(self._room(keys, move), 1 if is_step else _FAR) * self._is_here
        travel[self._is_seed[self._roster.owner]] = 0
        if rules.merge:
            return travel
        dx, dy = STEPS[move]
        sides = ((dy, dx), (-dy, -dx)) if self._timing == "step" and not is_step else ()
        catches = [self._nearest_matches(side, move) for side in sides]
        packed = keys[order] - np.arange(len(order))
        while True:
            before = travel.copy()
            travel[order] = np.minimum.accumulate((packed + travel[order])[::-1])[::-1] - packed
            for cells, matches, gaps in catches:
                travel[cells] = np.minimum(travel[cells], travel[matches] + gaps)
            least = np.full(len(self._pieces), _FAR)
            np.minimum.at(least, self._bodies, travel)
            if np.array_equal(travel := least[self._bodies], before):
                return travel

    def _room(self, keys: Ints, move: str) -> Ints:
        """How far each cell could go on an empty board."""
        workspace, axis = self._workspace, axis_of(move)
        if move not in self._walls:
            self._walls[move] = np.append(np.sort(_keys(self._obstacles, move)), 2 * _LANE**2)
        room = self._walls[move][self._walls[move].searchsorted(keys)] - keys - 1
        if self._has_exit:
            return room
        to_edge = workspace.box[axis] - 1 - self._at[axis] if is_forward(move) else self._at[axis].copy()
        if ports := {"u": workspace.inputs, "d": workspace.outputs}.get(move):
            to_edge[np.isin(self._at[0], list(ports.values())) & (np.bincount(self._bodies)[self._bodies] == 1)] = _FAR
        return np.minimum(room, to_edge)

    def _nearest_matches(self, side: Cell, move: str) -> tuple[Ints, Ints, Ints]:
        """The cells whose glue on this side could meet its match by going ahead, those matches, and the gaps."""
        (cells, glues), (others, other_glues) = (
            faces[:, self._is_here[faces[0]]] for faces in (self._faces[side], self._offers[-side[0], -side[1]])
        )
        wanted = glues + _keys(self._at[:, cells] + np.array(side)[:, None], move)
        offered = other_glues + _keys(self._at[:, others], move)
        order = np.argsort(offered)
        found = offered[order].searchsorted(wanted)
        gaps = np.append(offered[order], np.iinfo(np.int64).max)[found] - wanted
        is_near = gaps < _FAR
        return cells[is_near], others[order[found[is_near]]], gaps[is_near]

    def _bond(self) -> Cell | None:
        bodies, first_at, links = Partition[int](), None, list[tuple[int, int]]()
        for side in ((1, 0), (0, 1)):
            if not self._faces[side].size:
                continue
            cells, matches, gaps = self._nearest_matches(side, "r")
            is_new = (gaps == 0) & (self._bodies[cells] != self._bodies[matches])
            links += zip(cells[is_new].tolist(), matches[is_new].tolist())
        for link in links:
            bodies.join(*sorted(bodies.root(int(self._bodies[cell])) for cell in link))
        seeded = {bodies.root(body) for body in self._bodies[self._roster.first[self._is_seed]].tolist()}

        def may_bond(body: int) -> bool:
            return not seeded or bodies.root(body) in seeded

        for match in [match for _, match in links if may_bond(int(self._bodies[match]))][:1]:
            first_at = int(self._at[0, match]), int(self._at[1, match])
        if joined := list(filter(may_bond, bodies.parents)):
            renamed = np.arange(len(self._pieces))
            renamed[joined] = list(map(bodies.root, joined))
            self._bodies = renamed[self._bodies]
        return first_at
