"""A counter in parts, of which neighbours may share one design."""

from collections.abc import Sequence
from itertools import combinations

from psynth.builders.counters.assembling import Parts
from psynth.builders.counters.codes import drum_for
from psynth.builders.counters.demands import Demand, joined
from psynth.builders.counters.packing import packing
from psynth.builders.counters.plans import MAX_AREA, MAX_PIECE_COUNTS, Plan
from psynth.model.specs import CounterSpec
from psynth.model.workspace import Workspace

_WAYS_TO_PACK = 6  # the least sums of areas may leave the most waste between the parts
_LONGEST_CUT_PERIOD = 64  # annealing may beat a drum on a few columns of such a period
_MOST_CUTS = 20


class Division:
    """The smallest known design for each part, and for some *runs* of neighbours. A run is a range of their numbers."""

    def __init__(self, spec: CounterSpec, way: Sequence[Plan]) -> None:
        self._spec, self.demands = spec, [plan.demand for plan in way]
        self.plans = {range(number, number + 1): plan for number, plan in enumerate(way)}

    def add_drums(self) -> None:
        """Add drums for runs from one period to another; and with a short period, for those that leave its first parts
        out.
        """
        periods = [0, *(demand.period for demand in self.demands), 0]
        ends = [cut for cut in range(len(periods) - 1) if periods[cut] != periods[cut + 1]]
        runs = [range(*pair) for pair in combinations(ends if len(ends) <= _MOST_CUTS else (0, ends[-1]), 2)]
        if periods[-2] <= _LONGEST_CUT_PERIOD:
            runs += [range(cut, ends[-1]) for cut in range(ends[-2] + 1, ends[-1])][:_MOST_CUTS]
        for run in sorted((run for run in runs if len(run) > 1), key=len):
            (area, _), *_ = self._covers(run)
            if plan := drum_for(self.demand(run), self._spec, area):
                self._keep(run, plan)

    def demand(self, run: range) -> Demand:
        return joined(self.demands[run.start : run.stop])

    def add(self, run: range, demand: Demand, design: Workspace) -> None:
        self._keep(run, Plan.of(demand, design))

    def _keep(self, run: range, plan: Plan) -> None:
        if run not in self.plans or plan.box.area < self.plans[run].box.area:
            self.plans[run] = plan

    def best_runs(self) -> list[range]:
        """Those that cover all the parts in the least box, within the bounds if that can be."""
        within = self._spec.bounds.size or self._spec.bounds.max_size

        def size(runs: list[range]) -> tuple[bool, int]:
            box, _ = packing([self.plans[run].box for run in runs], within)
            return bool(within and not box.fits_in(within)), box.area

        return min((runs for _, runs in self._covers(range(len(self.demands)))), key=size)

    def _covers(self, whole: range) -> list[tuple[int, list[range]]]:
        """The few ways to cover these parts that have the least sum of areas, each with that sum."""
        covers: dict[int, list[tuple[int, list[range]]]] = {whole.start: [(0, [])]}
        for run in sorted(
            (run for run in self.plans if run[0] in whole and run[-1] in whole), key=lambda run: run.stop
        ):
            longer = [(area + self.plans[run].inner_area, [*runs, run]) for area, runs in covers[run.start]]
            covers[run.stop] = sorted(covers.get(run.stop, []) + longer, key=lambda each: each[0])[:_WAYS_TO_PACK]
        return covers[whole.stop]

    def parts(self, runs: Sequence[range]) -> Parts | None:
        """The designs for these runs, or None if one cannot be built, or they are past the limits."""
        plans, spec = [self.plans[run] for run in runs], self._spec
        piece_counts = sum(plan.pieces for plan in plans) * spec.period * spec.cycles
        if sum(plan.box.area for plan in plans) > MAX_AREA or piece_counts > MAX_PIECE_COUNTS:
            return None
        parts = [(plan.demand, plan.design) for plan in plans if plan.design]
        return parts if len(parts) == len(plans) else None
