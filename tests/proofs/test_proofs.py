import json
import random
import shutil
import sys
from collections import Counter

import pytest
from helpers import EXTERNAL_SOLVER, design, psynth, random_gate_spec, refusal, report, shipped, spec_of
from pysat.formula import CNF
from pysat.solvers import Solver

from psynth import Options, prove
from psynth.proofs.kinds import counting_for
from psynth.proofs.manifests import digest
from psynth.proofs.region import smallest_box
from psynth.solvers.drat import best_checker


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
    assert counting_for(shipped("half-adder")).obstruction() is None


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


@pytest.mark.slow
def test_the_any_size_argument_never_rules_out_what_the_solver_can_build():
    rng, tally = random.Random(1), Counter()
    for _ in range(400):
        spec = random_gate_spec(rng, sliders=[0])
        ruled_out = counting_for(spec).obstruction() is not None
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
    assert result["checker"] == best_checker().name


def truncate(folder, manifest):
    lines = (folder / "12x5.drat").read_bytes().splitlines(keepends=True)
    (folder / "12x5.drat").write_bytes(b"".join(lines[: len(lines) // 10]))


def truncate_and_conclude(folder, manifest):
    truncate(folder, manifest)
    with open(folder / "12x5.drat", "a") as proof:
        proof.write("0\n")


def delete_a_reason(folder, manifest):
    x = CNF(from_file=folder / "12x5.cnf").nv + 1
    (folder / "12x5.drat").write_text(f"{x} -1 0\nd {x} -1 0\n-{x} 0\n0\n")


def write_frat(folder, manifest):
    (folder / "12x5.drat").write_text("o 1 1 0\na 2 0\n")


def change_clock(folder, manifest):
    manifest["workspace"] |= {"clock": "ddlur", "sequences": ["d"]}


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
        (delete_a_reason, "does not prove"),
        (write_frat, "does not prove"),
        (change_clock, "the clock is ddlur"),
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


def test_an_external_solver(tmp_path):
    (script := tmp_path / "my solver.py").write_text(EXTERNAL_SOLVER)
    command = f"{sys.executable} '{script}'"
    assert report("gate", "specs/not.toml", "--solver", command, "--proof", tmp_path / "p")["area"] == 27
    assert report("check-proof", tmp_path / "p")["claim"] == "optimal"
    script.write_text("print('hello')")
    assert "printed neither" in refusal("gate", "specs/not.toml", "--solver", command)
    script.write_text("print('s SATISFIABLE')")
    assert "do not satisfy" in refusal("gate", "specs/not.toml", "--solver", command)


@pytest.mark.parametrize("written", ["None", "'0'", "'o 1 1 0'", "'UNSAT'"])
@pytest.mark.parametrize("command", [["gate"], ["prove", "--max-size", "12x5"]], ids=["gate", "prove"])
def test_a_solver_whose_proofs_do_not_check_still_leads_to_a_folder_that_does(tmp_path, command, written):
    last = "pass" if written == "None" else f"open(path, 'w').write({written})"
    (script := tmp_path / "solver.py").write_text(EXTERNAL_SOLVER[: EXTERNAL_SOLVER.index("open(path")] + last)
    name = "not" if command == ["gate"] else "xor"
    result = report(*command, f"specs/{name}.toml", "--solver", f"{sys.executable} {script}", "--proof", tmp_path / "p")
    assert "wrote no DRAT proof that checks" in result["notes"][0]
    assert report("check-proof", result["proof"])["claim"] == result["status"]


@pytest.mark.parametrize("program", ["cryptominisat5", "minisat", "picosat", "cadical"])
def test_the_solvers_that_people_have(tmp_path, program):
    if not (path := shutil.which(program)):
        pytest.skip(f"{program} is not installed")
    result = report("gate", "specs/not.toml", "--solver", path, "--proof", tmp_path)
    assert (result["area"], "notes" in result) == (27, program != "cadical")
    assert report("check-proof", tmp_path)["claim"] == "optimal"


def put_on_path(monkeypatch, folder, **scripts):
    for name, body in scripts.items():
        (program := folder / name.replace("_t", "-t")).write_text(f"#!/bin/sh\n{body}\n")
        program.chmod(0o755)
    monkeypatch.setenv("PATH", str(folder))


ACCEPTS = "echo 's VERIFIED'"


@pytest.mark.parametrize(
    ("scripts", "status", "words"),
    [
        ({"drat_trim": "kill -SEGV $$"}, "unknown", "drat-trim stopped with no verdict"),
        ({"drat_trim": "echo 's TIMEOUT'"}, "unknown", "s TIMEOUT"),
        ({"drat_trim": "echo 's NOT VERIFIED'; exit 1"}, "failed", "does not prove"),
        ({"drat_trim": ACCEPTS, "cake_lpr": "echo 's VERIFIED UNSAT'"}, "ok", "checked with cake_lpr"),
        ({"drat_trim": ACCEPTS, "cake_lpr": "echo 'c Checking failed at line: 1' >&2"}, "failed", "does not prove"),
        ({"drat_trim": ACCEPTS, "cake_lpr": "echo 'heap space exhausted.' >&2; exit 1"}, "unknown", "heap space"),
        ({"cake_lpr": "exit 1"}, "ok", "checked with dratify"),
    ],
)
def test_only_a_checkers_verdict_passes_or_fails_a_folder(xor_proof, tmp_path, monkeypatch, scripts, status, words):
    put_on_path(monkeypatch, tmp_path, **scripts)
    result = report("check-proof", xor_proof, code={"ok": 0, "failed": 1, "unknown": 3}[status])
    assert result["status"] == status and words in result["message"]


def test_a_check_that_runs_out_of_time_is_unknown(xor_proof):
    assert "ran out of time" in report("check-proof", xor_proof, "--time-limit", 0, code=3)["message"]


def test_no_folder_is_written_without_a_claim(tmp_path):
    result = prove(shipped("fanout2"), Options(max_size="12x5", proof=tmp_path / "p"))
    assert "no_proof" in result.details and not (tmp_path / "p").exists()
