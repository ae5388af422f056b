import json
import re
import zlib

import pytest
from helpers import refusal, report, shipped, spec_of, start, wait_until

from psynth import Options, search
from psynth.model.geometry import Box
from psynth.model.trust import word_of
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import Region
from psynth.solvers import dense
from psynth.synth.state.saved import SavedSearch, meaning_of


def records(path):
    return [json.loads(line[9:]) for line in path.read_text().split("\n")[1:-1]] if path.exists() else []


@pytest.mark.slow
def test_a_search_killed_outright_resumes_without_solving_a_settled_box_again(tmp_path, started):
    path = tmp_path / "search"
    process = start("gate", "specs/half-adder.toml", "--save", path, "--time-limit", 600)
    wait_until(lambda: any("design" in record for record in records(path)))
    process.kill()
    process.communicate()
    settled = [Box(*map(int, r["empty"].split("x"))) for r in records(path) if r.get("cube") == ""]
    result = search(shipped("half-adder"), Options(save=path, time_limit=600))
    assert (result.status, result.workspace.area) == ("optimal", 98)
    assert settled and started and not any(box.fits_in(empty) for box, _ in started for empty in settled)
    started.clear()
    assert search(shipped("half-adder"), Options(save=path)).status == "optimal" and not started


def test_settled_cubes_are_not_solved_again(tmp_path, started):
    spec, path = shipped("xor"), tmp_path / "search"
    saved = SavedSearch(path, Ledger(spec, Region.of(spec)))
    saved.add_empty(Box(12, 5), "0", "glucose42"), saved.add_empty(Box(12, 5), "11", "cadical195")
    assert search(spec, Options(save=path, size="12x5")).status == "impossible"
    assert started == [(Box(12, 5), "10")]


def test_the_key_is_the_specs_meaning():
    by_table = spec_of(
        name="other", inputs=["A", "B"], outputs=["Y"], table="B A|Y\n1 1|0\n0 0|0\n0 1|1\n1 0|1", max_size="20x9"
    )
    assert meaning_of(by_table) == meaning_of(shipped("xor")) != meaning_of(shipped("and"))
    assert meaning_of(spec_of(**shipped("xor").document, clock="dldr")) != meaning_of(shipped("xor"))


@pytest.mark.slow
def test_runs_may_share_a_file(tmp_path):
    path = tmp_path / "search"
    runs = [start("gate", f"specs/{name}.toml", "--save", path, "--json") for name in ("xor", "xor", "latch")]
    assert [json.loads(run.communicate()[0])["area"] for run in runs] == [65, 65, 60]
    assert report("gate", "specs/latch.toml", "--save", path, "--time-limit", 0)["status"] == "optimal"


@pytest.fixture
def saved_xor(tmp_path):
    report("gate", "specs/xor.toml", "--save", path := tmp_path / "search")
    return path


def rewrite(path, change):
    bodies = [json.dumps(change(record)) for record in records(path)]
    header = path.read_text().split("\n")[0]
    path.write_text("\n".join([header, *(f"{zlib.crc32(body.encode()):08x} {body}" for body in bodies), ""]))


def test_damage_is_reported_and_the_file_is_left_alone(saved_xor, tmp_path):
    # Which boxes a search settles depends on when it finds its design, so any one of them is changed.
    damaged, changes = re.subn(r'"empty": "', '"empty": "1', saved_xor.read_text(), count=1)
    assert changes == 1
    saved_xor.write_text(damaged)
    assert "is damaged (its checksum is wrong)" in refusal("gate", "specs/xor.toml", "--save", saved_xor)
    assert saved_xor.read_text() == damaged
    (notes := tmp_path / "notes.txt").write_text("mine")
    assert "is not a saved search" in refusal("gate", "specs/xor.toml", "--save", notes) and notes.read_text() == "mine"


def test_a_stored_design_is_verified_again(saved_xor):
    rewrite(saved_xor, lambda r: r | {"design": r["design"] | {"clock": "drul"}} if "design" in r else r)
    assert "is damaged (row" in refusal("gate", "specs/xor.toml", "--save", saved_xor)


def test_another_encodings_boxes_are_not_trusted_but_its_design_is_kept(saved_xor):
    rewrite(saved_xor, lambda r: r | {"encoding": 0} if "encoding" in r else r)
    result = report("gate", "specs/xor.toml", "--save", saved_xor, "--time-limit", 0)
    assert (result["status"], result["area"], result["lower_bound"]) == ("feasible", 65, 27)


def test_a_line_cut_short_by_a_crash_is_dropped(saved_xor):
    saved_xor.write_bytes(saved_xor.read_bytes()[:-9])
    for _ in range(2):
        assert report("gate", "specs/xor.toml", "--save", saved_xor)["status"] == "optimal"


def test_a_claim_names_each_solver_and_the_dense_ones_facts_have_a_version_of_their_own(tmp_path, monkeypatch):
    def loaded():
        SavedSearch(path, ledger := Ledger(spec, region))
        return ledger

    spec, path = shipped("xor"), tmp_path / "facts.search"
    region = Region(Box(9, 3), Box(20, 20), True)
    saved = SavedSearch(path, Ledger(spec, region))
    saved.add_empty(Box(12, 5), "", "dense")
    saved.add_empty(Box(16, 4), "", "cadical")
    assert (
        word_of(loaded().solvers_for([Box(12, 5), Box(16, 4)]))
        == "the word of cadical and of psynth's own dense solver"
    )
    monkeypatch.setattr(dense, "VERSION", dense.VERSION + 1)
    assert loaded().is_empty(Box(16, 4)) and not loaded().is_empty(Box(12, 5))
