"""What several test files need."""

import json
import random
import subprocess
import sys
import textwrap
import time
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner
from pysat.solvers import Solver

from psynth import load_spec, load_workspace, parse_spec, run
from psynth.circuits.compiler import compile_circuit
from psynth.circuits.fitting import Effort
from psynth.cli.main import cli
from psynth.encodings import encode
from psynth.formats.boards.text_board import parse_board
from psynth.formats.kinds.circuit import circuit_document
from psynth.model.geometry import STEPS, Box
from psynth.model.glues import SPECIES, species_faces
from psynth.model.netlist import FALSE, TRUE, NetlistDraft
from psynth.model.workspace import Piece, Rules, Workspace

ROOT = Path(__file__).parent.parent
RECORDS = ROOT / "records"
PSYNTH = [sys.executable, "-m", "psynth"]
LIGHT = {
    "inputs": ["car"],
    "outputs": ["R", "Y", "G"],
    "states": ["red", "green", "yellow"],
    "table": """
        state car | next R Y G
        red 0 | red 1 0 0
        red 1 | green 1 0 0
        green - | yellow 0 0 1
        yellow - | red 0 1 0""",
}
EXTERNAL_SOLVER = """
import sys
from pysat.formula import CNF
from pysat.solvers import Solver
solver = Solver(name="glucose4", bootstrap_with=CNF(from_file=sys.argv[1]).clauses, with_proof=True)
if solver.solve():
    print("s SATISFIABLE\\nv", *solver.get_model(), 0)
else:
    print("s UNSATISFIABLE")
    for path in sys.argv[2:]:
        open(path, "w").write("\\n".join([*solver.get_proof(), "0\\n"]))
"""


def record(name):
    return load_workspace(RECORDS / f"{name}.json")


def toggled(workspace, *cells):
    return workspace.with_obstacles(workspace.obstacles ^ set(cells))


def shipped(name):
    return load_spec(ROOT / "specs" / f"{name}.toml")


def spec_of(**keys):
    return parse_spec(keys)


def compiled(spec, seconds=0):
    """With no time, the layout is the rigid one."""
    return compile_circuit(spec, Effort(seconds))


def board(text):
    return parse_board(textwrap.dedent(text))


