"""From stages and a move beam to whole plans. A *pass* tries for one plan, on one core."""

import random
from threading import Lock

from psynth.model.workspace import Workspace
from psynth.planning.assembling.scenes import scene_of
from psynth.planning.assembling.steps import BEAM_RANGES, Partial, Stepper, drawn

_WAY_WEIGHT = (0.15, 0.9)  # a pass ranks its boards by their moves, and so much of the way that the tiles have left
_CHILDREN, _TRIES, _SETBACKS = 3, 6, 6  # stages that a board in the beam has, and at most tries; steps back in a pass
_FIRST_WIDTHS, _WIDEST, _WIDENING = (1, 2, 3), 64, 1.25  # of a beam between stages, and its growth with each pass
_MOVE_BEAM_WIDTHS, _MOVE_BEAM_WIDENING = (50, 4000), 1.1  # likewise for a move beam
_MOVE_BEAMS = 0.7  # of the passes, with a seed and a plan. It gives plans half as long where tiles are alike
_BLIND_AFTER, _BLIND_WIDTHS = 200, (20, 500)  # stages in vain, after which a move beam goes by no order; and its width
_LONGEST = 100_000  # moves
_AFRESH = 0.5  # of the passes once there is a plan: the others go on from some way into the best one


class Assembler:
    """The search for a plan that assembles one piece.

    Its passes may run at once, in threads that each have a number of their own.
    """

    def __init__(self, workspace: Workspace, seed: int) -> None:
        self._scenes, self._start = scene_of(workspace)
        self._scene, self._seed, self._lock = self._scenes[0], seed, Lock()
        self._best: Partial | None = None
        self._width, self._move_beam_width = 1.0, float(_MOVE_BEAM_WIDTHS[0])
        self.seen = 0  # boards between stages

    @property
    def best(self) -> str | None:
        return None if self._best is None else self._best.moves

    @property
    def is_stopped(self) -> bool:
        return bool(self._scene["is_stopped"])

    @is_stopped.setter
    def is_stopped(self, value: bool) -> None:
        self._scene["is_stopped"] = value

    def work(self, number: int) -> None:
        """Pass after pass, until it is stopped."""
        stepper = Stepper(self._scenes, rng := random.Random(f"{self._seed} {number}"))
        while not self.is_stopped:
            if self._best is None and self._scene["has_seed"] and self.seen > _BLIND_AFTER and rng.random() < 0.5:
                self._move_beam_pass(stepper, rng.randint(*_BLIND_WIDTHS))
            elif self._best is None:
                self._staged_pass(stepper, rng.choice(_FIRST_WIDTHS))
            elif self._scene["has_seed"] and rng.random() < _MOVE_BEAMS:
                self._move_beam_pass(stepper, round(self._move_beam_width * rng.uniform(0.3, 1)))
                self._move_beam_width = min(_MOVE_BEAM_WIDTHS[1], self._move_beam_width * _MOVE_BEAM_WIDENING)
            else:
                self._staged_pass(stepper, round(self._width ** rng.random()))
                self._width = min(_WIDEST, self._width * _WIDENING)

    def _may_win(self, partial: Partial) -> bool:
        return self._best is None or len(partial.moves) < len(self._best.moves)

    def _offer(self, finished: Partial) -> None:
        with self._lock:
            self._best = finished if self._may_win(finished) else self._best

    def _firsts(self, rng: random.Random, count: int) -> list[Partial]:
        """The boards that a pass starts from.

        With no seed, any tile may be the anchor, at any site. Those near the target are likelier.
        """
        if (partial := self._best) and rng.random() > _AFRESH:
            chain = [partial]
            while chain[-1].earlier:
                chain.append(chain[-1].earlier)
            return [rng.choice(chain[1:] or chain)]
        if self._scene["has_seed"]:
            return [Partial("", self._start)]
        firsts, distances = [], self._scene["distance"][self._start[0]["at"][: self._scene["tiles"]]]
        for anchor in rng.choices(range(len(distances)), 1 / (5.0 + distances) ** 2, k=count):
            board = self._start.copy()
            board["anchor"], board["anchor_site"] = anchor, rng.randrange(self._scene["sites"])
            firsts.append(Partial("", board))
        return firsts

    def _children(self, stepper: Stepper, beam: list[Partial], width: int) -> list[Partial]:
        children: list[Partial] = []
        for attempt in range(_TRIES * width):
            if len(children) == _CHILDREN * width or self.is_stopped:
                break
            child, self.seen = stepper.staged(beam[attempt % len(beam)]), self.seen + 1
            children += [child] if child and self._may_win(child) else []
        return children

    def _staged_pass(self, stepper: Stepper, width: int) -> None:
        """A beam over the boards between stages. Where none of them can grow, it goes back a stage or more."""
        beams, setbacks, weight = [self._firsts(stepper.rng, 2 * width)], 0, stepper.rng.uniform(*_WAY_WEIGHT)
        while beams and setbacks <= _SETBACKS:
            children = self._children(stepper, beams[-1], width)
            if finished := [child for child in children if child.is_finished]:
                return self._offer(min(finished, key=lambda child: len(child.moves)))
            if children:
                children.sort(key=lambda child: len(child.moves) + weight * stepper.way_left(child))
                distinct: dict[bytes, Partial] = {}
                for child in children:
                    distinct.setdefault(child.board["at"].tobytes(), child)
                beams.append(list(distinct.values())[:width])
            else:
                setbacks += 1 if self._best is None else _SETBACKS // 2
                del beams[max(0, len(beams) - 1 - setbacks // 3) :]

    def _move_beam_pass(self, stepper: Stepper, width: int) -> None:
        """A beam over moves for as long as that pays, then one stage to get on, and so forth."""
        (partial,), settings = self._firsts(stepper.rng, 1), drawn(BEAM_RANGES, stepper.rng)
        if self._best is None:  # tiles that bond several at once can fill sites that no order reaches
            settings["most_orders"] = 0
        while not partial.is_finished:
            longest = _LONGEST if self._best is None else len(self._best.moves)
            partial = stepper.beamed(partial, settings, width, longest - len(partial.moves))
            if not (children := self._children(stepper, [partial], _CHILDREN)):
                return
            partial = min(children, key=lambda child: len(child.moves) + _WAY_WEIGHT[0] * stepper.way_left(child))
        self._offer(partial)
