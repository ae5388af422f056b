import json
import random
import shutil
import sys
from collections import Counter

import pytest
from helpers import design, psynth, random_gate_spec, refusal, report, shipped, spec_of
from pysat.formula import CNF
from pysat.solvers import Solver

from psynth import Options, prove
from psynth.synth.lemma import obstruction
from psynth.synth.proofs import digest
from psynth.synth.region import smallest_box
from psynth.synth.solvers.external import _as_text


@pytest.mark.parametrize("name", ["fanout-1x1", "not-single-rail"])
def test_the_papers_negative_results_by_lemma_and_by_solver(tmp_path, name):
    spec = f"specs/{name}.toml"
    at_once = report("prove", spec, "--proof", tmp_path / "lemma")
    assert (at_once["scope"], at_once["rows"]) == ("any size", ["A=0", "A=1"]) and "sliders = 1" in at_once["message"]
    assert report("gate", spec, code=1)["scope"] == "any size"
    assert report("check-proof", tmp_path / "lemma")["scope"] == "any size"
    solved = report("prove", spec, "--no-lemma", "--max-size", "15x8", "--proof", tmp_path / "boxes")
    assert (solved["status"], solved["scope"]) == ("impossible", "15x8") and "clock dlur" in solved["assumes"]
    assert {path.name for path in (tmp_path / "boxes").iterdir()} == {"15x8.cnf", "15x8.drat", "manifest.json"}
    assert report("check-proof", tmp_path / "boxes")["scope"] == "15x8"


def test_a_half_adder_needs_a_slider_and_the_lemma_stops_there():
    assert prove(spec_of(**shipped("half-adder").document | {"sliders": 0})).scope == "any size"
    assert obstruction(shipped("half-adder")) is None


def test_conservation_and_state_rule_out_any_size():
    assert "add supply" in prove(spec_of(**shipped("fanout2").document | {"supply": 0})).message
    assert "waste port" in prove(spec_of(**shipped("or3-single-rail").document | {"waste": 0})).message
    assert "shows 4 particles" in prove(spec_of(kind="counter", period=8, particles=3, readout="unary")).message
    assert "2 states" in prove(spec_of(**shipped("latch").document | {"sliders": 0})).message


def test_prove_fails_by_showing_a_design():
    result = report("prove", "specs/fanout2.toml", "--max-size", "12x5", code=1)
    assert (result["status"], result["size"]) == ("feasible", [12, 5])
    assert report("prove", "specs/fanout2.toml", "--time-limit", 600, code=1)["status"] == "feasible"


def test_prove_takes_counters_and_permutations():
    assert report("prove", "specs/counter-one-particle.toml", "--max-size", "6x6")["scope"] == "6x6"
    assert report("prove", "specs/reverse3.toml", "--max-size", "6x5")["scope"] == "6x5"


def test_the_any_size_argument_never_rules_out_what_the_solver_can_build():
    rng, tally = random.Random(1), Counter()
    for _ in range(400):
        spec = random_gate_spec(rng, sliders=[0])
        ruled_out = obstruction(spec) is not None
        built = design(spec, (smallest_box(spec).width + 4, 5 if spec.cycles == 1 else 4)) is not None
        tally[ruled_out, built] += 1
    assert tally[True, True] == 0 and min(tally[True, False], tally[False, True]) > 30, tally


def test_a_sweep_is_a_table_of_clocks_and_cycles():
    flags = ["specs/not.toml", "--max-size", "9x3", "--clocks-up-to", 3, "--cycles-up-to", 2]
    cases = {(case["clock"], case["cycles"]): case["status"] for case in report("prove", *flags, code=1)["sweep"]}
    assert len(cases) == 26 and cases["d", 1] == "impossible" and cases["dlr", 1] == "feasible"
    lines = psynth("prove", "specs/fanout-1x1.toml", "--clocks-up-to", 6).stdout.splitlines()
    assert sum(line.endswith("impossible  any size") for line in lines) == 364


def test_a_sweep_writes_a_folder_for_each_case_and_can_be_saved(tmp_path):
    flags = ["--no-lemma", "--max-size", "7x5", "--clock", "dlur", "--clock", "DLDR", "--save", tmp_path / "saved"]
    assert report("prove", "specs/not-single-rail.toml", *flags, "--proof", tmp_path / "p")["scope"] == "7x5"
    assert "clock dldr" in report("check-proof", tmp_path / "p" / "dldr-1")["assumes"]
    assert report("prove", "specs/not-single-rail.toml", *flags, "--time-limit", 0)["status"] == "impossible"


