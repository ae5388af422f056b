"""Laying a line out. Going backwards, a part keeps to its gait, and sheds the tiles that can be fed to it."""

import random
from collections.abc import Iterator
from functools import reduce
from itertools import islice, takewhile
from math import inf, isqrt, prod
from operator import or_

from psynth.factories.feeds import Lane, Router
from psynth.factories.floors import IDLE, Floor, Part, Site, phase_at, shifted
from psynth.factories.gaits import Gait
from psynth.factories.hoppers import CLOCK
from psynth.factories.lines import LOOKAHEAD, Line
from psynth.model.geometry import Box, Cell
from psynth.model.glues import SPECIES
from psynth.model.workspace import Piece, Workspace

_DISTANCES, _SLACK, _STEPS_TO_LOOK = 3, 8, 120
_MOVES_TO_JUDGE, _HOPELESS, _MOST_SETBACKS = 12, 1.4, 3
_RESERVED_MOVES = 40
_MOST_MISSES, _JOINS_TO_TRY = 4, 3


def laid_out(line: Line, below: float) -> tuple[Workspace | None, float]:
    """A design of less than that area, not verified yet. Or none, and a guess at the moves that it would take."""
    layer = _Layer(line, site := line.site(line.moves), below, line.moves)
    floor = layer.line(site.start, site.whole, line.gait)
    return floor and _workspace(site, floor, line), layer.moves_needed


def probed(line: Line, moves: int) -> tuple[float, float]:
    """Guesses at the moves and the area that it would take, from so many of its last moves; or 0 moves."""
    layer = _Layer(line, site := line.site(moves), inf, moves)
    layer.line(site.start, site.whole, line.gait)
    needed, ends = layer.moves_needed, zip(site.corner(site.whole), site.corner(layer.last))
    shares = (0.6 if {axis, axis + 2} & set(line.gait.long) else 1 for axis in (0, 1))  # long moves get shorter
    spans = (abs(a - b) * share * needed / layer.last.age for (a, b), share in zip(ends, shares))
    return needed, prod(span + side + 12 + needed / 4 for span, side in zip(spans, line.turned_shape.size))


