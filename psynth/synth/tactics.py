"""What the search needs to know of a kind of design, beyond its formula."""

from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from psynth.model.specs import BaseSpec

if TYPE_CHECKING:
    from psynth.synth.annealing.annealer import Annealer

S = TypeVar("S", bound=BaseSpec)


class Tactics(Generic[S]):
    """The defaults leave a kind to SAT alone."""

    widening: ClassVar[float] = 1.0  # how much faster than their height the first boxes' width grows
    annealing_leads: ClassVar[bool] = False

    def __init__(self, spec: S) -> None:
        self.spec = spec

    def can_anneal(self) -> bool:
        return False

    def annealer(self, seed: int) -> "Annealer":
        """Imports the kernel, which is slow."""
        raise NotImplementedError

    def details(self) -> dict[str, Any]:
        """What a result with a design reports besides."""
        return {}