def outside_data(name):
    """Layouts by others, kept beside the checkout and not in it."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"outside data ({name}) is absent")
    return path


def psynth(*arguments):
    """Run the command line in this process."""
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def report(*arguments, code=0):
    result = psynth(*arguments, "--json")
    assert result.exit_code == code, result.output
    return json.loads(result.stdout)


def refusal(*arguments):
    """The one-line message with which a command refuses its input."""
    result = psynth(*arguments)
    assert (result.exit_code, result.stdout) == (2, ""), result.output
    (message,) = (line for line in result.stderr.splitlines() if not line.startswith("note: "))
    return message


def start(*arguments):
    """Run the command line as a process of its own."""
    command = [*PSYNTH, *map(str, arguments)]
    return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the awaited condition never came"
        time.sleep(0.02)
    return value


def evaluate(workspace, **words):
    """Feed numbers to a compiled workspace. Returns it afterwards, and its outputs as numbers."""

    def split(port):
        name, _, bit = port.rstrip("]").partition("[")
        return name, int(bit or 0)

    bits = {port: words[split(port)[0]] >> split(port)[1] & 1 for port in workspace.inputs if split(port)[0] in words}
    result = run(workspace, workspace.clock * workspace.cycles + "d", inputs=bits)
    outputs = {split(port)[0]: 0 for port in workspace.outputs if f"~{port}" in workspace.outputs}
    for name, bit in (split(left["port"]) for left in result.details["exits"]):
        if name in outputs:
            outputs[name] |= 1 << bit
    return result.workspace, outputs


def solve(problem, seed=0):
    """A design from a problem, or None. The seed steers the solver to different ones."""
    with Solver(name="glucose42", bootstrap_with=problem.formula.clauses) as solver:
        rng = random.Random(seed)
        solver.set_phases([v if rng.random() < 0.4 else -v for v in range(1, problem.formula.variables + 1)])
        return problem.decode({v for v in solver.get_model() if v > 0}) if solver.solve() else None


def design(spec, box, seed=0):
    return solve(encode(spec, Box(*box)), seed)


def random_board(rng, polyominoes=True, ports=False):
    """A small board, with no ring half the time, whose pieces may be scattered cells that interlock."""
    box = Box(rng.randint(3, 11), rng.randint(3, 11))
    obstacles = {cell for cell in box.cells() if rng.random() < 0.12} | set(box.ring() if rng.random() < 0.5 else ())
    inputs, outputs = (
        {f"{side}{x}": x for x in range(1, box.width - 1, 2) if ports and rng.random() < 0.6} for side in "io"
    )
    obstacles -= {(x, box.height - 1) for x in inputs.values()} | {(x, 0) for x in outputs.values()}
    free, pieces = set(box.cells()) - obstacles, []
    for _ in range(rng.randint(1, 12)):
        if not free:
            break
        cells = {rng.choice(sorted(free))}
        for _ in range(rng.choice([0, 0, 1, 3, 8]) if polyominoes else 0):
            x, y = rng.choice(sorted(cells))
            dx, dy = rng.choice([(1, 0), (-1, 0), (0, 1), (0, -1), (2, 0), (0, 2)])
            cells |= {(x + dx, y + dy)} & free
        free -= cells
        pieces.append(Piece.of_cells(cells))
    return Workspace(box, frozenset(obstacles), inputs=inputs, outputs=outputs, pieces=tuple(pieces))


def random_glued_board(rng, **keys):
    """With random glues, or else species, and random rules."""
    workspace, has_species = random_board(rng, **keys), rng.random() < 0.3

    def faces(shape):
        if has_species:
            return species_faces(shape, rng.choices(SPECIES, k=len(shape)))
        sides = ((cell, side) for cell in shape for side in STEPS.values() if rng.random() < 0.5)
        return tuple(sorted((*side, rng.choice("AAB")) for side in sides))

    pieces = tuple(replace(piece, glues=faces(piece.shape)) for piece in workspace.pieces)
    rules = Rules(rng.random() < 0.3, rng.choice([None, "move", "step", "step", "rest", "never"]))
    return replace(
        workspace, pieces=pieces, rules=rules, strengths={"B": rng.choice([0, 2])} if not has_species else {}
    )


def random_gate_spec(rng, sliders=(0, 0, 1, 1, 2)):
    """A small table, with any of rails, don't-cares, state, waste, clocks and cycles."""
    dual, slider_count = rng.random() < 0.4, rng.choice(sliders)
    state = ["Q"] if slider_count and rng.random() < 0.4 else []
    inputs = ["A", "B"][: rng.randint(1, 1 if dual and state else 2)]
    outputs = ["Y", "Z"][: rng.randint(1, 1 if dual else 2)]
    width = len(state + inputs)
    lines = [" ".join([*state, *inputs, "|", *state, *outputs])]
    for number in rng.sample(range(2**width), rng.randint(max(1, 2**width // 2), 2**width)):
        bits = f"{number:0{width}b}"
        following = [rng.choice([bits[0], bits[0], "0", "1", "-"]) for _ in state]
        lines.append(" ".join([*bits, "|", *following, *(rng.choice("0011-") for _ in outputs)]))
    extra = rng.choice([{}, {}, {"waste": 1}, {"waste": 2}, {"supply": 1, "waste": 1}])
    return spec_of(
        rails="dual" if dual else "single",
        inputs=inputs,
        outputs=outputs,
        state=state,
        table="\n".join(lines),
        sliders=slider_count,
        clock=rng.choice(["dlur", "dlur", "dldr", "dldr", "drul", "dlr", "dlud"]),
        cycles=rng.choice([1, 1, 1, 2]),
        **extra,
    )


def random_circuit(rng, gates, registers=0):
    draft = NetlistDraft([f"x{i}" for i in range(rng.randint(1, 5))] + ["unused"], [f"q{i}" for i in range(registers)])
    nets = draft.input_nets[:-1] + draft.register_nets
    busy = rng.choice(nets)

    def some_net():
        return (busy if rng.random() < 0.25 else rng.choice(nets)) ^ rng.getrandbits(1)

    for _ in range(gates):
        nets.append(rng.choice([draft.and_, draft.or_, draft.xor])(some_net(), some_net()))
    outputs = [*nets[-3:], *rng.sample([FALSE, TRUE, nets[0], nets[-1] ^ 1, some_net()], rng.randint(0, 5))]
    nexts = [rng.choice([some_net(), some_net(), some_net(), FALSE, TRUE]) for _ in range(registers)]
    netlist = draft.finish(
        [(f"y{i}", net) for i, net in enumerate(outputs)], nexts, [rng.random() < 0.5 for _ in nexts]
    )
    return parse_spec(circuit_document("random", netlist, dual_rail=rng.random() < 0.8))


def with_seeds_and_pairs(rng, workspace):
    """Perhaps with its first pieces as seeds, and perhaps with a table of the glues A and B."""
    seeds = rng.choice([0, 1, 1, 2])
    pieces = tuple(replace(piece, is_seed=number < seeds) for number, piece in enumerate(workspace.pieces))
    pairs = {pair[::way] for pair in (("A", "A"), ("A", "B"), ("B", "B")) if rng.random() < 0.7 for way in (1, -1)}
    has_table = rng.random() < 0.6 and not workspace.has_species
    return replace(workspace, pieces=pieces, glue_pairs=frozenset(pairs) if has_table else None)
