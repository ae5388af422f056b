"""--auto, --expr, and the wider choices."""

import random
from dataclasses import replace

import pytest
import reference
from helpers import RECORDS, refusal, report, shipped, spec_of

from psynth import InputError, Options, check_proof, load_workspace, parse_expressions, parse_spec, search, verify
from psynth.formats.boards.workspace_json import from_document
from psynth.model.geometry import Box
from psynth.model.workspace import rectangle
from psynth.synth.choosing import auto
from psynth.synth.policy.choices import Found, Tier

AUTO = Options(auto=True, time_limit=600)
FANOUT = ["--expr", "Y = A", "--expr", "Z = A", "--time-limit", 600]


def test_expressions_are_a_spec():
    spec = parse_expressions("S = B ^ A", "C=A&B[0]")
    assert spec == spec_of(inputs=["B", "A", "B[0]"], outputs={"S": "B ^ A", "C": "A & B[0]"})
    assert report("compile", "--expr", "Y = A ^ B ^ C", "--time-limit", 0)["status"] == "ok"


@pytest.mark.slow
def test_the_cheapest_keys_are_chosen_stated_and_proven(tmp_path):
    result = report("gate", *FANOUT, "--proof", tmp_path, "-o", tmp_path / "gate.json")
    assert (result["status"], result["area"]) == ("optimal", 60) and "1 cycle, 1 slider" in result["assumes"]
    assert (result["workspace"]["spec"]["sliders"], result["workspace"]["spec"]["cycles"]) == (1, 1)
    (cheaper,) = result["ruled_out"]
    assert (cheaper["sliders"], cheaper["cycles"], cheaper["scope"]) == (0, 1, "any size")
    assert check_proof(tmp_path).details["claim"] == "optimal" and check_proof(cheaper["proof"]).scope == "any size"
    assert report("verify", tmp_path / "gate.json")["notes"] == []


@pytest.mark.slow
def test_a_table_implies_auto_and_a_spec_does_not(tmp_path):
    (table := tmp_path / "t.csv").write_text("A,,Y,Z\n0,,0,0\n1,,1,1")
    assert report("gate", table, "--time-limit", 600)["area"] == 60
    assert report("gate", table, "--no-auto", code=1)["next"] == f"psynth gate {table} --auto"
    assert "next" not in report("gate", "specs/fanout-1x1.toml", code=1)


def test_stated_keys_are_not_chosen():
    result = search(spec_of(inputs=["A"], outputs={"Y": "~A"}, cycles=2), AUTO)
    assert (result.status, result.workspace.cycles, result.details["ruled_out"]) == ("optimal", 2, [])
    assert search(shipped("fanout-1x1"), AUTO).scope == "any size"


@pytest.mark.slow
def test_bounds_rule_choices_out_only_within_themselves():
    result = search(parse_expressions("Y = A & B"), Options(max_size="9x3", time_limit=600))
    assert (result.status, result.scope) == ("impossible", "9x3") and "sliders 0 or 1 or 2" in result.details["assumes"]
    assert {choice["scope"] for choice in result.details["ruled_out"]} == {"9x3"}


def test_with_no_time_to_search_there_is_still_a_verified_gate():
    rng = random.Random(1)
    table = "A B C D | Y\n" + "\n".join(f"{row:04b} | {rng.getrandbits(1)}" for row in range(16))
    spec = spec_of(inputs=list("ABCD"), outputs=["Y"], table=table)
    result = search(spec, Options(auto=True, time_limit=0))
    assert result.status == "feasible" and result.details["undecided"][0] == {"sliders": 0, "cycles": 1}
    assert verify(result.workspace, spec).status == "ok"
    assert reference.obeys(result.workspace, parse_spec(result.workspace.spec))


def test_with_state_the_last_resort_is_a_circuit():
    toggle = spec_of(inputs=["T"], state=["Q"], outputs={"Y": "Q"}, next={"Q": "Q ^ T"})
    result = search(toggle, Options(auto=True, time_limit=0))
    assert "loops" in result.message and verify(result.workspace).status == "ok"