class _Layer:
    def __init__(self, line: Line, site: Site, below: float, until: int) -> None:
        self._line, self._site, self._stencil = line, site, site.stencil
        self._below, self._until, self._rng, self._steps_left = below, until, random.Random(0), 0
        self.moves_needed, self.last = 0.0, site.whole
        self._lengthwise = line.lengthwise
        self._joins_left = _JOINS_TO_TRY * (1 + len(line.shape) // line.join_above)
        self._longest_lane = 24 + 2 * max(self._stencil.size(self._stencil.whole)) + 2 * isqrt(line.copies)

    def line(self, floor: Floor, part: Part, gait: Gait) -> Floor | None:
        """The floor with all that it takes to bring this part here."""
        line, site, first, setbacks = self._line, self._site, part, 0
        trail: list[tuple[Floor, Part]] = []
        while site.area(floor) < self._below:
            done, left = part.age - first.age, part.tiles.bit_count()
            needed = part.age + left * (done + 1) / (first.tiles.bit_count() - left + 1)
            if part.age > self._until or (
                done >= _MOVES_TO_JUDGE and left <= line.join_above and needed > _HOPELESS * line.moves
            ):
                self.moves_needed, self.last = needed + 3, part
                break
            self._rng.seed(line.seeds[min(part.age, len(line.seeds) - 1)] ^ hash((part.tiles, part.age, setbacks)))
            if left == 1 and (seeded := self._fed(floor, floor, part, None)):
                return seeded
            if left > 1 and (ahead := self._ahead(floor, part, gait, LOOKAHEAD)):
                trail.append((floor, part))
                distance, floor, earlier = ahead[0]
                floor, earlier = self._joined(floor, part, earlier, distance, gait) or self._caught(
                    floor, part, earlier, distance, gait
                )
                floor, part = site.resting(floor, part), earlier
            elif len(trail) > 1 and (setbacks := setbacks + 1) <= _MOST_SETBACKS:
                floor, part = trail[back := max(0, len(trail) - 1 - 2 * setbacks)]
                del trail[back:]
            else:
                break
        return None

    def _ahead(self, floor: Floor, part: Part, gait: Gait, moves: int) -> list[tuple[int, Floor, Part]]:
        """The floors and the parts after so many more slides at the gait, or none."""
        site, size = self._site, self._stencil.size(part.tiles)
        self._steps_left = _STEPS_TO_LOOK

        def sought(floor: Floor, part: Part, moves: int) -> list[tuple[int, Floor, Part]]:
            now, phase = gait.at(part.age), part.phase
            least = now.gaps[phase] + size[phase % 2] * (phase in now.long)
            least += self._line.extras[min(part.age, len(self._line.extras) - 1)]
            least = max(least, 0, site.least_distance(floor, part))
            for held in () if part.mask & floor.passes[phase] else site.stops(floor, part, now.stops_high(phase)):
                for slide in islice(site.slides(held, part, range(least, least + _SLACK)), _DISTANCES):
                    if moves == 1:
                        return [slide]
                    self._steps_left -= 1
                    if self._steps_left > 0 and (more := sought(site.resting(slide[1], part), slide[2], moves - 1)):
                        return [slide, *more]
            return []

        return sought(floor, part, moves)

    def _caught(self, floor: Floor, part: Part, earlier: Part, distance: int, gait: Gait) -> tuple[Floor, Part]:
        """The floor with feeds for tiles that come on this move, and the earlier part without them.

        Those tiles neither touch nor pass each other, so their order does not matter.
        """
        site, stencil, rest, misses = self._site, self._stencil, part, 0
        last = stencil.last_in(part.tiles, CLOCK[part.phase])
        for tile in self._rng.sample(last, len(last)):
            if stencil.around(tile) & (part.tiles ^ rest.tiles) or not stencil.stays_whole(rest.tiles, tile):
                continue
            (fewer, caught), (smaller, _) = site.split(rest, tile), site.split(earlier, tile)
            if not (site.is_held(floor, fewer) and stencil.can_be_made(fewer.tiles)):
                continue
            if fed := self._catch(floor, part, smaller, caught, distance, gait):
                floor, rest, earlier = fed, fewer, smaller
            elif (misses := misses + 1) == _MOST_MISSES:
                break
        return floor, earlier

    def _catch(self, floor: Floor, part: Part, earlier: Part, tile: Part, distance: int, gait: Gait) -> Floor | None:
        """The feed must leave the part its own way back, and that way must leave the tile a lane."""
        site, moves = self._site, LOOKAHEAD if earlier.tiles.bit_count() > 1 else 3
        start = site.both(shifted(tile.mask, -site.steps[part.phase] * (distance + 1)))
        now = site.resting(floor._replace(free=floor.free | start), part)
        if start & floor.shut or not (ahead := self._ahead(now, earlier, gait, moves)):
            return None
        rests = (site.claim(other.mask) for _, _, other in ahead if other.phase == part.phase)
        lane = Lane(range(distance + 1, distance + self._longest_lane), reduce(or_, rests, floor.rests[part.phase]))
        fed = self._fed(floor, self._with_way_on(now, ahead, gait), tile, lane)
        return fed if fed and self._ahead(site.resting(fed, part), earlier, gait, moves) else None

    def _with_way_on(self, floor: Floor, ahead: list[tuple[int, Floor, Part]], gait: Gait) -> Floor:
        """The floor after those slides. No stop may stand near them, and no feed cross where the gait leads next."""
        site, (_, future, part) = self._site, ahead[-1]
        way, far = future.free & ~floor.free, 0
        for _ in range(self._line.clearance):
            way = site.both(site.claim(way))
        if len(ahead) == LOOKAHEAD:
            size, (x, y) = self._stencil.size(part.tiles), site.corner(part)
            path = gait.path(range(part.age, min(self._line.moves + 2, part.age + _RESERVED_MOVES)), lambda _: size)
            far = site.swept([(x + dx - 2, y + dy - 2) for dx, dy in path], Box(size.width + 4, size.height + 4))
        rests, passes = (
            (*now[:IDLE], *(idle | mask & ~old for idle, mask, old in zip(now[IDLE:], now, before)))
            for now, before in ((future.rests, floor.rests), (future.settled().passes, floor.settled().passes))
        )
        return future._replace(
            free=future.free | (way | far) & ~future.solid,
            shut=future.shut | far & ~future.free,
            rests=rests,
            passes=passes,
            recent=(),
        )

    def _fed(self, floor: Floor, future: Floor, tile: Part, lane: Lane | None) -> Floor | None:
        """The floor with the best of some feeds that leave room for the future one."""
        line, site = self._line, self._site
        if self._lengthwise:
            close = line.closeness
            (x, y), (width, height), is_upright = site.corner(tile), site.box, self._lengthwise[0]
            strip = ((x - close, 0), Box(2 * close, height)) if is_upright else ((0, y - close), Box(width, 2 * close))
            future = future._replace(reserved=future.reserved | ~site.swept([strip[0]] * 2, strip[1]))
        router = Router(site, future.settled(), tile, line.copies, self._rng)
        looped = takewhile(bool, (router.looped(lane) for _ in range(line.choices))) if lane else ()
        floors = [feed.added_to(site, floor, True) for feed in looped if feed]
        if not lane or line.timed > bool(floors):
            oldest = floor.oldest or (line.moves if lane else tile.age + 3)
            headings = self._lengthwise or (0, 1, 2, 3, *[tile.phase] * 3)
            timed = (router.timed(lane, oldest, headings) for _ in range(3 * line.choices + 6))
            if feeds := list(islice(filter(None, islice(timed, 5 if lane else 8)), 1)):
                feeds += islice(filter(None, timed), line.choices - 1)
            floors += (feed.added_to(site, floor._replace(oldest=oldest), bool(lane)) for feed in feeds)
        if len(floors) > 1:
            floors.sort(key=lambda fed: line.squeeze * site.area(fed) - site.open_space(fed))
        if not floors or site.area(floors[0]) >= self._below:
            return None
        return floors[0]

    def _joined(self, floor: Floor, part: Part, earlier: Part, distance: int, gait: Gait) -> tuple[Floor, Part] | None:
        """The floor once a sub-assembly has joined the part, as `_caught`, for a sub-assembly.

        It comes from further away than the rest, by a line of its own.
        """
        site, rng = self._site, self._rng
        if not (halves := list(islice(self._halves(part), 4))) or self._joins_left == 0:
            return None
        half = rng.choice(halves)
        (rest, joining), (smaller, _) = site.split(part, half), site.split(earlier, half)
        far = distance + rng.randint(3, 6 + 4 * isqrt(half.bit_count()))
        # It stops after the rest, which has already passed all that it might meet at its end.
        slide = next(
            site.slides(floor._replace(recent=()), joining._replace(line=half), range(far, far + _SLACK)), None
        )
        if not (slide and site.is_held(floor, rest)):
            return None
        slid, start = slide[1]._replace(recent=floor.recent + slide[1].recent), slide[2]
        now, own = site.resting(slid, part), rng.choice(gait.at(part.age).branches())
        if not (ahead := self._ahead(now, smaller, gait, LOOKAHEAD)):
            return None
        reserved = now.reserved | self._with_way_on(now, ahead, gait).free & ~now.free
        self._joins_left -= 1
        if not (made := self.line(now._replace(reserved=reserved, oldest=self._line.moves), start, own)):
            return None
        # The rest's feeds will idle while the sub-assembly's stages work.
        rests, passes = made.rests[:IDLE] * 2, made.passes[:IDLE] + made.settled().passes[:IDLE]
        made = made._replace(rests=rests, passes=passes, reserved=floor.reserved)
        return (made, smaller) if self._ahead(made, smaller, gait, LOOKAHEAD) else None

    def _halves(self, part: Part) -> Iterator[int]:
        """The sub-assemblies that this move could bring, if the part is to be split; the most even first."""
        stencil, size = self._stencil, part.tiles.bit_count()
        if (is_optional := stencil.has_order(part.tiles)) and size <= self._line.join_above:
            return
        for half, move in sorted(stencil.splits(part.tiles), key=lambda split: abs(2 * split[0].bit_count() - size)):
            is_wanted = move == CLOCK[part.phase] and (not is_optional or size <= 3 * half.bit_count() <= 2 * size)
            if is_wanted and stencil.can_be_made(half) and stencil.can_be_made(part.tiles ^ half):
                yield half


def _workspace(site: Site, floor: Floor, line: Line) -> Workspace:
    """Solid but for the cells that are used, cut down to those, and turned."""
    x0, y0, x1, y1 = site.bounds(floor)
    box, first = line.turn.box(Box(x1 - x0 + 1, y1 - y0 + 1)), phase_at(floor.oldest)

    def cells(mask: int) -> Iterator[tuple[Cell, int]]:
        for bit in (bit for bit, digit in enumerate(reversed(bin(mask))) if digit == "1"):
            y, x = divmod(bit // 2, site.box.width)
            yield line.turn.cell((x - x0, y - y0), box), bit % 2

    clock = line.turn.moves(CLOCK[first:] + CLOCK[:first])
    tiles = tuple(Piece.tile(*cell, SPECIES[species]) for cell, species in cells(floor.stock))
    return Workspace(box, frozenset(box.cells()) - {cell for cell, _ in cells(floor.free)}, clock, pieces=tiles)
