"""One move of a set of rectangular pieces, as constraints. docs/internals/encoding.md shows that they are exact.

A move is written once, for a piece that heads for 0 along a lane. Its *end* is where it would stop
were it alone on the board; the other pieces can only hold it short of that.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from psynth.encodings.formula import FALSE, TRUE, Formula, Number, is_at_least, is_equal, require_at_least, tally
from psynth.encodings.grid import Grid
from psynth.encodings.implied import Journey, one_segment_has_one_end
from psynth.encodings.tokens import PARTICLE_SIZE, Frame, Token, overlap
from psynth.model.geometry import axis_of, is_forward


class _Slide(NamedTuple):
    """A token's part in one move. Both numbers are its leading cell's distance from the edge it heads for."""

    token: Token
    before: Number
    after: Number
    stays: int


class Motion:
    """Adds moves to a formula. What two rows have in common is encoded once.

    With `keeps_names`, like pieces never trade places in a frame, and less is shared.
    """

    def __init__(self, formula: Formula, grid: Grid, keeps_names: bool = False) -> None:
        self.formula, self.grid, self._keeps_names = formula, grid, keeps_names
        self._walls: dict[tuple[Number, int, int], list[int]] = {}
        self._ends: dict[tuple[Token, str, int], Number] = {}
        self._poured: dict[tuple[Frame, str, bool], Token] = {}
        self._journeys: dict[str, list[Journey]] = defaultdict(list)

    def move(self, frame: Frame, move: str, may_leave: bool = False, resting: Frame = ()) -> Frame:
        """Constrain one move, and return where each token then is.

        Particles may pass an open cell of the ring only with `may_leave`. `resting` tokens are in the
        way, but known not to move.
        """
        formula = self.formula
        shielded = any(token.size != PARTICLE_SIZE for token in frame + resting)
        slides, ends = [], []
        for token in frame:
            is_particle = token.size == PARTICLE_SIZE
            lowest = 0 if may_leave and is_particle else 1
            alone = len(frame + resting) == 1
            # A piece one cell wide may be bound for a port and yet stay, because a slider holds it.
            end = self._end(token, move, 0 if token.size.width == 1 and shielded and not alone else lowest)
            before = self._distance(token, move)
            after = end if alone else Number.between(formula, lowest, before.high)
            slides.append(_Slide(token, before, after, formula.all_of(token.present, after.at_least(1))))
            ends.append(end)
        fixed = [_Slide(token, at := self._distance(token, move), at, token.present) for token in resting]
        for i, (slide, end) in enumerate(zip(slides, ends)):
            held = FALSE
            if slide.after is not end:
                held = self._keep_order_within_lanes(slide, [*slides[:i], *slides[i + 1 :], *fixed], move)
                self._stop_at_end_unless_held(slide, end, held)
            self._record(slide.token, move, end, slide.after, held)
        return tuple(self._placed(slide.token, move, slide.after, slide.stays) for slide in slides)

    def move_like_pieces(self, frame: Frame, move: str, may_leave: bool = False) -> Frame:
        """The frame after a move, as `move`, for callers that do not tell like pieces apart."""
        if self._keeps_names or any(token.size != PARTICLE_SIZE for token in frame):
            return self.move(frame, move, may_leave)
        return tuple(self._pour(frame[: i + 1], move, may_leave) for i in range(len(frame)))

    def equal(self, a: Number, b: Number) -> int:
        return is_equal(self.formula, a, b)

    def overlap(self, a: Token, b: Token, axis: int) -> int:
        return overlap(self.formula, a, b, axis)

    def require_obstacle_ahead(self, token: Token, move: str, active: int) -> None:
        distance, walls = self._distance(token, move), self.walls(token, move)
        for at in distance.values:
            self.formula.add(-active, -distance.equals(self.formula, at), walls[at - 1])

    def relate_journeys(self) -> None:
        """Add the implied clauses, once all moves are in."""
        for journeys in self._journeys.values():
            one_segment_has_one_end(self.formula, journeys)

    def _record(self, token: Token, move: str, end: Number, after: Number, held: int) -> None:
        across, before = 1 - axis_of(move), self._distance(token, move)
        if before.steps:  # a fall from an input port has a column to itself
            journey = Journey(token.coordinate(across), token.size[across], token.present, before, end, after, held)
            self._journeys[move].append(journey)

    def _pour(self, prefix: Frame, move: str, may_leave: bool) -> Token:
        """Where the last of these particles lands, if each takes the first place left in its segment.

        The picture is the true one, though two particles may have traded names. No particle depends on a
        later one, so rows that begin with the same particles share their variables.
        """
        if (prefix, move, may_leave) not in self._poured:
            formula, token, lowest = self.formula, prefix[-1], int(not may_leave)
            after = end = self._end(token, move, lowest)
            stays = formula.all_of(token.present, end.at_least(1))
            rivals = [
                formula.all_of(
                    overlap(formula, token, other, 1 - axis_of(move)),
                    is_equal(formula, end, self._end(other, move, lowest)),
                    other.present,
                    stays,
                )
                for other in prefix[:-1]
            ]
            queue = tally(formula, rivals, len(rivals))
            if rivals:
                after = Number.between(formula, lowest, max(self._distance(t, move).high for t in prefix))
                for length in queue.values:
                    require_at_least(formula, after, end.plus(length), [-queue.at_least(length)])
                    require_at_least(formula, end.plus(length), after, [-queue.at_most(length)])
            self._record(token, move, end, after, queue.at_least(1))
            self._poured[prefix, move, may_leave] = self._placed(token, move, after, stays)
        return self._poured[prefix, move, may_leave]

    def _keep_order_within_lanes(self, slide: _Slide, others: Sequence[_Slide], move: str) -> int:
        """A piece ends behind every piece that was ahead of it in a lane. Returns whether it touches one."""
        formula, axis = self.formula, axis_of(move)
        touches = []
        for other in others:
            behind = formula.all_of(
                overlap(formula, slide.token, other.token, 1 - axis),
                self._is_behind(slide, other),
                slide.token.present,
                other.stays,
            )
            if behind != FALSE:
                contact = other.after.plus(other.token.size[axis])
                require_at_least(formula, slide.after, contact, [-behind])
                touches.append(touch := formula.fresh())
                formula.add(-touch, behind)
                require_at_least(formula, contact, slide.after, [-touch])
        return formula.any_of(*touches)

    def _is_behind(self, slide: _Slide, other: _Slide) -> int:
        """Pieces that share a lane are never level, so one comparison serves the pair both ways round."""
        if slide.before < other.before:
            return is_at_least(self.formula, slide.before, other.before)
        return -is_at_least(self.formula, other.before, slide.before)

    def _stop_at_end_unless_held(self, slide: _Slide, end: Number, held: int) -> None:
        absent = -slide.token.present
        require_at_least(self.formula, slide.before, slide.after, [absent])
        require_at_least(self.formula, slide.after, end, [absent])
        require_at_least(self.formula, end, slide.after, [absent, held])

    def _end(self, token: Token, move: str, lowest: int) -> Number:
        """Where the token would stop alone: it sweeps only free cells, and then meets an obstacle."""
        walls = self.walls(token, move)
        lowest = 1 if walls[0] == TRUE else lowest
        if (token, move, lowest) not in self._ends:
            formula, before, absent = self.formula, self._distance(token, move), -token.present
            end = self._ends[token, move, lowest] = Number.between(formula, lowest, max(lowest, before.high))
            require_at_least(formula, before, end, [absent])
            for at in end.values:
                formula.add(absent, -before.at_least(at), -end.at_most(at), -walls[at])
                if at:
                    formula.add(absent, -end.at_least(at), -end.at_most(at), walls[at - 1])
        return self._ends[token, move, lowest]

    def walls(self, token: Token, move: str) -> list[int]:
        """The literals that say, for each distance from the edge, whether an obstacle stands there in one of the
        token's lanes.
        """
        axis = axis_of(move)
        key = lanes, breadth, _ = token.coordinate(1 - axis), token.size[1 - axis], axis
        if key not in self._walls:
            self._walls[key] = [self._wall(lanes, breadth, axis, at) for at in range(self.grid.box[axis])]
        return self._walls[key][::-1] if is_forward(move) else self._walls[key]

    def _wall(self, lanes: Number, breadth: int, axis: int, at: int) -> int:
        formula, obstacle = self.formula, self.grid.obstacle
        options = [
            [obstacle[(lane + i, at) if axis else (at, lane + i)] for i in range(breadth)] for lane in lanes.values
        ]
        # Ports are never side by side, so the ring stops any piece that is broader than one lane.
        if all(TRUE in cells for cells in options) or (breadth > 1 and at in (0, self.grid.box[axis] - 1)):
            return TRUE
        wall = formula.fresh()
        for lane, cells in zip(lanes.values, options):
            elsewhere = -lanes.equals(formula, lane)
            formula.add(elsewhere, -wall, *cells)
            for cell in cells:
                formula.add(elsewhere, wall, -cell)
        return wall

    def _oriented(self, number: Number, token: Token, move: str) -> Number:
        """Turn a coordinate into a distance from the edge, or back."""
        axis = axis_of(move)
        return number.taken_from(self.grid.box[axis] - token.size[axis]) if is_forward(move) else number

    def _distance(self, token: Token, move: str) -> Number:
        return self._oriented(token.coordinate(axis_of(move)), token, move)

    def _placed(self, token: Token, move: str, distance: Number, present: int) -> Token:
        coordinate = self._oriented(distance, token, move)
        x, y = (token.x, coordinate) if axis_of(move) else (coordinate, token.y)
        return Token(x, y, token.size, present)
