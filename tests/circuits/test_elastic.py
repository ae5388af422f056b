"""Optimizing, mapping, and layouts in which cells stretch."""

import json
import random

import pytest
import reference
from helpers import compiled, psynth, random_circuit, refusal, report, shipped

from psynth import build_counter, build_memory, compile_circuit, load_workspace, parse_spec, verify
from psynth.circuits import compiler, fitting, library, planning
from psynth.circuits.elastic import web
from psynth.circuits.elastic.squeezing import Squeezer
from psynth.circuits.mapping import Mapper
from psynth.circuits.optimizing import rewritten
from psynth.circuits.schedule import held, with_supply_loops
from psynth.formats.netlists.clauses import are_equivalent
from psynth.formats.sources import circuit_of
from psynth.model.errors import EngineError
from psynth.model.netlist import NetlistDraft

KINDS = sorted({path.name.split(".")[0] for path in library.FOLDER.glob("*.toml")})


def every_row(netlist):
    bits = netlist.first_gate - 1
    words = [sum((row >> bit & 1) << row for row in range(1 << bits)) for bit in range(bits)]
    return netlist.evaluate(words[: len(netlist.inputs)], words[len(netlist.inputs) :], 1 << bits)


@pytest.fixture
def always_elastic(monkeypatch):
    """One start that is cut short by a count and not by a clock, and that wins whatever its area."""

    def fitted(plan, plain, effort, deadline):
        circuit, calls = with_supply_loops(plan.circuit, plan.schedule), iter(range(12))
        levels = held(plan.schedule, plan.circuit) if circuit.loops else plan.schedule
        squeezer = Squeezer(web.Web(circuit, levels, random.Random(effort.seed)), 1)
        squeezer.squeeze(lambda: squeezer.area < 10**9 and next(calls, None) is None)
        return squeezer.workspace()

    monkeypatch.setattr(compiler, "fitted", fitted)


def test_rewriting_and_mapping_keep_the_function():
    rng, kinds = random.Random(1), set()
    for number in range(60):
        netlist = random_circuit(rng, rng.choice([3, 10, 30]), rng.choice([0, 0, 2])).netlist
        for candidate in [netlist, *(rewritten(netlist, rng) if number % 10 == 0 else ())]:
            for _ in range(3):
                mapped = Mapper(candidate).mapped(rng)
                assert every_row(mapped.netlist(netlist)) == every_row(netlist)
                kinds.update(use.kind for use in mapped.uses)
    assert kinds > {"and-pass", "xor-pass", "half-adder", "multiplexer", "and-xor"}


def test_a_netlist_written_by_hand_may_have_idle_gates():
    gates = [["and", 2, 2], ["xor", 4, 5], ["and", 6, 8], ["and", 1, 4], ["xor", 10, 12], ["and", 2, 4]]
    spec = parse_spec({"kind": "circuit", "inputs": ["A", "B"], "gates": gates, "outputs": {"Y": 14}})
    assert compiled(spec).workspace.area == 65


def test_every_function_of_three_inputs_but_parity_is_one_cell():
    rows = [f"{row:03b}" for row in range(8)]
    for bits in random.Random(1).sample(range(1, 255), 20):
        table = "A B C | Y\n" + "\n".join(f"{row} | {bits >> i & 1}" for i, row in enumerate(rows))
        netlist = circuit_of({"inputs": list("ABC"), "outputs": ["Y"], "table": table}).netlist
        fewest = min(len(Mapper(netlist).mapped(random.Random(seed)).uses) for seed in range(8))
        assert fewest <= 1 + (bits in (0x96, 0x69)), table


def test_adders_are_found_under_every_sign():
    for signs in range(32):
        draft = NetlistDraft(list("ABC"))
        a, b, c = (net ^ signs >> i & 1 for i, net in enumerate(draft.input_nets))
        carry = draft.or_(draft.and_(a, b), draft.and_(c, draft.xor(a, b)))
        netlist = draft.finish([("S", draft.xor(draft.xor(a, b), c) ^ signs >> 3 & 1), ("K", carry ^ signs >> 4)])
        mapped = min((Mapper(netlist).mapped(random.Random(seed)) for seed in range(6)), key=lambda m: len(m.uses))
        assert [use.kind for use in mapped.uses] == ["carry", "xor-pass"]
        assert every_row(mapped.netlist(netlist)) == every_row(netlist)