@pytest.fixture(scope="module")
def xor_proof(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proof") / "xor"
    assert report("gate", "specs/xor.toml", "--proof", folder, "--time-limit", 600)["proof"] == str(folder)
    return folder


def test_minimality_rechecks(xor_proof):
    result = report("check-proof", xor_proof)
    assert (result["status"], result["claim"], result["area"]) == ("ok", "optimal", 65)
    assert result["checker"] == ("drat-trim" if shutil.which("drat-trim") else "dratify")


def truncate(folder, manifest):
    lines = (folder / "12x5.drat").read_bytes().splitlines(keepends=True)
    (folder / "12x5.drat").write_bytes(b"".join(lines[: len(lines) // 10]))


def truncate_and_conclude(folder, manifest):
    truncate(folder, manifest)
    with open(folder / "12x5.drat", "a") as proof:
        proof.write("0\n")


def edit_formula(folder, manifest):
    (folder / "12x5.cnf").write_text("p cnf 1 2\n1 0\n-1 0\n")


def drop_box(folder, manifest):
    manifest["boxes"] = [entry for entry in manifest["boxes"] if entry["box"] != "16x4"]


def drop_file(folder, manifest):
    (folder / "16x4.drat").unlink()


def break_design(folder, manifest):
    manifest["workspace"]["outputs"] |= {
        "Y": manifest["workspace"]["outputs"]["~Y"],
        "~Y": manifest["workspace"]["outputs"]["Y"],
    }


def claim_more(folder, manifest):
    manifest["scope"] = "any size"


@pytest.mark.parametrize(
    ("tamper", "cause"),
    [
        (truncate, "does not prove"),
        (truncate_and_conclude, "does not prove"),
        (edit_formula, "is not the formula"),
        (drop_box, "no proof for 16x4"),
        (drop_file, "16x4.drat is missing"),
        (break_design, "should leave through"),
        (claim_more, "does not apply"),
    ],
)
def test_a_tampered_folder_is_rejected_even_with_fresh_hashes(xor_proof, tmp_path, tamper, cause):
    folder = shutil.copytree(xor_proof, tmp_path / "copy")
    manifest = json.loads((folder / "manifest.json").read_text())
    tamper(folder, manifest)
    for entry in manifest["boxes"]:
        for kind in ("cnf", "drat"):
            if (path := folder / f"{entry['box']}.{kind}").exists():
                entry[f"{kind}_sha256"] = digest(path.read_bytes())
    (folder / "manifest.json").write_text(json.dumps(manifest))
    assert cause in report("check-proof", folder, code=1)["message"]


@pytest.mark.parametrize("solver", ["cadical", "cadical300", "cpsat"])
def test_any_solver_leads_to_a_folder_that_rechecks(tmp_path, solver):
    report("perm", "specs/reverse3.toml", "--method", "smallest", "--solver", solver, "--proof", tmp_path)
    assert report("check-proof", tmp_path)["area"] == 35


def test_a_proof_never_goes_among_other_files(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    assert "holds other files" in refusal("gate", "specs/not.toml", "--proof", tmp_path)


@pytest.mark.parametrize(("size", "satisfiable"), [("13x5", True), ("12x5", False)])
def test_the_bare_cnf(size, satisfiable):
    formula = CNF(from_string=psynth("cnf", "specs/xor.toml", "--size", size).stdout)
    with Solver(bootstrap_with=formula.clauses) as solver:
        assert solver.solve() == satisfiable


EXTERNAL = """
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


def test_an_external_solver(tmp_path):
    (script := tmp_path / "my solver.py").write_text(EXTERNAL)
    command = f"{sys.executable} '{script}'"
    assert report("gate", "specs/not.toml", "--solver", command, "--proof", tmp_path / "p")["area"] == 27
    assert report("check-proof", tmp_path / "p")["claim"] == "optimal"
    script.write_text("print('hello')")
    assert "printed neither" in refusal("gate", "specs/not.toml", "--solver", command)
    script.write_text("print('s SATISFIABLE')")
    assert "do not satisfy" in refusal("gate", "specs/not.toml", "--solver", command)


def test_binary_drat_becomes_text():
    assert _as_text(b"d\x7f\x83\x80\x01\x00a\x82\x02\xff\x7f\x00a\x00") == b"d -63 -8193 0\n129 -8191 0\n0\n"


def test_no_folder_is_written_without_a_claim(tmp_path):
    result = prove(shipped("fanout2"), Options(max_size="12x5", proof=tmp_path / "p"))
    assert "no_proof" in result.details and not (tmp_path / "p").exists()
