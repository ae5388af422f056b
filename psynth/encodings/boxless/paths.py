"""Those gates in which the sliders have at most two paths from each state. It is for finding designs, and refutes none.

The rows of one path share their places, as all rows do where there is no slider.
"""

from collections import Counter
from collections.abc import Sequence

from psynth.encodings.boxless.gate import BoxlessGate
from psynth.encodings.boxless.motion import Frame, Token
from psynth.encodings.formula import FALSE
from psynth.model.geometry import axis_of
from psynth.model.specs import GateSpec, Row, is_plumbing

PATHS = 2  # with three, a first design takes longer than with a path for each row
Slides = Sequence[tuple[Token, Token]]  # each before a move, and after it


class FewPaths(BoxlessGate):
    @staticmethod
    def suits(spec: GateSpec) -> bool:
        """Whether the formula is the smaller for it. It does not follow waste."""
        rows_a_state = max(Counter(row.state for row in spec.rows).values())
        return spec.sliders > 0 and not spec.waste and rows_a_state > 2 * PATHS

    def _obey_table(self, every_design: bool) -> None:
        for state in self.states:
            rows = [row for row in self.spec.rows if row.state == state]
            choices = self._choose_paths(len(rows))
            exits = [self._follow(state, rows, takers) for takers in zip(*choices)]
            for row, by_path in zip(rows, zip(*exits)):
                self._use_allowed_ports(row, tuple(t for frame in by_path for t in frame if t.present != FALSE))

    def _choose_paths(self, rows: int) -> list[list[int]]:
        """The literals that say, for each row and path, whether it takes it. Paths are numbered by their first rows."""
        formula = self.formula
        choices = [[formula.fresh() for _ in range(min(rows, PATHS))] for _ in range(rows)]
        for number, takes in enumerate(choices):
            formula.exactly_one(takes)
            for path in range(1, len(takes)):
                formula.add(-takes[path], *(earlier[path - 1] for earlier in choices[:number]))
        return choices

    def _follow(self, state: str, rows: Sequence[Row], takers: Sequence[int]) -> list[Frame]:
        """One path. For each row, the places from which it drops a particle: none, unless it takes the path."""
        fed = [port for port in self.inputs if is_plumbing(port) or any(port in row.inputs for row in rows)]
        fillings = [
            [takes if is_plumbing(port) or port in row.inputs else FALSE for port in fed]
            for row, takes in zip(rows, takers)
        ]
        places, sliders = self._in_use(tuple(self._landing(port, state) for port in fed), fillings), self.states[state]
        for move in self.spec.moves[1:]:
            axis = axis_of(move)
            moved = tuple(slider.at(axis, self.formula.integer(), slider.present) for slider in sliders)
            landed = self._move_places(places, list(zip(sliders, moved)), fillings, move)
            self._move_sliders(list(zip(sliders, moved)), list(zip(places, landed)), list(zip(takers, fillings)), move)
            places, sliders = landed, moved
        self._fall_out(places, sliders)
        settled = self.motion.move(sliders, "d")
        for row, takes in zip(rows, takers):
            self.formula.add(-takes, *(self.motion.look_alike(settled, self.states[name]) for name in row.next_states))
        return [tuple(place._replace(present=f) for place, f in zip(places, filled)) for filled in fillings]

    def _move_places(self, places: Frame, sliders: Slides, fillings: Sequence[list[int]], move: str) -> Frame:
        """A slider ends a segment as an obstacle does, where it comes to rest."""
        motion, axis = self.motion, axis_of(move)
        ends = [place.at(axis, self.formula.integer(), place.present) for place in places]
        for place, end in zip(places, ends):
            motion.keep_apart((place, *(before for before, _ in sliders)))
            motion.slide(place, end, move, motion.stay_behind(place, end, sliders, move), may_leave=False)
        landed = []
        for late, end in enumerate(ends):
            rivals = [motion.coincide(end, other) for other in ends[:late]]
            landed.append(end.at(axis, motion.queued(end.low(axis), rivals, move), end.present))
            for early, together in enumerate(rivals):
                self._pass_forward(fillings, early, late, together)
        return self._in_use(tuple(landed), fillings)

    def _move_sliders(self, sliders: Slides, places: Slides, rows: Sequence[tuple[int, list[int]]], move: str) -> None:
        """Move the sliders along their paths.

        If a place holds a slider, then in each row of the path a place that holds it is filled.
        """
        formula, motion = self.formula, self.motion
        for number, (before, after) in enumerate(sliders):
            by_slider = motion.stay_behind(before, after, [*sliders[:number], *sliders[number + 1 :]], move)
            touches = [motion.stay_behind(before, after, [place], move) for place in places]
            by_place = formula.any_of(*touches)
            motion.slide(before, after, move, formula.any_of(by_slider, by_place), may_leave=False)
            for takes, filled in rows:
                formula.add(-takes, -by_place, *map(formula.all_of, touches, filled))
