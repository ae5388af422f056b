"""The search for a counter: a closed form first, then annealing, with SAT to show how small it can be."""

from contextlib import ExitStack
from dataclasses import replace
from math import inf
from typing import Any

from psynth.builders.counters.assembling import MAX_AREA, MAX_PIECE_COUNTS, Parts, assembled, closed_parts
from psynth.builders.counters.demands import Demand
from psynth.formats.kinds.counter import MAX_PIECES
from psynth.model.errors import InputError
from psynth.model.results import Result, Status
from psynth.model.specs import CounterSpec
from psynth.model.workspace import Workspace
from psynth.proofs.claims import search_result
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import MAX_AREA as MAX_SEARCHED_AREA
from psynth.proofs.region import MAX_PAIR_MOVES, Region, check_formula_size, pair_moves
from psynth.solvers import ANNEAL, AUTO
from psynth.solvers.interface import Request
from psynth.synth.annealing.ladders import MOST_CELLS, MOST_CODED_COUNTS, MOST_COUNTS, can_aim_at
from psynth.synth.annealing.limits import MOST_PIECES, WORD
from psynth.synth.boxless_strategies import WithBoxless
from psynth.synth.constructing import Build
from psynth.synth.growing import Growing
from psynth.synth.kinds import tactics_for
from psynth.synth.options import Options, Standing
from psynth.synth.steps import completed, open_ledger
from psynth.synth.strategies import Minimize, RaiseBound
from psynth.verifier.checks import contract_for
from psynth.workers.scheduler import Job, Spent, Strategy
from psynth.workers.session import Session
from psynth.workers.team import Team

# SAT's share, beside annealing's 1, grows with the seconds since annealing last gained. It reaches 1 after the first
# of these if it may well close the gap, and otherwise after the second.
_SOON, _LATE, _LEAST_SHARE, _MOST_SHARE = 1.5, 300.0, 0.06, 20.0
_HEAD_START = 1.0  # annealing's, on each new design
# With --auto, other pieces may beat a proven minimum, so annealing goes on for so long, or as long again as it took.
_SECOND_THOUGHTS = 8.0
_DEFAULT_PARTICLES_SHARE = 0.3
_SLIDERS_TO_RULE_OUT = range(3)  # what --auto claims of a box in which it finds nothing
_WORTH_COMPILING, _COMPILING_SHARE = 15_000, 0.6  # the least area that the compiler may beat, and its part of the time
_ANY_NUMBER = range(MAX_PIECES + 1)
_COMPILING_AFTER = 3.0  # seconds; loading from the cache takes less