@pytest.mark.slow
def test_the_best_clock_is_chosen():
    usual, chosen = (
        report("gate", "--expr", "Y = A & B", "--time-limit", 600, *flags) for flags in ([], ["--clocks-up-to", 3])
    )
    assert usual["area"] == 60 and chosen["status"] == "optimal" and len(chosen["workspace"]["clock"]) <= 3
    assert f"clock {chosen['workspace']['clock']}," in chosen["assumes"]


@pytest.mark.parametrize("size", [(3, 1), (2, 2)])
def test_sliders_of_other_shapes(size):
    result = search(spec_of(**shipped("fanout2").document, slider_size=size), Options(time_limit=600))
    assert result.status == "optimal" and result.workspace.residents[0].shape == rectangle(*size)
    assert "1 {}x{} slider".format(*size) in result.details["assumes"] and verify(result.workspace).status == "ok"


@pytest.mark.slow
def test_the_best_shape_is_chosen():
    areas = [
        search(spec_of(**shipped("fanout2").document, slider_size=size), Options(time_limit=600)).lower_bound
        for size in ("3x1", "2x1")
    ]
    assert report("gate", *FANOUT, "--slider-sizes", "3x1,2x1")["area"] == min(areas) < max(areas)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "either a file or --expr"),
        (["specs/xor.toml", "--expr", "Y = A"], "either a file or --expr"),
        (["--expr", "A ^ B", "--expr", "Z = A"], "name each output once"),
        (["--expr", "Y = A", "--expr", "Y = B"], "name each output once"),
        (["--expr", "Y = A", "--expr", "Z = Y"], "both an output and an input"),
        (["--expr", "Y = A % B"], "'%' at character 3"),
        (["--expr", "Y = A", "--slider-sizes", "1x1"], "larger than a particle"),
        (["--expr", "Y = A", "--clocks-up-to", "99"], "limits are 1 to 8"),
        (["--expr", "Y = A", "--clocks-up-to", "3", "--no-auto"], "leave out --no-auto"),
    ],
)
def test_bad_flags(flags, cause):
    assert cause in refusal("gate", *flags)


def test_a_permutation_has_nothing_to_choose():
    with pytest.raises(InputError, match="nothing to choose"):
        search(shipped("reverse3"), AUTO)


def until_design(spec, is_enough, **options):
    def stop(design):
        if is_enough(design):
            raise KeyboardInterrupt

    return search(spec, Options(time_limit=600, on_design=stop, **options))


@pytest.mark.slow
def test_the_compilers_design_starts_the_search_and_stays_as_an_alternative():
    xor3 = parse_expressions("A ^ B ^ C")
    small = until_design(xor3, lambda design: design.area <= 152, prefer="area")
    assert small.workspace.area <= 152 and small.workspace.cycles > 1
    quick = until_design(xor3, lambda design: design.cycles == 1)
    (other, *_) = quick.details["alternatives"]
    assert quick.workspace.cycles == 1 < other["cycles"] and other["sliders"] == 0
    assert verify(from_document(other["workspace"])).status == "ok"


def test_an_alternative_is_one_that_nothing_beats():
    board = load_workspace(RECORDS / "not.json")
    costs = [(1, 1, 20), (1, 2, 20), (1, 2, 15), (2, 0, 30), (2, 1, 10), (2, 1, 10), (3, 1, 12)]
    found = [Found(Tier(cycles, sliders), replace(board, box=Box(width, 3))) for cycles, sliders, width in costs]
    listed = [(each["cycles"], each["sliders"], each["area"]) for each in auto._alternatives(found)]
    assert listed == [(1, 2, 45), (2, 0, 90), (2, 1, 30)]


def test_a_settled_search_has_no_alternatives_and_a_preference_is_checked():
    assert search(parse_expressions("A & B")).details["alternatives"] == []
    with pytest.raises(InputError, match="--prefer"):
        search(parse_expressions("A & B"), Options(prefer="speed"))
