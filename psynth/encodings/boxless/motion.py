"""One move, with no box: pieces have integer coordinates, and each brings the obstacle that stops it.

All that is asked of the obstacles is that none lies on a cell that some piece sweeps.
docs/internals/proofs.md has the argument.
"""

from collections.abc import Sequence, Set
from itertools import combinations, pairwise
from typing import NamedTuple

from psynth.encodings.boxless.differences import Differences, Point, Rectangle, Term
from psynth.encodings.formula import FALSE, TRUE, holds, tally
from psynth.model.geometry import Box, Cell, axis_of, cells_between, is_forward
from psynth.model.workspace import Piece, rectangle

PARTICLE_SIZE = Box(1, 1)


class Token(NamedTuple):
    """A rectangular piece: its bottom left, its size, and whether it is on the board."""

    x: Term
    y: Term
    size: Box = PARTICLE_SIZE
    present: int = TRUE

    def low(self, axis: int) -> Term:
        return self.y if axis else self.x

    def high(self, axis: int) -> Term:
        return self.low(axis).plus(self.size[axis] - 1)

    def at(self, axis: int, low: Term, present: int) -> "Token":
        return Token(self.x, low, self.size, present) if axis else Token(low, self.y, self.size, present)


Frame = tuple[Token, ...]


class Step(NamedTuple):
    """The origin of some integers: `after` is where `before` lands among `resting`.

    In a *pour*, `after` is one token: the place that the last of `before` adds to those of the others.
    """

    move: str
    before: Frame
    after: Frame
    resting: Frame = ()


class Layout(NamedTuple):
    """A model's box and obstacles. `place` turns a point of the model into a cell of the box."""

    box: Box
    obstacles: frozenset[Cell]
    origin: Cell
    values: Sequence[int]
    model: Set[int]

    def has(self, token: Token) -> bool:
        return holds(token.present, self.model)

    def place(self, x: Term, y: Term) -> Cell:
        return x.value(self.values) - self.origin[0], y.value(self.values) - self.origin[1]

    def piece(self, token: Token, label: str | None = None) -> Piece:
        return Piece(*self.place(token.x, token.y), rectangle(*token.size), label)