def test_sat_tells_netlists_apart_that_differ_on_one_row_in_a_million(monkeypatch):
    names = [f"x{i}" for i in range(20)]
    right, wrong = (circuit_of({"inputs": names, "outputs": {"Y": y}}) for y in ("x0 & ~x0", " & ".join(names)))
    assert are_equivalent(right.netlist, wrong.netlist) is False
    monkeypatch.setattr(planning, "Mapper", lambda _: Mapper(right.netlist))
    with pytest.raises(EngineError, match="differs from the netlist"):
        compiled(wrong)


@pytest.mark.parametrize("kind", [*KINDS, "fanout4", "delay"])
def test_a_cell_as_drawn_keeps_its_own_gaps_and_takes_its_inputs_in_any_order(kind):
    for part in library.stretchable(kind):
        assert all(part.drawn[b] >= part.drawn[a] + gap for a, b, gap in part.gaps)
        assert part.is_free or kind == "latch"


@pytest.mark.slow
@pytest.mark.parametrize(("registers", "solid_area"), [(0, 10**6), (0, 0), (2, 10**6), (1, 0)])
def test_random_netlists(always_elastic, monkeypatch, registers, solid_area):
    monkeypatch.setattr(web, "SOLID_AREA", solid_area)
    rng = random.Random(registers + solid_area)
    for gates in (0, 1, 2, 3, 5, 8, 12, 20):
        result = compiled(random_circuit(rng, gates, registers))
        assert result.details["verified"].startswith("all ") and result.details["equivalent"]


def test_an_elastic_circuit_is_an_ordinary_gate_to_the_reference_simulator(always_elastic):
    document = {"inputs": list("ABCD"), "outputs": {"Y": "A & B ^ C | D & A", "Z": "A ^ D"}}
    gate = compiled(circuit_of(document)).workspace
    assert reference.obeys(gate, parse_spec(document | {"cycles": gate.cycles}))


@pytest.mark.parametrize("bits", [1, 2, pytest.param(5, marks=pytest.mark.slow)])
def test_counters_and_memories(always_elastic, bits):
    for result in (build_counter(bits, time_limit=0), build_memory(bits, time_limit=0)):
        assert verify(result.workspace).status == "ok"


@pytest.mark.parametrize("name", ["multiplexer", "majority"])
def test_a_single_cell_compiles_to_its_record(name):
    assert compile_circuit(shipped(name), time_limit=600).workspace.area == library.gates(name)[0].area


@pytest.mark.parametrize(
    "outputs", [{"K": "P & Q | P & R | Q & R", "T": "P ^ Q ^ R"}, {"D": "P ^ Q ^ R", "N": "~P & Q | ~P & R | Q & R"}]
)
def test_a_full_adder_or_subtractor_compiles_to_the_stacked_cell(outputs):
    assert compile_circuit({"inputs": list("PQR"), "outputs": outputs}, time_limit=600).workspace.area <= 240


@pytest.mark.slow
def test_a_parity_and_the_counter_are_small_and_repeatable():
    first, again = (compile_circuit(shipped("xor3"), jobs=jobs).workspace for jobs in (1, 2))
    assert first == again and first.area <= 200
    assert build_counter(3, time_limit=45).workspace.area <= 1000


def test_ctrl_c_keeps_the_best_layout_so_far():
    spec = circuit_of({"inputs": list("ABCDE"), "outputs": {"Y": "(A ^ B) & C | D & E", "Z": "A | E"}})
    rigid = compiled(spec).workspace

    def stop(box, seconds):
        if box and box.area < 0.7 * rigid.area:
            raise KeyboardInterrupt

    assert compiler.compile_circuit(spec, fitting.Effort(600, progress=stop)).workspace.area < 0.7 * rigid.area


def test_cells_are_reported_kept_and_drawn(tmp_path):
    path, plain, marked = (tmp_path / name for name in ("adder.json", "plain.svg", "marked.svg"))
    result = report("compile", "specs/full-adder.toml", "--time-limit", 0, "-o", path)
    names = [outline.name for outline in load_workspace(path).outlines]
    assert len(names) == result["cells"] and 0 < result["cell_share"] < 1 and "SAT proved" in result["message"]
    assert (
        psynth("render", path, "-o", plain).exit_code
        == psynth("render", path, "-o", marked, "--outlines").exit_code
        == 0
    )
    assert all(f">{name}<" in marked.read_text() and f">{name}<" not in plain.read_text() for name in names)
    path.write_text(json.dumps(result["workspace"] | {"outlines": [["and", 1, 2]]}))
    assert "outlines[0]" in refusal("verify", path)
    assert "--time-limit" in refusal("compile", "specs/full-adder.toml", "--time-limit", -1)
