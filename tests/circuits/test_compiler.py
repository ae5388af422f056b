import random
from dataclasses import replace

import pytest
import reference
from helpers import compiled, evaluate, random_circuit, random_gate_spec, refusal, report, shipped

from psynth import (
    build_counter,
    build_fanout,
    build_memory,
    compile_circuit,
    load_spec,
    load_workspace,
    parse_spec,
    run,
    verify,
)
from psynth.builders.canvas import ringed
from psynth.circuits import layout, library
from psynth.circuits.wiring import Wire, route_stage
from psynth.formats.sources import circuit_of, load_circuit
from psynth.model.geometry import Box
from psynth.model.workspace import Workspace
from psynth.verifier.checks import passes


@pytest.mark.parametrize("cell", sorted(library.FOLDER.glob("*.json")), ids=lambda path: path.stem)
def test_each_library_cell_obeys_the_spec_beside_it(cell):
    assert passes(load_workspace(cell), load_spec(library.FOLDER / f"{cell.stem.removesuffix('.loose')}.toml"))


def test_a_stage_takes_each_source_to_its_target_whatever_the_crossings():
    rng = random.Random(1)
    for count in [1, 2, 3, 8, 20, 60] * 5:
        columns = rng.sample(range(2, 4 * count + 8, 2), 2 * count)
        wires = list(map(Wire, columns[:count], columns[count:]))
        routes, last = route_stage(wires)
        stage = Workspace(
            Box(max(columns) + 2, last + 1),
            frozenset((x, last - y) for route in routes for x, y in route.stops),
            inputs={f"in{wire.source}": wire.source for wire in wires},
            outputs={f"out{wire.source}": wire.target for wire in wires},
        )
        for chosen in (wires, rng.sample(wires, (count + 1) // 2)):
            exits = run(ringed(stage), "dlurd", inputs={f"in{wire.source}": 1 for wire in chosen}).details["exits"]
            assert sorted((e["port"], e["move"]) for e in exits) == sorted((f"out{w.source}", 5) for w in chosen)


@pytest.mark.slow
@pytest.mark.parametrize("solid_area", [0, 10**6])
@pytest.mark.parametrize("registers", [0, 1, 3])
def test_random_netlists(monkeypatch, solid_area, registers):
    monkeypatch.setattr(layout, "SOLID_AREA", solid_area)
    rng = random.Random(registers + solid_area)
    for gates in (0, 1, 2, 5, 12) if registers else (0, 0, 1, 2, 3, 5, 8, 12, 20, 40):
        result = compiled(random_circuit(rng, gates, registers))
        assert result.details["verified"].startswith("all ") and "back to back" in result.details["verified"]


def test_random_tables_compile_to_ordinary_gates():
    rng = random.Random(2)
    for _ in range(25):
        table = random_gate_spec(rng, sliders=[0])
        gate = compiled(circuit_of(table.document)).workspace
        assert verify(gate, table).status == "ok"
        assert reference.obeys(gate, replace(table, clock=gate.clock, cycles=gate.cycles))


def test_one_signal_feeding_more_than_the_widest_fanout():
    document = {"name": "wide", "inputs": ["A"], "outputs": {f"Y{i}": "A" for i in range(70)}}
    _, outputs = evaluate(compiled(circuit_of(document)).workspace, A=1)
    assert list(outputs.values()) == [1] * 70


def test_past_twelve_inputs_the_report_says_that_rows_were_sampled(tmp_path):
    names = [f"x{i}" for i in range(14)]
    (spec := tmp_path / "parity.toml").write_text(f"inputs = {names}\n[outputs]\nY = '{' ^ '.join(names)}'")
    result = report("compile", spec, "-o", tmp_path / "parity.json", "--time-limit", 0)
    assert "(not all rows)" in result["verified"] and result["sliders"] == 0
    assert report("verify", tmp_path / "parity.json")["status"] == "ok"


def test_the_verifier_catches_a_damaged_circuit():
    for gate in (compiled(load_circuit("specs/full-adder.toml")).workspace, build_memory(2, time_limit=0).workspace):
        first, second = [port for port in gate.outputs if f"~{port}" in gate.outputs]
        crossed = {**gate.outputs, first: gate.outputs[second], second: gate.outputs[first]}
        assert "should leave through" in verify(replace(gate, outputs=crossed)).message
        assert verify(replace(gate, cycles=gate.cycles + 1)).status == "failed"
    assert verify(compiled(load_circuit("specs/full-adder.toml")).workspace, shipped("full-adder")).status == "ok"


@pytest.mark.slow
@pytest.mark.parametrize("bits", [1, 2, 3, 8])
def test_counters_count_and_wrap(bits):
    counter = build_counter(bits, time_limit=0).workspace
    for count in range(2**bits + 2):
        held = {(piece.x, piece.y) for piece in counter.pieces if piece.is_particle}
        assert sum((cell in held) << i for i, cell in enumerate(counter.readout)) == count % 2**bits
        counter = run(counter, counter.clock * counter.cycles).workspace


def test_fanouts_keep_within_the_papers_size():
    for copies in range(2, 33):
        result = build_fanout(copies)
        assert result.workspace.box.fits_in(Box(4 * copies + 7, 2 * copies + 4))
        assert (result.details["sliders"], result.details["supply"]) == (1, copies - 1)
        assert set(evaluate(result.workspace, A=1)[1].values()) == {1}


@pytest.mark.parametrize("bits", [1, 2, 3, 8])
def test_memories_hold_what_was_last_written(bits):
    rng, memory, held = random.Random(bits), build_memory(bits, time_limit=0).workspace, 0
    for _ in range(12):
        write, data = rng.getrandbits(1), rng.getrandbits(bits)
        memory, outputs = evaluate(memory, W=write, D=data)
        held = data if write else held
        assert outputs == {"M": held}


def test_sizes_past_the_limits_are_refused():
    assert "limits are 1 to 12" in refusal("build", "counter", "--bits", 40)
    assert "limits are 2 to 256" in refusal("build", "fanout", "--copies", 1)


def test_many_rows_at_once_get_the_verdict_that_they_get_alone(monkeypatch):
    spec = parse_spec({"inputs": list("ABCDEFG"), "outputs": {"Y": "(A ^ B) & C | D & E ^ F & G", "Z": "A | E"}})
    good, rng = compile_circuit(spec, time_limit=0).workspace, random.Random(3)
    cells = rng.sample(list(good.box.interior()), 25)
    boards = [good, *(good.with_obstacles(good.obstacles ^ {cell}) for cell in cells)]
    at_once = [verify(board, spec) for board in boards]
    monkeypatch.setattr("psynth.verifier.kinds.gate._ROWS_FOR_A_SHEAF", 10**6)
    assert at_once == [verify(board, spec) for board in boards]
    assert {result.status for result in at_once} == {"ok", "failed"}