class Motion:
    """Adds moves to a formula. `floor` and `ceiling` are the ring's bottom and top rows.

    With `keeps_names`, like pieces never trade places in a frame, and less is shared.
    """

    def __init__(self, formula: Differences, keeps_names: bool = False) -> None:
        self.formula, self._keeps_names = formula, keeps_names
        self.floor, self.ceiling = formula.integer(), formula.integer()
        formula.add(formula.at_least(self.ceiling, self.floor.plus(2)))
        self.left: Term | None = None  # the ring's columns, if anything is measured from them
        self.may_wait_in_port = False
        self.right: Term | None = None
        self.steps: list[Step] = []
        self._sweeps: dict[Rectangle, None] = {}
        self._stops: dict[Point, None] = {}
        self._ends: dict[tuple[Token, str, bool], Term] = {}
        self._poured: dict[tuple[Frame, str, bool], Token] = {}

    def left_wall(self) -> Term:
        self.left = self.left or self.formula.integer()
        return self.left

    def right_wall(self) -> Term:
        self.right = self.right or self.formula.integer()
        return self.right

    def anywhere(self, size: Box, count: int, least: int | None = None) -> Frame:
        """A frame of like pieces, apart inside the ring and numbered from the bottom left.

        Those past `least` may be absent.
        """
        formula = self.formula
        present = (TRUE if least is None or i < least else formula.fresh() for i in range(count))
        frame = tuple(Token(formula.integer(), formula.integer(), size, is_present) for is_present in present)
        for token in frame:
            formula.add(formula.at_least(token.y, self.floor.plus(1)))
            formula.add(formula.at_least(self.ceiling, token.high(1).plus(1)))
        self.keep_apart(frame)
        for a, b in pairwise(frame):
            formula.add(-b.present, a.present)
            formula.add(-b.present, formula.at_least(b.y, a.y))
            formula.add(-b.present, -formula.at_least(a.y, b.y), formula.at_least(b.x, a.x))
        return frame

    def keep_apart(self, frame: Frame) -> None:
        for a, b in combinations(frame, 2):
            self.formula.add(-a.present, -b.present, -self.overlap(a, b, 0), -self.overlap(a, b, 1))

    def equal(self, a: Term, b: Term) -> int:
        return self.formula.equal(a, b)

    def overlap(self, a: Token, b: Token, axis: int) -> int:
        at_least = self.formula.at_least
        return self.formula.all_of(at_least(a.high(axis), b.low(axis)), at_least(b.high(axis), a.low(axis)))

    def coincide(self, a: Token, b: Token) -> int:
        return self.formula.all_of(self.formula.equal(a.x, b.x), self.formula.equal(a.y, b.y), a.present, b.present)

    def look_alike(self, first: Frame, second: Frame) -> int:
        """Whether two frames of the same pieces show the same picture."""
        matches = ([-a.present, *(self.coincide(a, b) for b in second if b.size == a.size)] for a in first)
        return self.formula.all_of(*(self.formula.any_of(*options) for options in matches))

    def sweep(self, token: Token, move: str, to: Term) -> None:
        """The cells are free from where the token is to where it would be with that coordinate."""
        axis = axis_of(move)
        moved = token.at(axis, to, token.present)
        low, high = (token, moved) if is_forward(move) else (moved, token)
        self._sweeps[Rectangle(low.x, high.high(0), low.y, high.high(1), token.present)] = None

    def move(self, frame: Frame, move: str, may_leave: bool = False, resting: Frame = (), to: Frame = ()) -> Frame:
        """Constrain one move, and return where each token then is.

        Particles may pass the floor only with `may_leave`. `resting` tokens are in the way, but known not to
        move. `to` is where the tokens must end, if that is known.
        """
        formula, axis = self.formula, axis_of(move)
        leaves = [may_leave and token.size == PARTICLE_SIZE for token in frame]
        ends = [token.low(axis) for token in to] or [formula.integer() for _ in frame]
        after = tuple(self._landed(token, move, end, free) for token, end, free in zip(frame, ends, leaves))
        self.keep_apart(frame)  # implied, since they were apart before every earlier move
        slides = [*zip(frame, after), *zip(resting, resting)]
        for i, (before, landed) in enumerate(slides[: len(frame)]):
            held = self.stay_behind(before, landed, [*slides[:i], *slides[i + 1 :]], move)
            self.slide(before, landed, move, held, leaves[i])
        self.steps.append(Step(move, frame, after, resting))
        return after

    def move_like_pieces(self, frame: Frame, move: str, may_leave: bool = False) -> Frame:
        """The frame after a move, as `move`, for callers that do not tell like pieces apart."""
        if self._keeps_names or any(token.size != PARTICLE_SIZE for token in frame):
            return self.move(frame, move, may_leave)
        return tuple(self._pour(frame[: i + 1], move, may_leave) for i in range(len(frame)))

    def _ahead(self, a: Term, b: Term, move: str) -> int:
        """Whether a is at least as far along the move as b."""
        return self.formula.at_least(a, b) if is_forward(move) else self.formula.at_least(b, a)

    def _landed(self, token: Token, move: str, end: Term, may_leave: bool) -> Token:
        stays = self.formula.at_least(end, self.floor.plus(1)) if may_leave else TRUE
        return token.at(axis_of(move), end, self.formula.all_of(token.present, stays))

    def stay_behind(self, before: Token, after: Token, others: Sequence[tuple[Token, Token]], move: str) -> int:
        """A piece ends behind every piece that was ahead of it in a lane. Returns whether it touches one."""
        formula, axis = self.formula, axis_of(move)
        touches = []
        for was, now in others:
            is_ahead = -self._ahead(before.low(axis), was.low(axis), move)
            behind = formula.all_of(self.overlap(before, was, 1 - axis), is_ahead, before.present, now.present)
            contact = now.low(axis).plus(-before.size[axis] if is_forward(move) else now.size[axis])
            formula.add(-behind, self._ahead(contact, after.low(axis), move))
            touches.append(formula.all_of(behind, formula.equal(contact, after.low(axis))))
        return formula.any_of(*touches)

    def slide(self, before: Token, after: Token, move: str, held: int, may_leave: bool) -> None:
        """The piece sweeps free cells, and then unless it is held, or has left, it meets an obstacle."""
        formula, axis, absent = self.formula, axis_of(move), -before.present
        end = after.low(axis)
        formula.add(absent, self._ahead(end, before.low(axis), move))
        self.sweep(before, move, end)
        if move == "u":
            formula.add(absent, formula.at_least(self.ceiling, after.high(1).plus(1)))
        elif move == "d":
            formula.add(absent, formula.at_least(end, self.floor.plus(not may_leave)))
        elif self.may_wait_in_port and before.size == PARTICLE_SIZE:
            formula.add(absent, -formula.at_least(before.y, self.ceiling), formula.equal(end, before.x))
        stopped, breadth = formula.all_of(after.present, -held), before.size[1 - axis]
        in_lane = [stopped] if breadth == 1 else [formula.fresh() for _ in range(breadth)]
        if breadth > 1:
            formula.add(-stopped, *in_lane)
        for lane, active in enumerate(in_lane):
            self.require_obstacle_ahead(after, move, active, lane)

    def require_obstacle_ahead(self, token: Token, move: str, active: int, lane: int = 0) -> None:
        axis = axis_of(move)
        front = token.high(axis).plus(1) if is_forward(move) else token.low(axis).plus(-1)
        across = token.low(1 - axis).plus(lane)
        self._stops[Point(across, front, active) if axis else Point(front, across, active)] = None

    def _end(self, token: Token, move: str, may_leave: bool) -> Term:
        """Where the token would stop alone."""
        if (token, move, may_leave) not in self._ends:
            end = self._ends[token, move, may_leave] = self.formula.integer()
            self.slide(token, landed := self._landed(token, move, end, may_leave), move, FALSE, may_leave)
            self.steps.append(Step(move, (token,), (landed,)))
        return self._ends[token, move, may_leave]

    def queue_together(self, token: Token, other: Token, move: str, may_leave: bool) -> int:
        """Whether two particles are in one segment, and stay on the board."""
        end = self._end(token, move, may_leave)
        return self.formula.all_of(
            self.overlap(token, other, 1 - axis_of(move)),
            self.formula.equal(end, self._end(other, move, may_leave)),
            other.present,
            self._landed(token, move, end, may_leave).present,
        )

    def _pour(self, prefix: Frame, move: str, may_leave: bool) -> Token:
        """Where the last of these particles lands, if each takes the first place left in its segment.

        No particle depends on a later one, so rows that begin with the same particles share their integers.
        """
        if (prefix, move, may_leave) not in self._poured:
            token, axis = prefix[-1], axis_of(move)
            end = self._end(token, move, may_leave)
            stays = self._landed(token, move, end, may_leave).present
            rivals = [self.queue_together(token, other, move, may_leave) for other in prefix[:-1]]
            landed = self._poured[prefix, move, may_leave] = token.at(axis, self.queued(end, rivals, move), stays)
            if rivals:
                self.steps.append(Step(move, prefix, (landed,)))
        return self._poured[prefix, move, may_leave]

    def queued(self, end: Term, rivals: Sequence[int], move: str) -> Term:
        """A place in a queue: so many cells short of the end as there are rivals that hold."""
        if not rivals:
            return end
        formula = self.formula
        after, queue = formula.integer(), tally(formula, rivals, len(rivals))
        for length in queue.values:
            place = end.plus(-length if is_forward(move) else length)
            formula.add(-queue.equals(formula, length), formula.equal(after, place))
            formula.add(-queue.at_least(length), self._ahead(place, after, move))
            formula.add(-queue.at_most(length), self._ahead(after, place, move))
        return after

    def finish(self, width: int | None, height: int | None) -> None:
        """Keep obstacles off all sweeps, and sweeps inside the ring. Call this once all moves are in."""
        formula = self.formula
        formula.keep_off(self._stops, self._sweeps)
        if height:
            formula.add(formula.at_least(self.floor.plus(height - 1), self.ceiling))
        if width:
            formula.add(formula.at_least(self.left_wall().plus(width - 1), self.right_wall()))
        for sweep in self._sweeps:
            if self.left:
                formula.add(-sweep.present, formula.at_least(sweep.left, self.left.plus(1)))
            if self.right:
                formula.add(-sweep.present, formula.at_least(self.right, sweep.right.plus(1)))
        formula.watched.update(abs(sweep.present) for sweep in self._sweeps)
        formula.order_atoms()

    def layout(self, model: Set[int], values: Sequence[int]) -> Layout:
        """Every cell that no piece sweeps becomes an obstacle."""
        free: set[Cell] = set()
        for left, right, bottom, top, present in self._sweeps:
            if holds(present, model):
                free.update(
                    cells_between(*((x.value(values), y.value(values)) for x, y in ((left, bottom), (right, top))))
                )
        x0 = self.left.value(values) if self.left else min(x for x, _ in free) - 1
        y0 = self.floor.value(values)
        box = Box(max(x for x, _ in free) + 2 - x0, self.ceiling.value(values) + 1 - y0)
        return Layout(
            box, frozenset((x, y) for x, y in box.cells() if (x + x0, y + y0) not in free), (x0, y0), values, model
        )
