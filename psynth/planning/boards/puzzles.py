"""A workspace and its goals, as the kernel takes them."""

from collections import defaultdict
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import NEVER
from psynth.model.errors import InputError
from psynth.model.geometry import Cell
from psynth.model.workspace import Piece, Workspace
from psynth.planning.boards import kernel
from psynth.planning.boards.memory import Children, Ints, Puzzle, Scratch

MAX_PAIRS = 2_000_000  # of glues that match, and of a goal and a cell that may cover it
_MOST_SIMPLE_PARTICLES, _MOST_TABLED_BITS, _MOST_SIMPLE_SIDE, _MOST_SPREADING = 64, 22, 1 << 14, 300_000_000

Distances = NDArray[np.uint16]
NO_DISTANCES = np.zeros((0, 0), np.uint16)


def _table(rows: Any, columns: int) -> Ints:
    return np.array(rows, np.int64).reshape(-1, columns)


class Packed:
    """Pieces that neither the goals nor the rules tell apart are sorted, so that they make one board."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace, (width, height) = workspace, workspace.box
        named, kinds = {goal.label for goal in workspace.goals}, defaultdict[object, list[Piece]](list)
        for piece in workspace.residents:
            kinds[piece.shape, piece.glues, piece.is_seed, piece.label if piece.label in named else None].append(piece)
        self._pieces = pieces = [piece for kind in kinds.values() for piece in kind]
        self._x_bits = width.bit_length()
        bits = self._x_bits + height.bit_length()
        self._cells = [(number, offset) for number, piece in enumerate(pieces) for offset in piece.shape]
        self._is_plain = workspace.is_plain and len(self._cells) == len(pieces)
        ports = np.zeros((2, width), np.int64)
        for row, side in zip(ports, (workspace.outputs, workspace.inputs)):
            row[list(side.values())] = 1
        covers = self._covers()
        obstacles = _table(list(workspace.obstacles), 2).T
        is_small = bits <= _MOST_TABLED_BITS and max(width, height) < _MOST_SIMPLE_SIDE
        self.puzzle = Puzzle(
            x_bits=self._x_bits,
            bits=bits,
            box=np.array(workspace.box, np.int64),
            is_step=workspace.rules.step,
            bonds_in_passing=workspace.bond_timing == "step",
            is_simple=self._is_plain and is_small and len(pieces) <= _MOST_SIMPLE_PARTICLES and not ports.any(),
            cells=_table([(number, self._place(offset)) for number, offset in self._cells], 2),
            kinds=_table([(a, b) for a, b in pairwise([0, *accumulate(map(len, kinds.values()))]) if b - a > 1], 2),
            glues=self._glues(),
            rooms=self._rooms(obstacles) if is_small else np.zeros((4, 0), np.int32),
            walls=_table(
                [np.append(np.sort(self._keys(obstacles, move)), 1 << 62) for move in range(4)], obstacles.shape[1] + 1
            ),
            ports=ports,
            goals=np.array([0, *accumulate(map(len, covers))], np.int64),
            covers=_table([row for rows in covers for row in rows], 2),
            seeds=np.flatnonzero([piece.is_seed for piece in pieces]).astype(np.int64),
            whole=len({goal[:2] for goal in workspace.goals}) * workspace.one_piece,
        )
        self.start = np.array([self._place((piece.x, piece.y)) for piece in pieces], np.int64)
        self.words = max(1, -(-len(pieces) // (63 // bits)))

    def _place(self, cell: Cell) -> int:
        return cell[0] + (cell[1] << self._x_bits)

    @staticmethod
    def _keys(cells: Ints, move: int) -> Ints:
        along, lane = cells[move >> 1], cells[1 - (move >> 1)]
        return (lane << 21) + (along if move & 1 else (1 << 20) - along)

    def _rooms(self, obstacles: Ints) -> NDArray[np.int32]:
        width, height = self.workspace.box
        is_wall = np.ones((1 << height.bit_length(), 1 << self._x_bits), bool)
        is_wall[:height, :width] = False
        is_wall[obstacles[1], obstacles[0]] = True
        rooms = []
        for axis in (1, 0):
            at = np.indices(is_wall.shape, np.int32)[axis]
            below = np.maximum.accumulate(np.where(is_wall, at, -1), axis)
            above = np.flip(np.minimum.accumulate(np.flip(np.where(is_wall, at, at.size), axis), axis), axis)
            rooms += [at - below - 1, above - at - 1]
        return np.maximum(rooms, 0).astype(np.int32).reshape(4, -1)

    def _covers(self) -> list[list[tuple[int, int]]]:
        cells = defaultdict[str | None, list[int]](list, {None: list(range(len(self._cells)))})
        for cell, (number, _) in enumerate(self._cells):
            if (label := self._pieces[number].label) is not None:
                cells[label].append(cell)
        goals = self.workspace.goals
        _check_pairs(sum(len(cells[goal.label]) for goal in goals), "a goal and a cell that may cover it")
        return [[(cell, self._place(goal[:2])) for cell in cells[goal.label]] for goal in goals]

    def _glues(self) -> Ints:
        workspace, numbers = self.workspace, {cell: number for number, cell in enumerate(self._cells)}
        faces = defaultdict[tuple[Cell, str], list[int]](list)
        for number, piece in enumerate(self._pieces if workspace.bond_timing != "never" else ()):
            for offset, side, glue in piece.outer_glues:
                faces[side, glue] += [numbers[number, offset]]
        partners, forward = workspace.partners(self._pieces), (face for face in faces if sum(face[0]) > 0)
        matches = [
            (faces[(x, y), glue], faces.get(((-x, -y), other), []), y)
            for (x, y), glue in forward
            for other in partners[glue]
        ]
        _check_pairs(sum(len(first) * len(second) for first, second, _ in matches), "glues that match")
        return _table([(a, b, axis) for first, second, axis in matches for a in first for b in second], 3)

    def scratch(self) -> Scratch:
        pieces, cells = len(self._pieces), len(self._cells)
        before, after, travel, is_joined = np.zeros((4, pieces), np.int64)
        keys, order = np.zeros((2, cells), np.int64)
        links = np.zeros((cells + 2 * len(self.puzzle.glues), 3), np.int64)
        return Scratch(
            before, after, keys, order, travel, links, is_joined, np.full(-(-pieces // 16) * 16, -1 << 30, np.int32)
        )

    def children(self, count: int) -> Children:
        return Children(np.zeros((count, self.words), np.int64), *np.zeros((3, count), np.int64))

    def distances(self, penalty: int) -> Distances:
        """A table that has, for each goal and place, a lone cell's moves to it.

        With no penalty that is a lower bound.
        """
        goals, places = self.workspace.goals, self.puzzle.rooms.shape[1]
        if not 0 < len(goals) * places * (1 if self.puzzle.is_step else sum(self.workspace.box)) <= _MOST_SPREADING:
            return NO_DISTANCES
        table = np.full((len(goals), places), NEVER, np.uint16)
        for goal, row in zip(goals, table):
            kernel.spread(
                self.puzzle, self._place(goal[:2]), len(self._cells) - 1 if self._is_plain else places, penalty, row
            )
        return table

    @cached_property
    def bounds(self) -> Distances:
        return self.distances(penalty=0)

    def fewest_moves(self) -> int:
        """A lower bound: each goal needs a cell of its own to come to it."""
        if not len(table := self.bounds):
            return 0
        places, goals = self.start[self.puzzle.cells[:, 0]] + self.puzzle.cells[:, 1], self.puzzle.goals
        covers = (self.puzzle.covers[first:end, 0] for first, end in pairwise(goals))
        nearest = [int(row[places[cells]].min(initial=NEVER)) for row, cells in zip(table, covers)]
        needed = np.sort(table[:, places].min(axis=0))[: len({goal[:2] for goal in self.workspace.goals})]
        return max(*nearest, int(needed.max(initial=0))) % NEVER


def _check_pairs(count: int, of_what: str) -> None:
    if count > MAX_PAIRS:
        raise InputError(f"has {count:,} pairs of {of_what}, and the planner's limit is {MAX_PAIRS:,}")
