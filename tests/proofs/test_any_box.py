"""Claims that rest on the formula with no box, and their folders."""

import json
import shutil

import pytest
from helpers import psynth, report, shipped, spec_of

from psynth import Options, check_proof, prove, search
from psynth.model.geometry import ANY, Box
from psynth.proofs.ledger import Ledger
from psynth.proofs.manifests import digest
from psynth.proofs.region import Region
from psynth.synth.methods.logging_proofs import BoxlessProofs, BoxProofs
from psynth.synth.policy import one_spec
from psynth.synth.policy.portfolio import Policy, Share
from psynth.synth.state.saved import SavedSearch

TOGGLE = 'inputs = ["T"]\nstate = ["Q"]\nsliders = 1\n[outputs]\nY = "Q"\n[next]\nQ = "Q ^ T"\n'
ROWS = ["Q=0 T=1", "Q=1 T=1"]


@pytest.fixture(scope="module")
def toggle(tmp_path_factory):
    (path := tmp_path_factory.mktemp("toggle") / "my toggle.toml").write_text(TOGGLE)
    return path, report("prove", path, "--proof", path.with_name("proof"), "--time-limit", 600)


def test_the_verdict_names_the_rows_the_least_change_and_the_command(toggle):
    path, result = toggle
    assert (result["status"], result["scope"], result["rows"]) == ("impossible", "any box", ROWS)
    assert "clock dlur, 1 cycle, 1 slider" in result["assumes"] and result["would_work"] == {"sliders": 2}
    assert result["next"] == f"psynth gate '{path}' --auto" and "cycles = 1 is only a default" in result["message"]


def test_the_folder_rechecks(toggle):
    result = report("check-proof", toggle[1]["proof"])
    assert (result["claim"], result["scope"]) == ("impossible", "any box") and ROWS[1] in result["message"]


def add_a_false_lemma(folder, manifest):
    header, *clauses = (folder / "anyxany.cnf").read_text().splitlines()
    *words, count = header.split()
    (folder / "anyxany.cnf").write_text("\n".join([" ".join([*words, str(int(count) + 1)]), *clauses, "-1 0\n"]))


def weaken_a_lemma(folder, manifest):
    *clauses, last = (folder / "anyxany.cnf").read_text().splitlines()
    (folder / "anyxany.cnf").write_text("\n".join([*clauses, last.split(maxsplit=1)[1] + "\n"]))


def drop_a_row(folder, manifest):
    manifest["boxes"][0]["rows"].pop()


def invent_a_row(folder, manifest):
    manifest["boxes"][0]["rows"].append("Q=2 T=1")


def allow_two_cycles(folder, manifest):
    manifest["spec"]["cycles"] = 2


def empty_the_proof(folder, manifest):
    (folder / "anyxany.drat").write_text("0\n")


def drop_the_formula(folder, manifest):
    manifest["boxes"] = []


@pytest.mark.parametrize(
    "tamper",
    [add_a_false_lemma, weaken_a_lemma, drop_a_row, invent_a_row, allow_two_cycles, empty_the_proof, drop_the_formula],
)
def test_a_tampered_folder_is_rejected_even_with_fresh_hashes(toggle, tmp_path, tamper):
    folder = shutil.copytree(toggle[1]["proof"], tmp_path / "copy")
    manifest = json.loads((folder / "manifest.json").read_text())
    tamper(folder, manifest)
    for entry in manifest["boxes"]:
        entry |= {f"{kind}_sha256": digest((folder / f"anyxany.{kind}").read_bytes()) for kind in ("cnf", "drat")}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    assert check_proof(folder).status == "failed"


@pytest.mark.slow
def test_with_a_bound_the_scope_stays_that_box(toggle, tmp_path):
    result = report("prove", toggle[0], "--max-size", "40x30", "--proof", tmp_path, "--time-limit", 600)
    assert result["scope"] == report("check-proof", tmp_path)["scope"] == "40x30" and "would_work" not in result


@pytest.mark.slow
def test_gate_gives_the_verdict_too_and_a_saved_search_keeps_it(toggle, tmp_path):
    for seconds in (600, 0):
        assert (
            report("gate", toggle[0], "--save", tmp_path / "saved", "--time-limit", seconds, code=1)["scope"]
            == "any box"
        )


@pytest.mark.slow
def test_a_sweep_needs_no_bound(toggle):
    result = report("prove", toggle[0], "--cycles-up-to", 2, "--time-limit", 600, code=1)
    assert [(case["status"], case.get("scope")) for case in result["sweep"]] == [
        ("impossible", "any box"),
        ("feasible", None),
    ]


def test_naming_a_solver_keeps_the_search_to_boxes(toggle):
    assert "impossible" not in psynth("prove", toggle[0], "--solver", "glucose", "--time-limit", 1).stdout


@pytest.mark.slow
@pytest.mark.parametrize("expression", ["A ^ B ^ C", "A & B ^ C"])
def test_two_classes_of_three_inputs_need_more_than_particles_and_one_cycle(tmp_path, expression):
    result = prove(spec_of(inputs=list("ABC"), outputs={"Y": expression}), Options(proof=tmp_path, time_limit=600))
    assert result.scope == check_proof(tmp_path).scope == "any box" and result.details["would_work"]


def test_a_strip_settles_every_box_that_is_no_higher():
    ledger = Ledger(shipped("xor"), Region.of(shipped("xor")))
    ledger.add_empty(Box(ANY, 4), "z3")
    assert ledger.is_empty(Box(999, 3)) and not ledger.is_empty(Box(9, 5)) and ledger.lower_bound() == 45


def test_a_strips_proof_serves_for_a_minimum(tmp_path, monkeypatch):
    """XOR has no gate of height 3 at any width. With its low box kept from the SAT solver, that is what is proven."""
    saved = SavedSearch(tmp_path / "saved", Ledger(shipped("xor"), Region.of(shipped("xor"))))
    saved.add_empty(Box(ANY, 3), "", "z3")
    jobs = BoxProofs.jobs
    monkeypatch.setattr(BoxProofs, "jobs", lambda *given: [job for job in jobs(*given) if job.task.box.height > 3])
    monkeypatch.setattr(one_spec, "PROOFS", Policy([Share(BoxProofs), Share(BoxlessProofs)]))
    assert (
        search(shipped("xor"), Options(save=tmp_path / "saved", proof=tmp_path / "p", time_limit=600)).status
        == "optimal"
    )
    manifest = json.loads((tmp_path / "p" / "manifest.json").read_text())
    assert "anyx3" in [entry["box"] for entry in manifest["boxes"]]
    assert check_proof(tmp_path / "p").details["claim"] == "optimal"
