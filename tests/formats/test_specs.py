import codecs
import random
from dataclasses import replace

import pytest
from helpers import ROOT, psynth, random_gate_spec, refusal, report, shipped, spec_of

from psynth import InputError, load_spec, load_workspace, parse_spec
from psynth.model.geometry import Box
from psynth.model.specs import Bounds

XOR = 'inputs = ["A", "B"]\n[outputs]\nY = "A ^ B"\n'
TABLE = 'rails = "single"\ninputs = ["A", "B"]\noutputs = ["Y"]\ntable = """\nA B | Y\n{}\n"""\n'


def outputs_of(expression):
    return "".join("01"["Y" in row.outputs] for row in spec_of(inputs=list("ABC"), outputs={"Y": expression}).rows)


@pytest.mark.parametrize(
    ("expression", "column"),
    [("A | B & C", "00011111"), ("A ^ B & C", "00011110"), ("A | B ^ C", "01101111"), ("~(A|B)&1^0", "11000000")],
)
def test_operators_bind_in_the_usual_order(expression, column):
    assert outputs_of(expression) == column


@pytest.mark.parametrize(
    ("name", "plumbing"),
    [
        ("xor", (0, 1, 0)),
        ("fanout3", (2, 0, 0)),
        ("latch", (0, 0, 0)),
        ("or3-single-rail", (0, 0, 1)),
        ("not-single-rail", (1, 0, 1)),
    ],
)
def test_supply_spare_and_waste_conserve_particles(name, plumbing):
    spec = shipped(name)
    assert (spec.supply, spec.spare, spec.waste) == plumbing


def test_given_counts_overrule_conservation():
    assert spec_of(inputs=["A"], outputs={"Y": "A"}, supply=2).output_ports == ("Y", "~Y", "spare1", "spare2")
    assert spec_of(inputs=["A", "B"], outputs={"Y": "A"}, waste=1).output_ports == ("Y", "~Y", "waste1")


def test_a_table_expands_dont_cares_merges_rows_and_takes_columns_in_any_order():
    spec = spec_of(inputs=["A", "B"], outputs=["Y"], table="B A | Y\n----+---\n- 1 | -\n1 1 | 0 # a comment")
    assert [(row.inputs, row.outputs, row.open_outputs) for row in spec.rows] == [
        (("A", "~B"), (), (("Y", "~Y"),)),
        (("A", "B"), ("~Y",), ()),
    ]


def test_state_by_expressions():
    spec = spec_of(inputs=["T"], state=["Q"], sliders=1, outputs={"Y": "Q"}, next={"Q": "Q ^ T"})
    assert [(row.state, *row.next_states) for row in spec.rows] == [("0", "0"), ("0", "1"), ("1", "1"), ("1", "0")]


@pytest.mark.parametrize(
    ("readout", "code"),
    [
        ("binary", "00 10 01 11"),
        ("gray", "00 10 11 01"),
        ("unary", "000 100 110 111"),
        ("one-hot", "1000 0100 0010 0001"),
        ("pulse", "1 0 0 0"),
        (["10", "10", "01", "11"], "10 10 01 11"),
    ],
)
def test_readout_codes(readout, code):
    assert spec_of(kind="counter", period=4, particles=3, readout=readout).code == tuple(code.split())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("inputs = [", "not valid TOML"),
        ("slidders = 1\n" + XOR, "did you mean 'sliders'"),
        (XOR + "sliders = 1", "move it above"),
        (XOR.replace("^ B", "^ C"), "outputs.Y uses C, which is not an input (inputs: A, B)"),
        (XOR.replace("A ^ B", "__import__(A)"), "uses __import__"),
        (XOR.replace("A ^ B", "A % B"), "'%' at character 3"),
        (XOR.replace("A ^ B", "(" * 500 + "A"), "nested deeper"),
        (XOR.replace('"B"]', '"supplyB"]'), "reserved"),
        (XOR.replace('"B"]', '"A"]'), "listed twice"),
        ('clock = "lurd"\n' + XOR, "must start with d"),
        ('clock = "dlxr"\n' + XOR, "'x'"),
        ("cycles = true\n" + XOR, "whole number"),
        ('max_size = "8x9"\n' + XOR, "too narrow"),
        ('size = "900x900"\n' + XOR, "limit of 4,096"),
        ("pins = {A = 1, B = 2}\n" + XOR, "between them"),
        ('input_order = ["Z"]\n' + XOR, "not one of the ports"),
        ('template = ["##", "#"]\n' + XOR, "ragged"),
        (TABLE.format("0 1 | 1\n1 | 0"), "line 3 is ragged"),
        (TABLE.format("0 - | 1\n0 1 | 0"), "line 3 contradicts line 2 for A=0 B=1"),
        (TABLE.format("0 2 | 1"), "'2' is not 0, 1 or -"),
        (f"inputs = {[f'x{i}' for i in range(30)]}\n[outputs]\nY = 'x0'", "too many inputs"),
        (f"inputs = {[f'x{i}' for i in range(11)]}\n[outputs]\nY = 'x0'", "psynth compile"),
        ("period = 8", 'add kind = "counter"'),
        ('kind = "counter"\nperiod = 8', "use `psynth counter`"),
        ("", "is missing"),
    ],
)
def test_a_broken_spec_gets_one_message_with_the_file_and_the_cause(tmp_path, text, cause):
    (path := tmp_path / "broken.toml").write_text(text)
    message = refusal("gate", path)
    assert "broken.toml" in message and cause in message


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"kind": "counter", "period": 3, "readout": ["1", "0"]}, "one for each of the 3 counts"),
        ({"kind": "counter", "period": 3, "readout": "grey"}, "did you mean 'gray'"),
        ({"kind": "counter", "period": 3, "particles": [4, 2]}, "is empty"),
        ({"kind": "permutation", "source": ["ab"], "target": ["aa"]}, "has 2 of 'a', but source has 1"),
        ({"kind": "permutation", "source": ["ab", "c"], "target": ["abc"]}, "ragged"),
    ],
)
def test_broken_counters_and_permutations(keys, cause):
    with pytest.raises(InputError, match=cause):
        parse_spec(keys)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_spec_may_be_saved_in_any_unicode_form_with_crlf(tmp_path, encoding):
    text = (ROOT / "specs" / "latch.toml").read_text().replace("\n", "  \r\n\r\n")
    (path := tmp_path / "latch.toml").write_bytes(text.encode(encoding))
    assert load_spec(path) == shipped("latch")


