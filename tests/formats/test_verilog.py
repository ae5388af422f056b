"""Verilog and AIGER, which go through Yosys. Icarus Verilog says what a source means."""

import random
import re
import shutil
import subprocess
from itertools import pairwise, product
from pathlib import Path

import pytest
from helpers import compiled, evaluate, refusal, report

from psynth.formats.netlists.yosys import native_command
from psynth.formats.sources import load_circuit

pytestmark = pytest.mark.skipif(not native_command(), reason="the verilog extra is not installed")

CIRCUITS = Path(__file__).parent / "circuits"


def from_source(path):
    return compiled(load_circuit(path))


def test_a_full_adder_from_verilog():
    adder = from_source(CIRCUITS / "full_adder.v").workspace
    for a, b, cin in product((0, 1), repeat=3):
        assert evaluate(adder, a=a, b=b, cin=cin)[1] == {"sum": (a + b + cin) % 2, "cout": (a + b + cin) // 2}


@pytest.mark.parametrize(("name", "operation"), [("adder4", int.__add__), ("multiplier4", int.__mul__)])
def test_arithmetic_from_verilog(name, operation):
    result = from_source(CIRCUITS / f"{name}.v")
    assert (
        result.details["verified"] == "all 256 rows, and 256 of them back to back" and "a[0]" in result.workspace.inputs
    )
    for a, b in pairwise([0, 15, 15, 1, 8, 7, 12, 5, 11, 0]):
        assert evaluate(result.workspace, a=a, b=b)[1] == {"y": operation(a, b)}


def test_a_state_machine_from_verilog_starts_from_its_initial_value():
    machine, bits = from_source(CIRCUITS / "detector.v").workspace, "0110101001010"
    assert "clk" not in machine.inputs
    for step, bit in enumerate(bits):
        machine, outputs = evaluate(machine, x=int(bit))
        assert outputs == {"found": bits[:step].endswith("101")}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("always @* if (a) y = b;", "y is a latch"),
        ("reg z; always @(posedge a) z <= c; always @(posedge b) y <= z;", "several clocks (posedge a, posedge b)"),
        ("wire w = a & (w ^ b); always @* y = w;", "combinational loop through"),
        ("always @(posedge (a & b)) y <= c;", "gated clock"),
        ("wire w = a ? b : 1'bz; always @* y = w;", "tri-state"),
        ("assign = ;", "bad.v:1"),
        ("always @* y = a ? b : cc;", "nothing drives cc"),
        ("", "nothing drives y"),
        ("wire [1:0] w; assign w[0] = a; always @* y = ^w;", "nothing drives w[1]"),
        ("wire w = 1'bz; always @* y = w;", "nothing drives w"),
        ("wire w = a & b; assign w = a ^ b; always @* y = w;", "w has two drivers"),
        ("wire w = a; assign w = b; always @* y = w;", "w has two drivers"),
        ("wire w = 0; assign w = 1; always @* y = w;", "w has two drivers"),
        ("always @* y = a; always @* y = b;", "y has two drivers"),
        ("wire w; not(w, a); buf(w, b); always @* y = w;", "w has two drivers"),
        ("assign a = b; always @* y = a;", "a has two drivers"),
        ("always @(posedge a) if (b) y <= 1; always @(posedge a) if (c) y <= 0;", "y has two drivers"),
        ("always @(posedge a) y <= a ^ b;", "also used as data"),
        ("assign 9 = a;", "a number cannot be a name"),
        ('`include "absent.vh"\n', "absent.vh"),
    ],
)
def test_what_cannot_be_built_is_refused_by_name(tmp_path, body, cause):
    (path := tmp_path / "bad.v").write_text(f"module bad(input a, b, c, output reg y); {body} endmodule")
    assert cause in refusal("compile", path)