class _Search:
    """`_wide` is the spec with any number of those pieces that the search may choose."""

    def __init__(self, spec: CounterSpec, options: Options, deadline: float, stack: ExitStack) -> None:
        self._spec, self._options, self._deadline, self._stack, self._team = spec, options, deadline, stack, Team()
        self.is_auto = options.chooses_for(spec)
        self._open = [key for key in ("particles", "sliders")[: 1 + self.is_auto] if key not in spec.stated]
        self._ledgers: dict[CounterSpec, Ledger] = {}
        self._provers: dict[Ledger, tuple[Strategy, RaiseBound | None]] = {}
        self._growing: dict[Growing, CounterSpec] = {}
        self._gained_at, self._loading_for = 0.0, 0.0
        widened = self.is_auto and "sliders" in self._open
        self.ledger = self._ledger_for(replace(spec, sliders=_SLIDERS_TO_RULE_OUT) if widened else spec)
        self._wide = replace(spec, **dict.fromkeys(self._open, _ANY_NUMBER))  # type: ignore[arg-type]
        for aim in [self._wide] if self.is_auto else dict.fromkeys([spec, self._wide]):
            if aim is spec or self.is_auto or not self.ledger.best:
                self._begin(aim)
        self._builds: list[Build] = []
        best = self.ledger.best
        if "particles" in self._open and self._wide.sliders[-1] and (best is None or best.area > _WORTH_COMPILING):
            self._builds.append(Build(self._wide, _COMPILING_SHARE * options.time_limit, options.seed))
            if not best and (compiled := tactics_for(self._wide).constructed(0, options.seed)):
                self._offer(compiled, self._wide)
        if not (self.ledger.best or self._growing):
            self._check_limits()

    def _begin(self, aim: CounterSpec) -> None:
        parts: Parts = []
        for way in closed_parts(aim):
            if (design := assembled(way, aim)) and self._offer(design, aim):
                parts = way
                break
            parts = parts or way  # too large for the bounds, it may yet shrink into them
        # Parts have pieces of their own, so they are annealed only where there may be any number.
        is_free = aim.particles == _ANY_NUMBER and not aim.sliders[0] and aim.sliders[-1] in (0, MAX_PIECES)
        growing = Growing(
            aim, parts if is_free and not aim.bounds.template else [], self._options.seed, lambda d: self._offer(d, aim)
        )
        if saved := self._ledger_for(aim).best:
            self._offer(saved, aim)
            growing.add(Demand.of(aim), saved)
        is_small = aim.particles[0] + aim.sliders[0] <= MOST_PIECES and max(self.ledger.region.least) <= WORD
        if self._options.solver in (AUTO, ANNEAL) and (is_small or aim.bounds.size) and growing.jobs({}, 1):
            self._growing[growing] = aim

    def _check_limits(self) -> None:
        if self._options.solver == ANNEAL:
            raise InputError(
                f"--solver anneal takes up to {MOST_PIECES} pieces, {WORD} cells a side and a period of "
                f"{MOST_COUNTS:,}; with a code, up to {MOST_CELLS} cells and a period of {MOST_CODED_COUNTS}"
            )
        if "particles" in self._open and not self.can_prove and not can_aim_at(Demand.of(self._spec)):
            raise InputError(
                f"too large to build: the limits are an area of {MAX_AREA:,}, and {MAX_PIECE_COUNTS:,} for the period "
                f"times the particles{'' if self.is_auto else '; sliders need less of both, so try --auto'}"
            )
        check_formula_size(self.ledger.spec)

    def _ledger_for(self, spec: CounterSpec) -> Ledger:
        if spec not in self._ledgers:
            self._ledgers[spec] = open_ledger(spec, self._options, self._stack, Region.of_any_formula(spec))
        return self._ledgers[spec]

    def _offer(self, design: Workspace, aim: CounterSpec) -> bool:
        """Keep it if it is the best so far. Returns whether its box and its pieces are allowed."""
        if any(contract_for(aim).differences(design)):
            return False
        claimed = self._spec
        if self.is_auto or any(contract_for(claimed).differences(design)):
            particles = sum(piece.is_particle for piece in design.pieces)
            counts = {"particles": particles, "sliders": len(design.pieces) - particles}
            keys: dict[str, Any] = {key: range(counts[key], counts[key] + 1) for key in self._open}
            claimed = claimed.stating(**keys)
        best = self.ledger.best
        if best is None or (self._is_widened(claimed), design.area) < (self.is_widened, best.area):
            self.ledger, self._gained_at = self._ledger_for(claimed), self._annealed
            self.ledger.add_design(design)
            if self._options.save:
                self._ledger_for(aim).add_design(design)
        return True

    def _is_widened(self, claimed: object) -> bool:
        """Without --auto, more particles than the default are a last resort."""
        return not self.is_auto and claimed != self._spec

    @property
    def is_widened(self) -> bool:
        return self._is_widened(self.ledger.spec)

    @property
    def can_prove(self) -> bool:
        return self._options.solver != ANNEAL and pair_moves(self.ledger.spec) <= MAX_PAIR_MOVES

    @property
    def _annealed(self) -> float:
        return sum(growing.seconds for growing in self._growing)

    def is_compiling(self) -> bool:
        return self._loading_for > _COMPILING_AFTER

    def standing(self) -> Standing:
        return self.ledger.standing()

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        ledger, idle = self.ledger, self._annealed - self._gained_at
        is_settled = search_result(ledger).status in (Status.OPTIMAL, Status.IMPOSSIBLE)
        if ledger.best and not ledger.open_boxes() and ledger.spec.bounds.size:
            return []
        if is_settled and (not self.is_auto or idle > max(_SECOND_THOUGHTS, self._gained_at)):
            return []
        jobs = [Job(task.seed, "building", inf, task) for task in self._builds] + self._annealing(spent, slots)
        is_waiting = jobs and slots == 1 and idle < _HEAD_START
        if (
            self.can_prove
            and not is_settled
            and not is_waiting
            and (not jobs or self._loading_for or idle >= _HEAD_START)
        ):
            prover, bound = self._prover(ledger)
            share = min(_MOST_SHARE, max(_LEAST_SHARE, idle / (_SOON if bound and bound.is_hopeful else _LATE)))
            jobs += self._team.jobs(ledger, prover, spent, slots, share if ledger.best else max(1.0, share))
        return jobs

    def _annealing(self, spent: Spent, slots: int) -> list[Job]:
        jobs, self._loading_for = [], 0.0
        for growing, aim in self._growing.items():
            is_default = len(self._growing) > 1 and aim == self._spec
            if len(self._growing) == 1 or is_default or self.is_widened or not self.ledger.best:
                share = _DEFAULT_PARTICLES_SHARE if is_default and self.is_widened else 1.0
                jobs += self._team.jobs(growing, growing, spent, slots, share)
                if not growing.is_loaded:
                    self._loading_for = 1e-3 + self._team.seconds(growing, spent)
                    break
        return jobs

    def _prover(self, ledger: Ledger) -> tuple[Strategy, RaiseBound | None]:
        if ledger not in self._provers:
            options = self._options
            request = Request(options.solver, options.seed)
            bound = RaiseBound(ledger, request) if self._growing or ledger.best else None
            boxes = bound if bound and options.solver == AUTO else Minimize(ledger, request, self._deadline)
            wrapped = options.solver == AUTO and not ledger.spec.bounds.template
            self._provers[ledger] = WithBoxless(ledger, boxes, options.seed, minimize=True) if wrapped else boxes, bound
        return self._provers[ledger]

    def learn(self, job: Job, outcome: Any) -> None:
        if isinstance(job.task, Build):
            self._builds.clear()
            if outcome.design:
                self._offer(outcome.design, self._wide)
            return
        self._team.learn(job, outcome)
        # A solver's design may have other pieces than the best one, or belong to a choice that has been passed since.
        for ledger in list(self._provers):
            if ledger.best and self.is_auto:
                self._offer(ledger.best, self._wide)


def search_counter(spec: CounterSpec, options: Options, deadline: float) -> Result:
    if options.clocks_up_to is not None or options.slider_sizes:
        raise InputError("--clocks-up-to and --slider-sizes are for gates")
    with ExitStack() as stack:
        search = _Search(spec, options, deadline, stack)
        session = stack.enter_context(Session(deadline, options.jobs, options.scheduler))
        session.run(search, options.reporting(search.standing, deadline, search.is_compiling))
        ledger, why = search.ledger, session.stopped_by
        is_too_large = pair_moves(ledger.spec) > MAX_PAIR_MOVES
        result = search_result(ledger, "its formula would be too large to solve" if is_too_large else why)
        if options.fewest_obstacles and (is_too_large or (ledger.best_area or 0) > MAX_SEARCHED_AREA):
            result = result.with_notes("the counter is too large for --fewest-obstacles")
            options = replace(options, fewest_obstacles=False)
        result = completed(session, ledger, options, result)
    if search.is_widened:
        found_none = (
            f"no counter was found with up to {spec.particles[-1]} particles, the default, so this one has more"
        )
        result = result.with_notes(found_none + "; --auto may choose sliders too" * ("sliders" not in spec.stated))
    return result.noting(ruled_out=[]) if search.is_auto else result
