"""BLIF, PLA and BENCH, which need no Yosys."""

import random
from itertools import product
from pathlib import Path

import pytest
from helpers import compiled, evaluate, refusal, report

from benchmarks.readers import abc_program, agrees_with_abc
from psynth import load_spec
from psynth.formats.netlists import verilog, yosys
from psynth.formats.netlists.reading import read_logic
from psynth.formats.sources import load_circuit

CIRCUITS = Path(__file__).parent / "circuits"
HEAD = ".model m\n.inputs a b\n.outputs y\n"


@pytest.fixture(autouse=True)
def no_yosys(monkeypatch):
    monkeypatch.setattr(yosys, "find_spec", lambda name: None)
    monkeypatch.setenv("PATH", "")


def written(folder, name, text):
    (path := folder / name).write_text(text)
    return path


def column(netlist):
    return "".join(str(netlist.evaluate(bits)[0][0]) for bits in product((0, 1), repeat=len(netlist.inputs)))


def test_blif_with_a_register_saved_on_windows(tmp_path):
    (path := tmp_path / "odd; name.blif").write_text((CIRCUITS / "toggle.blif").read_text(), "utf-16", newline="\r\n")
    toggle, seen = compiled(load_circuit(path)).workspace, []
    for t in (0, 1, 0, 1, 1):
        toggle, outputs = evaluate(toggle, t=t)
        seen.append(outputs["q"])
    assert seen == [1, 1, 0, 0, 1]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("zeros.blif", HEAD + ".names a b y\n11 0\n", "1110"),
        ("constants.blif", HEAD + ".names one\n1\n.names zero\n.names one zero a y\n101 1\n", "0011"),
        ("wrapped.blif", ".inputs a \\\n b # two\n.outputs y\n.area 4\n.names a \\\n b y\n01 1\n", "0100"),
        ("dead.blif", HEAD + ".names nobody z\n1 1\n.names b y\n1 1\n", "0101"),
        (
            "nested.blif",
            HEAD + ".subckt nand p=a q=b r=t\n.subckt nand p=t q=b r=y\n.end\n"
            ".model nand\n.inputs p q\n.outputs r\n.names p q t\n11 1\n.names t r\n0 1\n.end\n",
            "1011",
        ),
        ("gates.bench", "# c\nINPUT(a)\ninput( b )\nOUTPUT(y)\ny = xnor(t, a, b)\nt = NOR(a, b)\n", "0001"),
        ("lut.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = LUT 0x2 ( a, b )\n", "0010"),
        ("wrapped.pla", "a title\n.i 2\n.o 1\n1\n2 1\n00|4\n.e\nanything", "1011"),
        ("zeros.pla", ".i 2\n.o 1\n.type r\n10 0\n", "1101"),
    ],
    ids=lambda value: value[:14],
)
def test_what_a_file_means(tmp_path, name, text, expected):
    assert column(load_circuit(written(tmp_path, name, text)).netlist) == expected


@pytest.mark.parametrize(
    ("kind", "rows"),
    [("f", "0 0|0,0 1|0,1 0|0,1 1|1"), ("fd", "0 0|0,0 1|-,1 0|0,1 1|1"), ("fr", "0 0|0,1 1|1")],
)
def test_a_plas_type_says_what_the_rows_left_out_mean(tmp_path, kind, rows):
    spec = load_spec(written(tmp_path, "t.pla", f".i 2\n.o 1\n.type {kind}\n00 0\n01 -\n11 1\n"))
    assert spec.document["table"].replace(" | ", "|").splitlines()[1:] == rows.split(",")


@pytest.mark.slow
def test_external_dont_cares_are_rows_that_never_occur(tmp_path):
    path = written(tmp_path, "t.blif", HEAD + ".names a b y\n11 1\n.exdc\n.names a b y\n10 1\n.end\n")
    assert [row.label for row in load_spec(path).rows] == ["a=0 b=0", "a=0 b=1", "a=1 b=1"]
    assert column(load_circuit(path).netlist) == "0011" and "exdc" in report("compile", path)["notes"][0]


def test_the_first_model_is_taken_and_ports_are_as_listed(tmp_path):
    second = ".model big\n.inputs p\n.outputs r\n.subckt m a[1]=p a[3]=p y[2]=r\n.end\n"
    path = written(tmp_path, "t.blif", ".model m\n.inputs a[1] a[3]\n.outputs y[2]\n.conn a[3] y[2]\n.end\n" + second)
    spec = load_circuit(path)
    assert (spec.netlist.inputs, spec.netlist.outputs) == (("a[1]", "a[3]"), (("y[2]", 4),)) and "--top" in spec.notes[
        0
    ]
    assert load_circuit(path, "big").netlist.inputs == ("p",)


