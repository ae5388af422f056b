"""Calls to the two kernels, each of which takes a plan some way further."""

import random
from collections.abc import Mapping
from math import exp, log
from typing import Any, NamedTuple

import numpy as np

from psynth.model.geometry import MOVES
from psynth.planning.assembling.beams import BEST, beam_search
from psynth.planning.assembling.memory import BOARD, MOST_BOARDS, SCENE, WORK
from psynth.planning.assembling.stages import SOLVED, STUCK, advance

# No one value suits every board, so each stage and each move beam draws its settings from these ranges.
_STAGE_RANGES = {
    "greed": (1.2, 30.0),  # the weight of the steps that the stage has left, against the moves that it has made
    "pull": (0.02, 4.0),  # with no seed: of the tile's distance from the target, against that from the body
    "homing": (0.02, 3.0),  # likewise of the body's distance from the target
    "others": (0.02, 3.0),  # of the other tiles' distances from the target
    "crowding": (0.1, 3.0),  # with no seed: of tiles that may soon bond to each other
    "noise": (0.05, 0.8),  # in the choice of a tile and a site
    "visits": (1.0, 20.0),  # boards that are alike, and yet are all looked at
    "most_boards": (5_000, 100_000),
    "most_orders": (200, 4_000),
}
BEAM_RANGES = {
    "curve": (0.002, 0.06),  # by how much more each further step of a tile's way counts
    "prize": (2.0, 100.0),  # steps that an empty site counts as
    "price": (0.05, 1.5),  # steps that a move must save
    "patience": (10, 60),  # moves for which it may not
    "most_orders": (100, 400),
}


class Partial(NamedTuple):
    """A part of a plan: its moves, the board that they lead to, alone in an array, and the size of the body there."""

    moves: str
    board: Any
    size: int = 0
    is_finished: bool = False
    earlier: "Partial | None" = None


def prime() -> None:
    records = [np.zeros(1, each) for each in (SCENE, WORK, BOARD)]
    for kernel, arguments in ((advance, records), (beam_search, [*records, 0, 0, 0])):
        kernel.compile(tuple(map(kernel.typeof_pyval, arguments)))


def drawn(ranges: Mapping[str, tuple[float, float]], rng: random.Random) -> dict[str, float]:
    return {name: exp(rng.uniform(log(low), log(high))) for name, (low, high) in ranges.items()}


class Stepper:
    """One thread's memory."""

    def __init__(self, scenes: Any, rng: random.Random) -> None:
        self._scenes, self._scene, self.rng = scenes, scenes[0], rng
        self._works, self._boards = np.zeros(1, WORK), np.empty(MOST_BOARDS, BOARD)
        self._tiles, self._sites = int(self._scene["tiles"]), int(self._scene["sites"])
        self._works["rng"] = rng.getrandbits(63)

    def staged(self, partial: Partial) -> Partial | None:
        if partial.is_finished:
            return partial
        self._begin(partial, drawn(_STAGE_RANGES, self.rng))
        self._works["crowding"] *= not self._scene["has_seed"]
        end = last = advance(self._scenes, self._works, self._boards)
        if end in (STUCK, SOLVED):
            return partial._replace(is_finished=True) if end == SOLVED else None
        moves, parents, steps = [], self._boards["parent"], self._boards["move"]
        while last:
            moves.append(MOVES[steps[last]])
            last = parents[last]
        return self._after(partial, end, moves)

    def beamed(self, partial: Partial, settings: Mapping[str, float], width: int, longest: int) -> Partial:
        self._begin(partial, settings)
        wanted = sum(1 << int(tile) for tile in self._nearest(partial)[0])
        beam_search(self._scenes, self._works, self._boards, width, wanted, longest)
        rank, moves, trail = 0, [], self._works[0]["trail"]
        for depth in range(self._boards[BEST]["depth"], 0, -1):
            rank, move = divmod(trail[depth * width + rank], 4)
            moves.append(MOVES[move])
        return self._after(partial, BEST, moves) if moves else partial

    def way_left(self, partial: Partial) -> int:
        return int(self._nearest(partial)[1].sum())

    def _nearest(self, partial: Partial) -> tuple[Any, Any]:
        """The free tiles nearest to the target, as many as it lacks; and their distances."""
        board = partial.board[0]
        free = np.flatnonzero(board["piece"][: self._tiles] != board["piece"][board["anchor"]])
        distances = self._scene["distance"][board["at"][free]]
        chosen = np.argsort(distances, kind="stable")[: self._sites - self._tiles + len(free)]
        return free[chosen], distances[chosen]

    def _begin(self, partial: Partial, settings: Mapping[str, float]) -> None:
        self._boards[0] = partial.board[0]
        for name, value in settings.items():
            self._works[name] = value

    def _after(self, partial: Partial, number: int, backward: list[str]) -> Partial:
        (board,) = alone = self._boards[number : number + 1].copy()
        size = int((board["piece"][: self._tiles] == board["piece"][board["anchor"]]).sum())
        is_home = board["at"][board["anchor"]] == self._scene["site"][board["anchor_site"]]
        return Partial(
            partial.moves + "".join(reversed(backward)), alone, size, size == self._sites and is_home, partial
        )
