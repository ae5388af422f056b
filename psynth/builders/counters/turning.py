"""The closed forms are drawn for the clock dlur. A turn and a later start fit them to other clocks."""

from dataclasses import astuple, dataclass, replace

from psynth.model.defaults import CLOCK
from psynth.model.placing import TURNS, Turn, turned
from psynth.model.workspace import Workspace
from psynth.sim.board import Board, Swarm


@dataclass(frozen=True)
class ClockTurn(Turn):
    """A turn of a drawing, with the number of moves into the drawn cycle at which the clock starts."""

    lead: int = 0

    @staticmethod
    def all_to(clock: str) -> list["ClockTurn"]:
        """The turns that give this clock: four if it goes round in four moves, two of them transposed, or else none."""
        turns = (replace(ClockTurn(*astuple(turn)), lead=lead) for turn in TURNS for lead in range(4))
        return [turn for turn in turns if turn.clock == clock]

    @staticmethod
    def to(clock: str) -> "ClockTurn | None":
        """The turn to this clock that keeps the top at the top."""
        return next(iter(ClockTurn.all_to(clock)), None)

    @property
    def clock(self) -> str:
        return self.moves((CLOCK * 2)[self.lead : self.lead + 4])

    def applied(self, drawn: Workspace) -> Workspace:
        """The drawing's obstacles and pieces on this clock. It must not be transposed: no slider stands upright."""
        image = turned(drawn, self)
        started = Board(image).run(Swarm.of(image.pieces), self.moves(CLOCK[: self.lead]))
        return Workspace(image.box, image.obstacles, self.clock, pieces=started.pieces())
