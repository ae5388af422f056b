"""Compiled circuits: how they grow, and their areas on some of fiction's benchmarks."""

import json
import random
import time

import psynth
from benchmarks.harness import ROOT, Settings, heading, python_in, row, timed
from psynth.formats.kinds.circuit import circuit_document
from psynth.model.netlist import NetlistDraft
from psynth.model.specs import CircuitSpec

CIRCUITS = ((25, 8), (100, 12), (250, 12), (250, 24), (1000, 48), (2500, 64))
FICTION = (
    "fontes18/c17",
    "fontes18/cm82a_5",
    "fontes18/clpl",
    "IWLS93/squar5",
    "EPFL/ctrl",
    "EPFL/int2float",
    "IWLS93/C432",
)


def random_circuit(gates: int, inputs: int) -> CircuitSpec:
    """Each gate reads two of the last 4 x inputs signals; those that nothing reads are the outputs."""
    rng = random.Random(gates)
    draft = NetlistDraft([f"x{i}" for i in range(inputs)])
    nets, read = list(draft.input_nets), set()
    while len(nets) < inputs + gates:
        a, b = rng.sample(nets[-4 * inputs :], 2)
        net = rng.choice([draft.and_, draft.or_, draft.xor])(a ^ rng.getrandbits(1), b) & ~1
        if net not in nets:
            nets.append(net)
            read |= {a, b}
    outputs = [(f"y{i}", net) for i, net in enumerate(net for net in nets if net not in read)]
    spec = psynth.parse_spec(circuit_document("random", draft.finish(outputs)))
    assert isinstance(spec, CircuitSpec) and len(spec.netlist.gates) == gates
    return spec


def _compiled(gates: int, inputs: int) -> tuple[object, ...]:
    result = psynth.compile_circuit(random_circuit(gates, inputs).document)
    assert result.workspace
    return result.workspace.box, f"{result.workspace.area:,}", result.workspace.cycles, len(result.details["table"])


def compiler(settings: Settings) -> None:
    heading(
        "Random netlists: compile and verify",
        "gates",
        "inputs",
        "box",
        "area",
        "cycles",
        "rows checked",
        "time",
        "peak memory",
    )
    for gates, inputs in CIRCUITS:
        run = timed(1800, _compiled, gates, inputs)
        row(f"{gates:,}", inputs, *(run.value or "----"), run, f"{run.megabytes:.0f} MB")
    heading("Counters built from gates", "bits", "box", "area", "cycles a count")
    for bits in (3, 4, 8):
        counter = psynth.build_counter(bits).workspace
        assert counter
        row(bits, counter.box, f"{counter.area:,}", counter.cycles)


def fiction(settings: Settings) -> None:
    if not settings.fiction:
        return print("\n(fiction needs --fiction)")
    heading("Verilog benchmarks, at the default time limit", "circuit", "area", "time")
    for name in FICTION:
        source, start = (settings.fiction / "benchmarks" / f"{name}.v").absolute(), time.perf_counter()
        area = json.loads(python_in(ROOT, "-m", "psynth", "compile", str(source), "--json"))["area"]
        row(f"`{name}`", f"{area:,}", f"{time.perf_counter() - start:.0f} s")
