"""How soon the search for a gadget reaches a given area."""

from benchmarks.harness import Settings, shipped
from benchmarks.races import Target, race

TARGETS = (
    ("1-toggle", 132),
    ("parallel-2-toggle", 400),
    ("antiparallel-2-toggle", 400),
    ("locking-2-toggle", 3600),
    ("crossing-2-toggle", 256),
    ("crossing-2-toggle", 224),
)


def gadgets(settings: Settings) -> None:
    race("Time to a gadget", [Target(f"`{name}`", shipped(name), area) for name, area in TARGETS], settings)
