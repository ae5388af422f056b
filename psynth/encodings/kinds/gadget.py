"""The gadget contract as constraints.

Rules 1 to 3 say that whatever follows a moment that can occur, can occur. Rule 4 asks for a path.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from itertools import product
from math import prod

from psynth.encodings.formula import FALSE, TRUE, Formula, holds
from psynth.encodings.gadget.doors import Doors
from psynth.encodings.gadget.moments import Moment, Moments, Picture, resident_places, robot_places
from psynth.encodings.grid import Grid
from psynth.encodings.problem import Problem
from psynth.model.errors import InputError
from psynth.model.geometry import STEPS, Box
from psynth.model.openings import Opening
from psynth.model.specs import GadgetSpec, Passage
from psynth.model.workspace import Piece, Rules, Workspace

MAX_PATH_MOMENTS = 300_000  # summed over all paths; each costs about ten clauses


def path_moments(spec: GadgetSpec, box: Box) -> int:
    """About how large the formula is: there is a path from each picture, and with no traps from each moment at rest."""
    pictures = prod(len(resident_places(shape, box)) for shape in spec.residents)
    at_rest = pictures * len(list(robot_places(spec, box)))
    paths = pictures * len(spec.transitions) + len(spec.states) * len(spec.ports) + at_rest * (not spec.traps)
    return (1 + len(STEPS)) * at_rest * paths


def encode_gadget(spec: GadgetSpec, box: Box) -> Problem:
    if (size := path_moments(spec, box)) > MAX_PATH_MOMENTS:
        raise InputError(f"the formula for {box} would follow {size:,} moments, and the limit is {MAX_PATH_MOMENTS:,}")
    formula = Formula()
    doors = Doors(formula, spec, box)
    grid = Grid.unknown(formula, box, spec.bounds, doors.openings())
    moments = Moments(formula, spec, grid, doors)
    start = {picture: formula.fresh() for picture in moments.pictures}
    formula.add(*start.values())
    contract = _Contract(formula, spec, moments, doors)
    for picture, is_start in start.items():
        formula.add(-is_start, moments.is_free(picture, None))
        formula.add(-is_start, contract.idle[spec.states[0]][Moment(picture, None)])

    def decode(model: Set[int]) -> Workspace:
        picture = next(picture for picture, is_start in start.items() if holds(is_start, model))
        design = Workspace(
            box,
            grid.obstacles(model),
            pieces=tuple(Piece(*place, shape) for place, shape in zip(picture, spec.residents)),
            rules=Rules(step=spec.step),
            doors={port: doors.possible[number.value(model)].corner for port, number in doors.numbers.items()},
        )
        return design.with_robot(spec.robot)

    return Problem(formula, grid, list(doors.numbers.values()), decode)


class _Contract:
    """The clauses for a gadget's rules.

    `idle[state][moment]` says that the moment can occur in that state, with no robot.
    """

    def __init__(self, formula: Formula, spec: GadgetSpec, moments: Moments, doors: Doors) -> None:
        self._formula, self._spec, self._moments, self._doors = formula, spec, moments, doors
        self._with_robot = [moment for moment in moments.steps if moment.robot is not None]
        self.idle = {state: self._closed(m for m in moments.steps if m.robot is None) for state in spec.states}
        self._settled = {state: self._settling(state) for state in spec.states}
        occurs = [self._visits(state, entry) for state, entry in product(spec.states, spec.ports)]
        for transition, picture in product(spec.transitions, moments.pictures):
            self._allow(transition, picture)
        for moment in () if spec.traps else self._with_robot:
            if not moment.move and not isinstance(moment.robot, Opening):
                self._leave_from(moment, formula.any_of(*(each[moment] for each in occurs)))

    def _closed(self, moments: Iterable[Moment]) -> dict[Moment, int]:
        """Rule 1. A literal for each moment, which holds for all that follow one that it holds for."""
        occurs = {moment: self._formula.fresh() for moment in moments}
        for moment in occurs:
            for following, when in self._moments.steps[moment]:
                self._formula.add(-occurs[moment], -when, occurs.get(following, FALSE) if following else FALSE)
        return occurs

    def _settling(self, state: str) -> dict[tuple[Picture, str], int]:
        """A literal for each picture and move, which holds if the move can end there in this state."""
        settled = {key: self._formula.fresh() for key in product(self._moments.pictures, STEPS)}
        for moment, occurs in self.idle[state].items():
            for following, when in self._moments.steps[moment]:
                if following and not following.move:
                    self._formula.add(-occurs, -when, settled[following.picture, moment.move])
        return settled

    def _entries(self, state: str, port: str, picture: Picture) -> Iterator[tuple[Moment | None, int]]:
        """The robot's first moment at each door, or None if a resident is there; and when it comes in so."""
        spec = self._spec
        for door, is_here in self._doors.of[port].items():
            first = Moment(picture, door.landing, "" if spec.step else door.inward)
            when = self._formula.all_of(is_here, self._settled[state][picture, door.inward])
            yield first if first in self._moments.steps else None, when

    def _visits(self, state: str, entry: str) -> dict[Moment, int]:
        """Rules 2 and 3."""
        formula, moments, occurs = self._formula, self._moments, self._closed(self._with_robot)
        for picture in moments.pictures:
            for first, when in self._entries(state, entry, picture):
                formula.add(-when, occurs[first] if first else FALSE)
                formula.add(-when, moments.is_free(first.picture, first.robot) if first else FALSE)
            for exit, door in product(self._spec.ports, self._doors.possible):
                targets = (self.idle[to][Moment(picture, None)] for to in self._spec.following(state, entry, exit))
                formula.add(-occurs[Moment(picture, door)], -self._doors.of[exit][door], *targets)
        return occurs

    def _allow(self, transition: Passage, picture: Picture) -> None:
        """Rule 4."""
        state, entry, exit, target = transition
        ends = {
            Moment(after, door): self._formula.all_of(is_here, self.idle[target][Moment(after, None)])
            for after, (door, is_here) in product(self._moments.pictures, self._doors.of[exit].items())
        }
        self._require_path([(first, when) for first, when in self._entries(state, entry, picture) if first], ends)

    def _leave_from(self, moment: Moment, when: int) -> None:
        ends = (Moment(picture, door) for picture, door in product(self._moments.pictures, self._doors.possible))
        self._require_path([(moment, when)], dict.fromkeys(ends, TRUE))

    def _require_path(self, starts: list[tuple[Moment, int]], ends: Mapping[Moment, int]) -> None:
        """Require a path from the start whose literal holds, if one does, to an end whose literal holds.

        A path that comes to a moment goes on from it, and comes to none twice. So it cannot go round, and must end.
        """
        formula, arrivals = self._formula, defaultdict[Hashable, list[int]](list)
        for moment, when in starts:
            arrivals[moment].append(when)
        departures: dict[Moment, list[int]] = {moment: [ends.get(moment, FALSE)] for moment in self._with_robot}
        for moment in self._with_robot:
            for following, when in self._moments.steps[moment]:
                if following in departures:
                    formula.add(-(taken := formula.fresh()), when)
                    departures[moment].append(taken)
                    arrivals[following].append(taken)
        for moment in self._with_robot:
            formula.at_most_one(arrivals[moment])
            for arrives in arrivals[moment]:
                formula.add(-arrives, *departures[moment])
