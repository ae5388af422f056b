"""Public state machines: each is compiled, and its workspace is walked through the transitions of its file."""

import random
import time
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import psynth
from benchmarks.harness import Settings, heading, row
from psynth.model.specs import HOME, Row, negated
from psynth.sim.board import Board
from psynth.verifier.contract import Wrong
from psynth.verifier.kinds.feeder import Feeder

_COMPILING_SECONDS = 2


class _Line(NamedTuple):
    given: str
    state: str
    following: str
    result: str


def _read(path: Path) -> tuple[str, list[_Line]]:
    """The start and the transitions, read apart from psynth's own reader."""
    rows = [line.partition("#")[0].split() for line in path.read_text().splitlines()]
    lines = [_Line(*words) for words in rows if len(words) == 4 and not words[0].startswith(".")]
    resets = [words[1] for words in rows if words[:1] == [".r"]]
    return (resets or [line.state for line in lines if line.state != "*"])[0], lines


def _way_to_any(wanted: set[_Line], state: str, lines: Sequence[_Line]) -> list[_Line]:
    """The fewest transitions that end with a wanted one; or none."""
    ways, waiting = {state: list[_Line]()}, deque([state])
    while waiting:
        state = waiting.popleft()
        for line in (line for line in lines if line.state in (state, "*")):
            if line in wanted:
                return [*ways[state], line]
            if line.following not in (*ways, "*"):
                ways[line.following] = [*ways[state], line]
                waiting.append(line.following)
    return []


def _walks(start: str, lines: Sequence[_Line]) -> Iterator[list[_Line]]:
    """From the start, as many as it takes to use every transition that can be reached."""
    wanted = set(lines)
    while way := _way_to_any(wanted, start, lines):
        walk: list[_Line] = []
        while way:
            walk += way
            wanted.remove(way[-1])
            way = [] if way[-1].following == "*" else _way_to_any(wanted, way[-1].following, lines)
        yield walk


def _row_of(line: _Line, inputs: Sequence[str], outputs: Sequence[str], rng: random.Random) -> Row:
    def ports(names: Sequence[str], bits: Sequence[str]) -> tuple[str, ...]:
        return tuple(name if bit == "1" else negated(name) for name, bit in zip(names, bits, strict=True) if bit != "-")

    given = [rng.choice("01") if bit == "-" else bit for bit in line.given]
    either = tuple((name, negated(name)) for name, bit in zip(outputs, line.result) if bit == "-")
    return Row(HOME, ports(inputs, given), ports(outputs, line.result), either, (HOME,), " ".join(line))


def _walked(path: Path) -> tuple[str, int, int, float]:
    """What came of it; how many transitions it took, and how many it could not reach; and the seconds to compile."""
    started = time.perf_counter()
    try:
        workspace = psynth.compile_circuit(path, time_limit=_COMPILING_SECONDS, jobs=1).workspace
    except psynth.InputError as error:
        print(f"<!-- {error} -->")
        return "refused", 0, 0, 0.0
    assert workspace and workspace.spec
    seconds, (start, lines), rng = time.perf_counter() - started, _read(path), random.Random(0)
    netlist, board, taken = psynth.parse_spec(workspace.spec).netlist, Board(workspace), set()  # type: ignore[union-attr]
    outputs = [name for name, _ in netlist.outputs]
    feeder = Feeder(board, workspace.cycles, len(netlist.inputs))
    for walk in _walks(start, lines):
        taken.update(walk)
        try:
            feeder.check_stream([_row_of(line, netlist.inputs, outputs, rng) for line in walk])
        except Wrong as wrong:
            print(f"<!-- {path.name}: {wrong} -->")
            return "differs", 0, 0, seconds
    return "follows its table", len(taken), len(set(lines) - taken), seconds


def public_machines(settings: Settings) -> None:
    if not settings.hdl_benchmarks:
        return print("\n(public-machines needs --hdl-benchmarks)")
    found = sorted(path for suffix in ("kiss2", "kiss") for path in settings.hdl_benchmarks.rglob(f"*.{suffix}"))
    distinct = {tuple(path.read_text().split()): path for path in found}
    with ProcessPoolExecutor(2) as cores:
        outcomes, taken, unreached, seconds = zip(*cores.map(_walked, distinct.values()))
    kinds, tally = ("follows its table", "differs", "refused"), Counter(outcomes)
    heading("Public state machines", "files", "distinct", *kinds, "transitions taken", "out of reach", "slowest")
    counts = len(found), len(distinct), *(tally[kind] for kind in kinds), sum(taken), sum(unreached)
    row(*(f"{count:,}" for count in counts), f"{max(seconds):.0f} s")
