"""Several strategies in one pool, each blind to the others."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from math import inf
from typing import Any

from psynth.workers.scheduler import Job, Spent, Strategy


class Team:
    """Marks each member's jobs with its name, and hands their time and their outcomes back to it."""

    def __init__(self) -> None:
        self._members: dict[Hashable, Strategy] = {}
        self._accounts: dict[Hashable, set[Hashable]] = defaultdict(set)

    @staticmethod
    def owner(job: Job) -> Any:
        """The name of the member that asked for it."""
        assert isinstance(job.key, tuple)
        return job.key[0]

    def accounts(self, name: Hashable, spent: Spent) -> Spent:
        """A member's own seconds, as it knows them."""
        return {account: spent.get((name, account), 0.0) for account in self._accounts[name]}

    def seconds(self, name: Hashable, spent: Spent) -> float:
        return sum(self.accounts(name, spent).values())

    def jobs(self, name: Hashable, member: Strategy, spent: Spent, slots: int, share: float | None = None) -> list[Job]:
        """A member's jobs, marked with its name.

        With a `share`, the weights are scaled to add up to it. An infinite one stays so.
        """
        self._members[name] = member
        wanted: Sequence[Job] = member.jobs(self.accounts(name, spent), slots)
        self._accounts[name].update(job.account for job in wanted)
        scale = 1.0 if share is None else share / max(1e-3, sum(job.weight for job in wanted if job.weight < inf))
        return [replace(j, key=(name, j.key), account=(name, j.account), weight=j.weight * scale) for j in wanted]

    def learn(self, job: Job, outcome: Any) -> None:
        assert isinstance(job.key, tuple) and isinstance(job.account, tuple)
        self._members[job.key[0]].learn(replace(job, key=job.key[1], account=job.account[1]), outcome)
