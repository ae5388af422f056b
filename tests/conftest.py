import pytest

from psynth.synth.methods.box_tasks import SolveBox
from psynth.workers.pool import LocalPool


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


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the long tests, and only those")


def pytest_collection_modifyitems(config, items):
    wanted = [item for item in items if bool(item.get_closest_marker("slow")) == config.getoption("--slow")]
    config.hook.pytest_deselected(items=[item for item in items if item not in wanted])
    items[:] = wanted
