"""Running several methods on one search, each with the share of the time that the policy gives it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import ceil
from typing import Any, Generic, NamedTuple, TypeVar

from psynth.synth.methods.base import Method
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent
from psynth.workers.team import Team

S = TypeVar("S", bound=Search)
M = TypeVar("M", bound=Method[Any])
Kind = type[Method[Any]]


def fading(seconds_in_vain: float, patience: float) -> float:
    """The rule by which every share falls while its work gains nothing."""
    return 1 / (1 + seconds_in_vain / patience) ** 2


class Share(NamedTuple):
    """A method, and its share of the time as things stand. At 0 its tasks are stopped."""

    method: Kind
    size: Callable[["Portfolio[Any]"], float] = lambda now: 1.0


class Policy(NamedTuple):
    shares: Sequence[Share]
    is_over: Callable[["Portfolio[Any]"], bool] = lambda now: False


class Portfolio(Generic[S]):
    """A policy at work on one search. The policy keeps no state, and asks this for each method's record."""

    def __init__(self, search: S, policy: Policy) -> None:
        self.search, self._policy, self._team = search, policy, Team()
        self._methods: dict[Kind, Method[Any]] = {}
        self._gained_at: dict[str, float] = {}
        self._spent: Spent = {}
        self.slots = 1
        for share in policy.shares:
            method, before = share.method(search), search.facts()
            self._methods[share.method] = method
            with search.run.stats.timing(method.name):
                method.begin()
            search.run.stats.credit(method.name, before, search.facts()._replace(subject=None))

    def method(self, kind: type[M]) -> M:
        method = self._methods[kind]
        assert isinstance(method, kind)
        return method

    def is_ready(self, kind: Kind) -> bool:
        return kind in self._methods and self._methods[kind].is_ready()

    @property
    def total(self) -> float:
        """The seconds of all its methods."""
        return sum(self._spent.values())

    def seconds(self, kind: Kind) -> float:
        return self._team.seconds(kind.name, self._spent)

    def longest(self, kind: Kind) -> float:
        """The most seconds that the method has spent on any one thing."""
        return max(self._team.accounts(kind.name, self._spent).values(), default=0.0)

    def gained_at(self, kind: Kind) -> float:
        """The seconds that it had had when it last learned a fact."""
        return self._gained_at.get(kind.name, 0.0)

    def idle(self, kind: Kind) -> float:
        """The seconds that it has had since."""
        return self.seconds(kind) - self.gained_at(kind)

    def promise(self, kind: Kind, patience: float) -> float:
        """What is left of a method's share, from 1 down, given its record.

        It may work in vain for so long, or for as long as its last gain took, before that is a quarter.
        """
        return fading(self.idle(kind), max(patience, self.gained_at(kind)))

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        self._spent, self.slots = spent, slots
        if self._policy.is_over(self):
            return []
        wanted = {share.method: share.size(self) for share in self._policy.shares}
        shares = {kind: share for kind, share in wanted.items() if share and self.is_ready(kind)}
        jobs: list[Job] = []
        for place, (kind, share) in enumerate(shares.items()):
            # Its part of the slots, or of those that the methods before it have left, if that is more.
            part = slots / sum(shares.values()), (slots - len(jobs)) / sum(list(shares.values())[place:])
            method, offered = self._methods[kind], min(slots, ceil(share * max(part)))
            own = self._team.jobs(kind.name, method, spent, offered, share)
            jobs += [replace(job, method=job.method or method.name) for job in own]
        return jobs

    def learn(self, job: Job, outcome: Any) -> None:
        name, before = Team.owner(job), self.search.facts()
        self._team.learn(job, outcome)
        if (after := self.search.facts()) != before:
            self._gained_at[name] = self._team.seconds(name, self._spent)
        if job.method == name:  # or else a portfolio within that method has done so
            self.search.run.stats.tallies[job.method].tasks += 1
            self.search.run.stats.credit(job.method, before, after)