def simulated_by_icarus(source, widths, steps, scratch):
    """The output y before each rising edge. The top module is `top`, and ZERO clears what the source leaves unset."""
    ports = "".join(f".{name}({name}), " for name in widths)
    clear = "".join(re.findall(r"// ZERO: (.*)", source.read_text()))
    lines = [f"module check; reg clk = 0; wire [7:0] y; {''.join(f'reg [{n - 1}:0] {p}; ' for p, n in widths.items())}"]
    lines.append(f"top dut({ports}{'.clk(clk), ' * ('clk' in source.read_text())}.y(y)); initial begin {clear}")
    for step in steps:
        lines.append(
            f'#1 {"".join(f"{p} = {v}; " for p, v in step.items())} #1 $display("y=%b", y); clk = 1; #1 clk = 0;'
        )
    (scratch / "check.v").write_text("\n".join([*lines, "end endmodule"]))
    command = ["iverilog", "-g2005", "-s", "check", "-o", scratch / "check", source, scratch / "check.v"]
    subprocess.run(command, cwd=source.parent, check=True, capture_output=True)
    printed = subprocess.check_output(["vvp", "-n", scratch / "check"], cwd=source.parent, text=True)
    return [int(bits.replace("z", "0"), 2) for bits in re.findall(r"(?m)^y=(\w+)", printed)]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("iverilog"), reason="Icarus Verilog is not installed")
@pytest.mark.parametrize("source", sorted((CIRCUITS / "simulated").glob("*.v")), ids=lambda path: path.stem)
def test_a_compiled_workspace_does_what_a_simulator_makes_of_the_source(tmp_path, source):
    spec, rng, widths = load_circuit(source), random.Random(1), {}
    for name in spec.netlist.inputs:
        widths[name.partition("[")[0]] = widths.get(name.partition("[")[0], 0) + 1
    steps = [{name: rng.getrandbits(width) for name, width in widths.items()} for _ in range(48)]
    workspace, seen = compiled(spec).workspace, []
    for step in steps:
        workspace, outputs = evaluate(workspace, **step)
        seen.append(outputs["y"])
    assert seen == simulated_by_icarus(source, widths, steps, tmp_path) and len(set(seen)) > 1


TWO = "module one(input a, b, output y); assign y = a & b; endmodule\n"
TWO += "module two(input a, output y); assign y = ~a; endmodule\n"


def test_the_choice_of_module_is_said_and_can_be_made(tmp_path):
    (path := tmp_path / "both.v").write_text(TWO + "module bench; initial forever #1 $finish; endmodule")
    assert load_circuit(path).notes == (
        "left out bench, which has no ports and so is a testbench",
        "took the module two, and not one; choose with --top",
    )
    assert load_circuit(path, "one").netlist.inputs == ("a", "b")
    assert "is a testbench" in refusal("compile", path, "--top", "bench")
    assert "not the name of a module" in refusal("compile", path, "--top", "one; shell")


def test_yosyss_warnings_are_passed_on(tmp_path):
    (path := tmp_path / "odd; name.v").write_text(
        "module m(input a, output y);\nassign w = a;\nassign y = w; endmodule"
    )
    (warning,) = report("compile", path)["notes"]
    assert "odd; name.v:2" in warning and "implicitly declared" in warning


def test_systemverilog_in_a_v_file_is_still_read(tmp_path):
    (path := tmp_path / "m.v").write_text(
        "module m(input logic a, b, output logic y); always_comb y = a ^ b; endmodule"
    )
    assert [gate.op for gate in load_circuit(path).netlist.gates] == ["xor"]


def test_a_string_that_happens_to_name_a_file_stays_as_it_is(tmp_path):
    (tmp_path / "A").write_text("0")
    (path := tmp_path / "m.v").write_text('module m(input [7:0] c, output y); assign y = c == "A"; endmodule')
    assert load_circuit(path).netlist.evaluate([1, 0, 0, 0, 0, 0, 1, 0]) == ([1], [])


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("m.aag", b"aag 3 1 1 1 1\r\n2\r\n4 6 1\r\n7\r\n6 4 2\r\ni0 keep\r\no0 lost\r\n"),
        ("m.aig", b"aig 3 1 1 1 1\n6 1\n7\n\x02\x02i0 keep\no0 lost\n"),
        (
            "m.blif",
            b".model m\n.inputs c keep\n.outputs lost\n.subckt $_DFF_P_ C=c D=lost Q=q\n"
            b".subckt $_ORNOT_ A=q B=keep Y=lost\n.end\n",
        ),
    ],
    ids=["aag", "aig", "blif"],
)
def test_aiger_and_the_blif_that_yosys_writes(tmp_path, name, data):
    (path := tmp_path / name).write_bytes(data)
    workspace, seen = from_source(path).workspace, []
    for keep in (1, 1, 0, 1):
        workspace, outputs = evaluate(workspace, keep=keep)
        seen.append(outputs["lost"])
    assert seen == [0, 0, 1, 1]