def test_a_legacy_code_page_is_named_as_the_cause_unless_it_is_all_in_comments(tmp_path):
    (path := tmp_path / "old.toml").write_bytes(codecs.encode("# café\n" + XOR, "cp1252"))
    assert load_spec(path) == parse_spec(XOR)
    path.write_bytes(codecs.encode('name = "café"\n' + XOR, "cp1252"))
    assert "line 1 is not valid utf-8" in refusal("gate", path)


@pytest.mark.parametrize(
    "clock", ["DLUR", "d,l,u,r", "⟨d,ℓ,u,r⟩", "<d, l, u, r>", "↓←↑→", "SWNE", "down left up right"]
)
def test_clock_spellings(clock):
    assert parse_spec(f'clock = "{clock}"\n{XOR}') == parse_spec(XOR)


def test_all_that_is_listed_as_a_spec_loads_as_one():
    listed = report("specs")
    assert all(load_spec(f"specs/{name}").kind for name in listed["specs"])
    assert listed["boards"] and all(load_workspace(f"specs/{name}").goals for name in listed["boards"])


def test_shipped_specs_are_listed_printed_and_found_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    listed = report("specs")["specs"]
    assert all(load_spec(f"specs/{name}") for name in listed if name.endswith(".toml")) and len(listed) > 20
    assert psynth("specs", "xor").stdout == (ROOT / "specs" / "xor.toml").read_text()
    assert "shipped not.toml" in psynth("gate", "spec/not.toml").stderr
    assert "did you mean 'xor.toml'" in refusal("gate", "spec/xorr.toml")


def test_a_real_file_wins_over_a_shipped_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "spec").mkdir()
    (tmp_path / "spec" / "not.toml").write_text(XOR)
    assert load_spec("spec/not.toml").input_signals == ("A", "B")


def test_a_specs_document_follows_its_fields():
    rng = random.Random(1)
    for _ in range(200):
        gate = random_gate_spec(rng)
        changes = {"cycles": 3, "clock": "drul", "sliders": 0, "slider_size": Box(2, 2), "supply": 2, "spare": 1}
        changes |= {"waste": 0, "pins": (("A", 3),), "bounds": Bounds(None, Box(30, 9), ("#?",), "top-left")}
        changed = replace(gate, **dict(rng.sample(sorted(changes.items()), rng.randint(0, 3))))
        assert parse_spec(changed.document) == changed, changed.document
    counter = spec_of(kind="counter", period=7)
    assert replace(counter, sliders=range(3)).document == {"kind": "counter", "period": 7, "sliders": [0, 2]}
    assert counter.stating(cycles=1).document == {"kind": "counter", "period": 7, "cycles": 1}


def test_a_design_carries_the_bounds_of_its_spec_and_not_those_of_a_flag():
    spec = spec_of(inputs=["A"], outputs={"Y": "A"}, max_size=[9, 9])
    flagged = spec.within(Box(9, 3), None)
    assert spec.embedded["max_size"] == "9x9" and flagged.document["size"] == "9x3"
    assert not {"size", "max_size"} & flagged.embedded.keys()
