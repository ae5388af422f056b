"""Rows chosen by SAT, for circuits that are too large to try on every row."""

import random
import time
from dataclasses import replace
from functools import partial
from itertools import product

import pytest
from helpers import compiled, random_circuit

from psynth import InputError, parse_spec, verify
from psynth.circuits import planning, probing
from psynth.circuits.compiler import open_circuit
from psynth.circuits.mapping import Mapper
from psynth.circuits.probing import probed
from psynth.formats.netlists.clauses import are_equivalent
from psynth.formats.sources import circuit_of
from psynth.model.netlist import NetlistDraft
from psynth.verifier.kinds.circuit import inputs_of

NAMES = [f"x{i}" for i in range(14)]
WIDE_AND = " & ".join(NAMES)


def circuit(expression, **keys):
    return circuit_of({"inputs": NAMES, "outputs": {"Y": expression}, **keys})


def rows_seen(netlist, groups, rows):
    seen = set()
    for bits in rows:
        values = netlist.node_values(bits)
        seen |= {(number, *(values[net >> 1] for net in nets)) for number, nets in enumerate(groups)}
    return seen


def test_every_row_of_a_gate_or_a_cell_that_can_occur_is_driven(monkeypatch):
    monkeypatch.setattr(probing, "random_inputs", lambda netlist: [(0,) * len(netlist.inputs)])
    rng = random.Random(1)
    for _ in range(40):
        spec = random_circuit(rng, 15)
        netlist, every = spec.netlist, list(product((0, 1), repeat=len(spec.netlist.inputs)))
        cells = Mapper(netlist).mapped(rng).cell_inputs(netlist)
        chosen = [every[0], *(inputs_of(probe)[0] for probe in probed(spec, cells).probes)]
        gates = [gate[1:] for gate in netlist.gates] + [[net] for net in netlist.results]
        for logic, groups in ((netlist, gates), cells):
            assert rows_seen(logic, groups, chosen) == rows_seen(logic, groups, every)


def test_a_layout_that_is_wrong_on_one_row_in_thousands_fails():
    never = compiled(circuit("x0 & ~x0")).workspace
    result = verify(replace(never, spec=circuit(WIDE_AND).document))
    assert result.status == "failed" and "=0" not in result.details["row"]


@pytest.mark.slow
def test_a_state_that_random_inputs_never_reach_is_tested():
    def sticky(expression):
        return circuit("R", state=["Q", "R"], next={"Q": expression, "R": "Q"})

    never = compiled(sticky("x0 & ~x0")).workspace
    assert verify(replace(never, spec=sticky(WIDE_AND).document)).status == "failed"
    assert "runs chosen by SAT" in compiled(sticky(WIDE_AND)).details["verified"]


def test_the_compiler_keeps_its_rows_in_the_workspace_and_verify_uses_them():
    result = compiled(spec := circuit(WIDE_AND))
    assert "1" * 14 in result.workspace.spec["probes"] and "chosen by SAT" in result.message
    assert verify(result.workspace, spec).details["table"] == result.details["table"]
    with pytest.raises(InputError, match="not a bit for each of the 14 inputs"):
        parse_spec(spec.document | {"probes": ["101"]})


def test_a_wrong_rewrite_is_dropped_for_the_netlist_that_was_read(monkeypatch):
    def wrong(netlist, rng):
        draft = NetlistDraft.like(netlist)
        yield draft.finish_like(netlist, [draft.and_(*draft.input_nets[:2])])

    monkeypatch.setattr(planning, "rewritten", wrong)
    netlist = circuit("(x0 ^ x1) & (x2 ^ x3) & (x4 | x5)").netlist
    wrap = partial(open_circuit, netlist, dual_rail=True)
    _, mapped, is_proven = planning.planned(netlist, wrap, time.monotonic() + 600, random.Random(1))
    assert is_proven and are_equivalent(mapped.netlist(netlist), netlist)
