"""State machines with named states: in specs, in KISS2 and in tables."""

import random

import pytest
from helpers import refusal, report, spec_of

import psynth
from psynth import InputError, load_spec
from psynth.formats.machines.merging import minimized, twins_of
from psynth.formats.machines.table import machine_document
from psynth.model.machine import Machine, Transition
from psynth.verifier.kinds.circuit import obeys_table

LAMP = {("off", "0"): ("off", "0"), ("off", "1"): ("on", "0"), ("on", "0"): ("on", "1"), ("on", "1"): ("off", "1")}
KISS = ".i 1\n.o 1\n.p 4\n.s 2\n0 off off 0\n1 off on 0\n0 on on 1\n1 on off 1\n"
FORMS = {
    "plain.kiss2": KISS,
    "start.kiss": "# lamp\n.ilb T\n.ob Y\n.r off\n0 on on 1\n1 on off 1\n0 off off 0\n1 off on 0\n.e\nrest",
    "blif.kiss2": f".model lamp\n.inputs T\n.outputs Y\n.start_kiss\n{KISS}.end_kiss\n.end\n",
    "spec.toml": 'inputs = ["T"]\noutputs = ["Y"]\ntable = """\nstate T | next Y\noff 0 | off 0\noff 1 | on 0\n'
    'on 0 | on 1\non 1 | off 1\n"""',
    "long.csv": "State,Input,Next state,Output\noff,0,off,0\noff,1,on,0\non,0,on,1\non,1,off,1",
    "units.csv": "State,T,Next state,Y\n,-,,(bit)\noff,0,off,0\noff,1,on,0\non,0,on,1\non,1,off,1",
    "mirrored.csv": "Y,Next state,T,State\n0,off,0,off\n0,on,1,off\n1,on,0,on\n1,off,1,on",
    "once.csv": "A lamp\nPresent state;Input T;Output Y;Next state\noff;0;0;off\n;1;0;on\non;0;1;on\n;1;1;off",
    "typed.txt": "PS T | NS Y\noff 0 | off 0\noff 1 | on 0\non 0 | on 1\non 1 | off 1",
    "slash.md": "| State | x=0 | x=1 |\n|---|---|---|\n| off | off/0 | on/0 |\n| on | on/1 | off/1 |",
    "mealy.csv": "Present state,Next state,,Output,\n,x = 0,x = 1,x = 0,x = 1\noff,off,on,0,0\non,on,off,1,1",
    "moore.md": "|State|Next state (w=0)|Next state (w=1)|Output z|\n|-|-|-|-|\n|off|off|on|0|\n|on|on|off|1|",
}


def written(tmp_path, name, text):
    (path := tmp_path / name).write_text(text)
    return path


def table_of(spec):
    def bits(names, asserted):
        return "".join("01"[name in asserted] for name in names)

    return {
        (row.state, bits(spec.input_signals, row.inputs)): (*row.next_states, bits(spec.output_signals, row.outputs))
        for row in spec.rows
    }


def random_machine(rng, states, inputs=1, outputs=1):
    names = [f"s{i}" for i in range(states)]
    words = [f"{n:0{inputs}b}" for n in range(2**inputs)]
    transitions = (
        Transition(state, word, rng.choice(names), "".join(rng.choices("001", k=outputs)))
        for state in names
        for word in words
    )
    return Machine(tuple("abcdefgh"[:inputs]), tuple("xyz"[:outputs]), tuple(names), tuple(transitions))


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_machine(tmp_path, name):
    spec = load_spec(written(tmp_path, name, FORMS[name]))
    assert spec.states == ("off", "on") and table_of(spec) == LAMP
    assert psynth.parse_spec(spec.document) == spec and "-" not in spec.input_signals


def test_any_state_and_any_next_state(tmp_path):
    spec = load_spec(written(tmp_path, "m.kiss2", "1- * a 0\n00 a b 1\n00 b * -\n01 b b 0\n.p 9"))
    rows = table_of(spec)
    assert rows["b", "11"] == rows["a", "10"] == ("a", "0") and rows["b", "00"][:2] == ("a", "b")
    assert ("a", "01") not in rows and ".p says 9" in spec.notes[0]


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("m.kiss2", KISS + "- on on 1\n", "line 9 contradicts line 8 for state on"),
        ("m.kiss2", KISS + "10 on on 1\n", "line 9 is ragged"),
        ("m.kiss2", KISS + "2 on on 1\n", "'2' is not 0, 1 or -"),
        ("m.kiss2", KISS + "1 on 1\n", "four parts"),
        ("m.kiss2", ".r of\n" + KISS, ".r must name one"),
        ("m.kiss2", ".ilb A B\n" + KISS, "2 names"),
        ("m.kiss2", ".model m\n.latch a b 0\n", "call the file .blif"),
        ("m.kiss2", "", "no transitions"),
        ("m.kiss2", "-" * 12 + " a b 0\n" + "-" * 12 + " b a 1", "`psynth compile` takes more"),
        ("m.csv", "State,In,Next state\na,0,b\nb,0,a", "needs an input before its next state, and an output"),
        ("m.csv", "State,In,Next,Out\na,0,b,1\nb,maybe,a,0", "line 3 has 'maybe' under In"),
        ("m.toml", 'states = ["off"]\n' + FORMS["spec.toml"], "on is not one of `states`"),
        ("m.toml", 'states = ["off", "on"]\nstate = ["Q"]\n' + FORMS["spec.toml"], "leave out `state`"),
    ],
    ids=lambda value: value[-12:],
)
def test_a_broken_machine_gets_one_message(tmp_path, name, text, said):
    assert said in refusal("gate", written(tmp_path, name, text))


