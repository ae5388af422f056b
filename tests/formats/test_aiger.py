"""AIGER and ABC's BENCH, and compiling where aigverse is missing."""

import random
import subprocess
import sys

import pytest
from helpers import random_circuit, refusal

from psynth.formats.netlists import clauses
from psynth.formats.netlists.clauses import are_equivalent
from psynth.formats.sources import load_circuit

AND = "2\n4\n6\n{}6 2 4\n"


@pytest.fixture
def read(tmp_path):
    def read(text, name="a.aag"):
        (path := tmp_path / name).write_text(text)
        return load_circuit(path)

    return read


def test_names_may_hold_blanks_and_outputs_may_have_the_names_of_inputs(read):
    assert read("aag 3 2 0 1 1\n" + AND.format("") + "i0 x one\ni1 x two\nc\ni0 no\n").netlist.inputs == (
        "x_one",
        "x_two",
    )
    crossed = read("aag 2 2 0 2 0\n2\n4\n4\n3\ni0 p\ni1 q\no0 p\no1 q\n").netlist
    assert (crossed.inputs, crossed.outputs) == (("p", "q"), (("p", 4), ("q", 3)))


@pytest.mark.parametrize(
    ("counts", "lines", "said"),
    [("0 1", "3\n", "invariant constraints"), ("0 0 1", "2\n2\n5\n", "justice"), ("0 0 0 1", "4\n", "fairness")],
)
def test_properties_are_left_out_with_a_note(read, counts, lines, said):
    spec = read(f"aag 3 2 0 1 1 {counts}\n" + AND.format(lines))
    assert [spec.netlist.evaluate(bits)[0] for bits in ((0, 1), (1, 1))] == [[0], [1]] and said in spec.notes[0]


def test_what_a_library_writes_in_binary_is_read_as_the_same_function(tmp_path):
    write_aiger = pytest.importorskip("aigverse.io").write_aiger
    from psynth.formats.netlists.aig import to_aig

    rng = random.Random(1)
    for _ in range(20):
        netlist = random_circuit(rng, 200).netlist
        write_aiger(to_aig(netlist), str(path := tmp_path / "a.aig"))
        assert are_equivalent(load_circuit(path).netlist, netlist)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"aag 3 2 0 1 1\n2\n4\n6\n", "ends where an AND gate"),
        (b"aag 3 2 0 1 1\n2\n4\n6\n6 2 8\n", "nothing drives the literal 8"),
        (b"aag 3 2 0 1 1\n2\n4\n6\n6 2 7\n", "loop"),
        (b"aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 a\ni1 a\n", "two of its inputs are called a"),
        (b"aig 3 2 0 1 1\n6\n\x82", "cut short"),
        (b"aig 999999999 999999999 0 0 0\n", "limit"),
        (b"hello", "is not AIGER"),
    ],
)
def test_a_broken_file_gets_one_message(tmp_path, data, cause):
    (path := tmp_path / "a.aag").write_bytes(data)
    assert cause in refusal("compile", path)


def test_abcs_flip_flop(read):
    netlist = read("INPUT(d)\nOUTPUT(q)\nq = DFFRSE( d, gnd, gnd, gnd, gnd )\n", "a.bench").netlist
    assert netlist.evaluate([1], [0]) == ([0], [1])


def test_equivalence_without_aigverse_agrees_with_it(monkeypatch):
    rng = random.Random(1)
    netlists = [random_circuit(rng, 6, registers=1).netlist for _ in range(200)]
    pairs = [
        (a, b) for a in netlists for b in netlists if (a.first_gate, len(a.results)) == (b.first_gate, len(b.results))
    ]
    wanted = [are_equivalent(*pair) for pair in pairs[:200]]
    monkeypatch.setattr(clauses, "has_aigverse", lambda: False)
    assert [are_equivalent(*pair) for pair in pairs[:200]] == wanted and set(wanted) == {True, False}


def test_compile_works_without_aigverse_and_says_what_it_lacks():
    code = "import sys; sys.modules['aigverse'] = None; from psynth.cli.main import main; main()"
    command = [sys.executable, "-c", code, "compile", "--expr", "Y = A & B | C & D", "--time-limit", "0.01"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert "SAT proved its cells equivalent" in run.stdout and "aigverse is not installed" in run.stderr