def test_models_may_be_in_other_files(tmp_path):
    written(tmp_path, "lib.blif", ".model not\n.inputs i\n.outputs o\n.names i o\n0 1\n.end\n.search t.blif\n")
    path = written(tmp_path, "t.blif", ".search lib.blif\n" + HEAD + ".subckt not i=b o=y\n.end\n")
    assert column(load_circuit(path).netlist) == "1010"


@pytest.mark.parametrize(
    ("name", "text", "inputs", "reset"),
    [
        ("a.blif", HEAD + ".latch a y re NIL 0\n", ("a", "b"), False),
        ("a.blif", HEAD + ".latch a y fe c 1\n.names b c\n1 1\n", ("a",), True),
        ("a.blif", HEAD + ".clock c\n.latch a y re c\n", ("a", "b"), False),
        ("a.bench", "INPUT(a)\nOUTPUT(y)\ny = DFF(a)\n", ("a",), False),
    ],
)
def test_registers(tmp_path, name, text, inputs, reset):
    netlist = load_circuit(written(tmp_path, name, text)).netlist
    assert (netlist.inputs, netlist.registers) == (inputs, (("y", 2, reset),))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.blif", HEAD + ".names a c y\n11 1\n", "nothing drives c"),
        ("a.blif", HEAD + ".names a y\n1 1\n.names b y\n1 1\n", "y has two drivers"),
        ("a.blif", HEAD + ".names a y y\n11 1\n", "loop through y"),
        ("a.blif", HEAD + ".latch a y ah b 0\n", "y is a latch"),
        ("a.blif", HEAD + ".latch a t re b\n.latch t y fe b\n", "several clocks"),
        ("a.blif", HEAD + ".names a b y\n11 1\n00 0\n", "line 6: a cover lists its ones or its zeros"),
        ("a.blif", HEAD + ".names a b y\n1 1\n", "line 5"),
        ("a.blif", HEAD + ".subckt m a=a b=b y=y\n", "contains itself"),
        ("a.blif", HEAD + ".gate nand2 A=a B=b O=y\n", "no model nand2"),
        ("a.blif", "", "has no model"),
        ("a.bench", "INPUT(a)\nOUTPUT(y)\ny = NANDY(a)", "did you mean 'NAND'"),
        ("a.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a, a)", "takes 1 input, not 2"),
        ("a.pla", ".i 2\n.o 1\n.type fr\n1- 1\n-1 0\n", "line 4 makes z0 1 where line 5 makes it 0"),
        ("a.pla", ".i 2\n.o 1\n11 1\n10", "middle of a cube"),
        ("a.pla", ".i 2\n.o 1\n1 1\n10 1\n", "line 4"),
        ("a.pla", ".i 2\n.o 1\n.ilb a\n.e", ".ilb has 1 names"),
        ("a.pla", ".i 99999\n.o 1\n", "limits are 1 to 512"),
        ("a.pla", ".mv 3 2 4\n", ".mv is not read"),
        ("a.v", "module m(input a, output y); endmodule", "pip install '.[verilog]'"),
    ],
    ids=lambda value: value[-14:],
)
def test_a_broken_file_gets_one_message(tmp_path, name, text, cause):
    message = refusal("compile", written(tmp_path, name, text))
    assert name in message and cause in message


def random_blif(rng):
    nets = [f"i{i}" for i in range(rng.randint(2, 16))]
    text = f".model m\n.inputs {' '.join(nets)}\n.outputs n5 n4 n3\n"
    for node in range(6):
        operands, value = rng.sample(nets, rng.randint(1, len(nets))), rng.choice("110")
        marks = "01" + "-" * (len(operands) // 2)
        # ABC stops at a row that is all dashes.
        cubes = ([rng.choice("01"), *rng.choices(marks, k=len(operands) - 1)] for _ in range(rng.randint(1, 9)))
        rows = ("".join(rng.sample(cube, len(cube))) + f" {value}\n" for cube in cubes)
        text += f".names {' '.join(operands)} n{node}\n{''.join(rows)}"
        nets.append(f"n{node}")
    return text + ".end\n"


@pytest.mark.slow
def test_random_covers_are_read_as_abc_reads_them(tmp_path, monkeypatch):
    monkeypatch.undo()
    if not abc_program():
        pytest.skip("ABC is not installed")
    rng = random.Random(1)
    for number in range(25):
        path = written(tmp_path, "t.blif", random_blif(rng))
        logic = read_logic(path)
        netlist = logic.netlist if number % 8 else verilog.minimized(logic.netlist)
        assert agrees_with_abc(path, logic._replace(netlist=netlist)), path.read_text()


def test_a_small_circuit_is_also_a_spec_to_search_for_and_to_verify_against(tmp_path):
    path = written(tmp_path, "or.bench", "INPUT(p)\nINPUT(q)\nOUTPUT(r)\nr = OR(p, q)\n")
    assert report("gate", path, "-o", tmp_path / "or.json")["area"] == 60
    assert report("verify", tmp_path / "or.json", path)["status"] == "ok"
