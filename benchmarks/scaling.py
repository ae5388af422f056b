"""How the builders and the compiler grow with their input."""

import random
import tempfile
from pathlib import Path

import psynth
from benchmarks.harness import Settings, heading, middle, row, shipped, timed
from psynth.builders.permutations import build_permutation
from psynth.circuits.compiler import build_counter, compile_circuit
from psynth.formats.kinds.circuit import circuit_document
from psynth.model.netlist import NetlistDraft
from psynth.model.specs import CircuitSpec, PermutationSpec

CIRCUITS = ((25, 8), (100, 12), (250, 12), (250, 24), (1000, 48), (2500, 64))


def _image(width: int, height: int, seed: int) -> str:
    """Shuffle an image of 16 colours: build, simulate and write."""
    rng = random.Random(seed)
    pixels = [f"#{rng.randrange(16):06x}" for _ in range(width * height)]
    source, target = (
        [p[i : i + width] for i in range(0, len(p), width)] for p in (pixels, rng.sample(pixels, len(pixels)))
    )
    spec = psynth.parse_spec({"kind": "permutation", "source": source, "target": target})
    assert isinstance(spec, PermutationSpec)
    workspace = build_permutation(spec).workspace
    assert workspace
    with tempfile.TemporaryDirectory() as folder:
        psynth.save_workspace(workspace, Path(folder, "image.json"))
    return str(workspace.box)


def _smallest(name: str, seed: int) -> int | None:
    result = psynth.search(shipped(name), psynth.Options(seed=seed, jobs=2))
    return result.lower_bound if result.status == "optimal" else None


def permutations(settings: Settings) -> None:
    heading("Four-move images: build, simulate and write", "particles", "box", "time", "µs a particle", "peak memory")
    for width, height in ((40, 25), (60, 50), (100, 100), (200, 200)):
        run = middle(timed(600, _image, width, height, seed) for seed in range(settings.seeds))
        row(
            f"{width * height:,}",
            run.value,
            run,
            f"{run.seconds / width / height * 1e6:.0f}",
            f"{run.megabytes:.0f} MB",
        )
    heading("Smallest permutations, proven, on two cores", "spec", "area", "time")
    for name in ("reverse3", "transpose3"):
        run = middle(timed(600, _smallest, name, seed) for seed in range(settings.seeds))
        row(name, run.value, run)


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
    result = compile_circuit(random_circuit(gates, inputs))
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
        counter = build_counter(bits).workspace
        assert counter
        row(bits, counter.box, f"{counter.area:,}", counter.cycles)