def test_merging_agrees_with_trying_every_word():
    rng, merged = random.Random(1), 0
    for _ in range(200):
        machine = random_machine(rng, rng.randint(1, 7))
        step = {(t.state, t.given): t for t in machine.transitions}

        def answers(state, depth, step=step):
            return depth and tuple((step[state, b].result, answers(step[state, b].following, depth - 1)) for b in "01")

        firsts = {}
        for state in machine.states:
            firsts.setdefault(answers(state, len(machine.states)), state)
        small, notes = minimized(machine, twins_of(machine))
        assert small.states == tuple(firsts.values()) and bool(notes) == (small != machine)
        less = {(t.state, t.given): t for t in small.transitions}
        assert all(answers(state, 5, less) == answers(state, 5) for state in small.states)
        merged += bool(notes)
    assert merged > 40


def test_a_machine_whose_states_are_all_equivalent_needs_no_slider(tmp_path):
    spec = load_spec(written(tmp_path, "m.kiss2", "0 a b 1\n1 a a 0\n0 b a 1\n1 b b 0"))
    assert spec.states == ("a", "b") and "b with a" in spec.notes[0]
    assert psynth.search(spec).workspace.area == 27 and psynth.compile_circuit(spec).status == "ok"


@pytest.mark.slow
@pytest.mark.parametrize(("states", "inputs", "seconds"), [(2, 1, 0), (5, 2, 0), (6, 1, 2)])
def test_a_compiled_machine_follows_its_table(states, inputs, seconds):
    rng = random.Random(states)
    spec = spec_of(**machine_document(machine := random_machine(rng, states, inputs, 2)))
    result = psynth.compile_circuit(spec, time_limit=seconds)
    assert len(set(result.details["state_codes"].values())) == len(spec.states) > 1
    board, step, state = result.workspace, table_of(spec), machine.states[0]
    assert obeys_table(psynth.parse_spec(board.spec), spec)
    for _ in range(25):
        bits = "".join(rng.choices("01", k=inputs))
        ran = psynth.run(board, board.moves() + "d", inputs=dict(zip(machine.inputs, map(int, bits))))
        state, wanted = step[state, bits]
        ports = {each["port"] for each in ran.details["exits"]}
        assert "".join("01"[name in ports] for name in machine.outputs) == wanted
        board = ran.workspace
    other = spec_of(**machine_document(random_machine(rng, states, inputs, 2)))
    assert not obeys_table(psynth.parse_spec(result.workspace.spec), other)


def test_a_machine_too_wide_for_a_table_compiles(tmp_path):
    free = "-" * 15
    path = written(tmp_path, "m.kiss2", f"1{free} a b 0\n0{free} a a 0\n{free}1 b a 1\n{free}0 b b 0\n")
    assert report("compile", path, "--time-limit", 0)["state_codes"] == {"a": "0", "b": "1"}


def test_controlled_counters():
    assert table_of(psynth.controlled_counter(3, "enable")) == {
        **{("0", "0"): ("0", "0"), ("1", "0"): ("1", "0"), ("2", "0"): ("2", "0")},
        **{("0", "1"): ("1", "0"), ("1", "1"): ("2", "0"), ("2", "1"): ("0", "1")},
    }
    assert table_of(spec := psynth.controlled_counter(3, "up-down")) == {
        **{("0", "0"): ("2", "0"), ("1", "0"): ("0", "1"), ("2", "0"): ("1", "0")},
        **{("0", "1"): ("1", "0"), ("1", "1"): ("2", "0"), ("2", "1"): ("0", "1")},
    }
    assert (spec.input_ports, spec.output_ports) == (("U", "~U"), ("C", "~C"))
    with pytest.raises(InputError, match="--period"):
        psynth.controlled_counter(5000, "enable")
    assert "leave out --readout" in refusal("counter", "--period", 4, "--control", "enable", "--readout", "gray")


@pytest.mark.slow
def test_a_counter_past_the_search_is_compiled():
    result = report("counter", "--period", 12, "--control", "enable", "--time-limit", 0)
    assert result["status"] == "feasible" and set(result["workspace"]["inputs"]) >= {"E", "~E"}
    assert obeys_table(psynth.parse_spec(result["workspace"]["spec"]), psynth.controlled_counter(12, "enable"))


@pytest.mark.slow
def test_a_searched_machine_has_its_states_by_name(tmp_path):
    def stop(design):
        if design.states:
            found.append(design)
            raise KeyboardInterrupt

    found, spec = [], load_spec(written(tmp_path, "lamp.kiss2", KISS))
    psynth.search(spec, psynth.Options(time_limit=600, on_design=stop))
    assert list(found[0].states) == ["off", "on"] and psynth.verify(found[0], spec).status == "ok"
