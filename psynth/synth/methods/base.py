"""What every method is."""

from typing import Any, ClassVar, Generic, TypeVar

from psynth.encodings import boxless
from psynth.proofs.ledger import Ledger
from psynth.solvers import AUTO
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent

S = TypeVar("S", bound=Search)


class Method(Generic[S]):
    """One way to learn facts.

    It turns a ledger into jobs, and their outcomes into facts. It knows nothing of the other methods.
    """

    name: ClassVar[str]  # in --stats

    def __init__(self, search: S) -> None:
        self.search = search

    @property
    def ledger(self) -> Ledger:
        return self.search.ledger

    def begin(self) -> None:
        """Learn what takes no task."""

    def is_ready(self) -> bool:
        """Whether it could do anything now. If so, the policy decides whether it should."""
        return False

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        """The jobs that it wants now.

        `spent` has the seconds of each of its own accounts, and `slots` is about how many it will get.
        """
        return []

    def learn(self, job: Job, outcome: Any) -> None:
        raise NotImplementedError


def goes_boxless(search: Search) -> bool:
    """Naming a solver keeps a search to that solver."""
    return search.options.solver == AUTO and boxless.applies(search.ledger.spec)
