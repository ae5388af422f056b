"""How a search runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from psynth.budget import Budget
from psynth.formats import fields
from psynth.formats.files import PathLike
from psynth.model.defaults import PITCH, TILT_TABLES
from psynth.model.errors import InputError
from psynth.model.geometry import Box
from psynth.model.specs import CounterSpec, GateSpec, SearchSpec
from psynth.model.workspace import Workspace
from psynth.solvers import AUTO, checked_name
from psynth.timing import is_compiling

MAX_JOBS = 1024
CYCLES, AREA = "cycles", "area"

Size = str | tuple[int, int]
# The best design, the lower bound, and the number of open boxes.
Standing = tuple[Workspace | None, int, int]


class Progress(NamedTuple):
    """A search's standing. `best` is the box of the best design so far."""

    best: Box | None
    lower_bound: int
    open_boxes: int
    seconds_left: float

    @property
    def is_compiling(self) -> bool:
        """Whether the search waits for a kernel to be compiled, as on a first run. Its clock stands still meanwhile."""
        return isinstance(self, _Compiling)

    @property
    def is_on_trial(self) -> bool:
        """Whether the search is over, and `best` has its physical trial on a tilt table."""
        return isinstance(self, OnTrial)


class OnTrial(Progress):
    """Progress during a physical trial."""


class _Compiling(Progress):
    """Progress while a kernel is compiled. This is not a fifth field, since callers may unpack the four."""


@dataclass(frozen=True, kw_only=True)
class Options:
    """The command line's search flags, by the same names. `size`, `max_size` and `plate` overrule the spec's.

    `auto` is on by itself for a truth table or expressions, and with `clocks_up_to`, `slider_sizes`, `table` or
    `prefer="area"`. `on_design` is given the best design so far, verified, each time that it changes.
    """

    size: Size | None = None
    max_size: Size | None = None
    time_limit: float = 60.0
    solver: str = AUTO
    jobs: int | None = None
    seed: int = 0
    lemma: bool = True
    fewest_obstacles: bool = False
    proof: PathLike | None = None
    save: PathLike | None = None
    scheduler: str | None = None
    progress: Callable[[Progress], None] | None = None
    auto: bool | None = None
    clocks_up_to: int | None = None
    slider_sizes: Sequence[Size] | str = ()
    stats: bool = False
    prefer: str = CYCLES
    on_design: Callable[[Workspace], None] | None = None
    table: str | None = None
    plate: Size | None = None

    def checked(self) -> "Options":
        if self.size and self.max_size:
            raise InputError("give --size or --max-size, not both")
        if self.plate and (self.size or self.max_size):
            raise InputError("--plate bounds the box, so leave out --size and --max-size")
        fields.seconds(self.time_limit, "--time-limit")
        if self.jobs is not None:
            fields.integer(self.jobs, "--jobs", 1, MAX_JOBS)
        fields.choice(self.prefer, "--prefer", (CYCLES, AREA))
        fields.integer(self.seed, "--seed", 0, 2**63 - 1)
        return replace(self, solver=checked_name(self.solver))

    def chooses_for(self, spec: SearchSpec) -> bool:
        widened = self.clocks_up_to is not None or bool(self.slider_sizes)
        if self.auto is False and widened:
            raise InputError("--clocks-up-to and --slider-sizes widen what --auto chooses, so leave out --no-auto")
        is_implied = spec.is_bare or widened or self.prefer == AREA or self.table is not None
        return is_implied if self.auto is None else self.auto

    def reporting(self, standing: Callable[[], Standing], budget: Budget) -> Callable[[], None]:
        """A function that passes a search's standing on to `progress` and `on_design`."""
        told: Workspace | None = None

        def report() -> None:
            nonlocal told
            if not (self.progress or self.on_design):
                return
            best, bound, open_boxes = standing()
            if self.on_design and best and best is not told:
                self.on_design(told := best)
            if self.progress:
                kind = _Compiling if is_compiling() else Progress
                self.progress(kind(best.box if best else None, bound, open_boxes, budget.seconds_left))

        return report

    def bounded(self, spec: SearchSpec) -> SearchSpec:
        """The spec with these options' bounds and tilt table in place of its own."""
        if self.table is not None:
            if not isinstance(spec, GateSpec | CounterSpec):
                raise InputError(f"--table is for gates and counters, and this is a {spec.kind}")
            spec = spec.stating(tilt_table=fields.choice(self.table, "--table", TILT_TABLES))
        if self.plate:
            if min(plate := fields.parse_box(self.plate, "--plate")) < 3 * PITCH:
                raise InputError(f"--plate is in millimetres, and must be at least {3 * PITCH} mm a side")
            return spec.within(None, Box(*(side // PITCH for side in plate)))
        if not (self.size or self.max_size):
            return spec
        size, max_size = (
            fields.parse_box(value, flag) if value else None
            for value, flag in ((self.size, "--size"), (self.max_size, "--max-size"))
        )
        return spec.within(size, max_size)
