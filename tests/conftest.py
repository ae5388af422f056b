import pytest

from psynth.synth.pool import LocalPool
from psynth.synth.tasks import SolveBox


@pytest.fixture
def started(monkeypatch):
    """The box and cube of each SAT task that a search starts."""
    tasks, start_task = [], LocalPool.start

    def recording(pool, ticket, task):
        if isinstance(task, SolveBox):
            tasks.append((task.box, task.cube))
        start_task(pool, ticket, task)

    monkeypatch.setattr(LocalPool, "start", recording)
    return tasks
