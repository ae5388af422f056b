"""The physical trial."""

from contextlib import closing
from dataclasses import replace

import pytest
from helpers import board, outside_data, record

from psynth import identify, parse_spec
from psynth.kits.cases import cases_of
from psynth.kits.physics import Errors, Fault, Rig, trial
from psynth.kits.shapes import layers_of
from psynth.kits.sizes import OWN, TABLES
from psynth.kits.trials import Bench, Outcome, Tally
from psynth.workers.pool import LocalPool

LOOSE, AUTHORS, EXACT = OWN["loose"], TABLES["authors"], Errors(0, 0, 0)


def set_up(workspace, sizes=LOOSE, **keys):
    cases = cases_of(workspace, workspace.spec and parse_spec(workspace.spec))
    return Rig(workspace.box, layers_of(workspace, cases.shapes, sizes), sizes, **keys), cases


def lane(length=8):
    return replace(board(f"{'#' * (length + 2)}\n#@{'.' * (length - 1)}#\n{'#' * (length + 2)}"), sequences=("r",))


@pytest.mark.parametrize(("tilt", "slides"), [(12, False), (14, True)])
def test_a_piece_begins_to_slide_at_twelve_and_a_half_degrees(tilt, slides):
    rig, cases = set_up(lane(4), replace(LOOSE, tilt=tilt), errors=EXACT)
    fault = trial(rig, cases.traces[0], 0)
    assert fault == (
        None if slides else Fault(1, 0, "the particle from (1, 1) stops at (1.0, 1.0), and should be at (4, 1)")
    )


def test_a_slide_takes_as_long_as_newton_says():
    rig, cases = set_up(lane(30), errors=EXACT)
    places = []
    trial(rig, cases.traces[0], 0, lambda move, poses: places.append(poses[0][1]))
    pull = 9810 * 0.5**0.5 * (1 - 0.2217)
    assert places[9] - 20 == pytest.approx(pull * 0.3**2 / 2, rel=0.01)


def test_errors_are_felt_and_a_seed_repeats_its_trial():
    rig, cases = set_up(lane(), errors=Errors(size=1))
    faults = [trial(rig, cases.traces[0], seed) for seed in range(12)]
    assert None in faults and any(faults) and faults == [trial(rig, cases.traces[0], seed) for seed in range(12)]


def test_four_pegs_keep_a_slider_from_swinging_where_one_does_not():
    overhang = replace(board("######\n#..@.#\n#.[].#\n#.#..#\n######"), sequences=("d",))

    def swing(sizes):
        (rig, cases), angles = set_up(overhang, sizes, errors=EXACT), []
        trial(rig, cases.traces[0], 0, lambda move, poses: angles.append(max(abs(pose[3]) for pose in poses)))
        return angles[-1]

    assert swing(LOOSE) < 0.08 < swing(replace(LOOSE, spread=0))


def test_the_cases_are_every_row_count_or_transition():
    for name, count, shapes in (("half-adder", 4, [2, 1]), ("counter-binary", 8, [3, 3]), ("1-toggle", 2, [1, 1])):
        rig, cases = set_up(record(name))
        assert len(cases.traces) == count and list(cases.shapes.values()) == shapes
        assert sum(trial(rig, trace, 1) is None for trace in cases.traces) > count / 2


def test_a_board_with_no_ring_gets_a_rim():
    rig, cases = set_up(replace(board("@..\n...\n.#."), sequences=("rdl",)))
    assert trial(rig, cases.traces[0], 0) is None


def test_wilsons_interval():
    def tally(passed):
        return Tally([Outcome(0, n, None if n < passed else Fault(1, 0, "")) for n in range(100)])

    assert [tally(passed).interval for passed in (0, 50, 95, 100)] == [
        (0, 0.037),
        (0.404, 0.596),
        (0.888, 0.978),
        (0.963, 1),
    ]


@pytest.fixture
def bench():
    with closing(LocalPool(2)) as pool:
        yield lambda cases: Bench(pool, cases, 0, lambda *progress: None)


def test_the_sizes_that_work_are_chosen(bench):
    rig, cases = set_up(lane())
    assert bench(cases).chosen({"flat": rig._replace(sizes=replace(LOOSE, tilt=5)), "steep": rig}) == "steep"


def test_one_case_that_always_fails_is_not_hidden_among_many(bench):
    rig, cases = set_up(lane(3))
    wrong = replace(cases.traces[0], frames=[cases.traces[0].frames[0]] * 2)
    verdict = bench(cases._replace(traces=[wrong, *cases.traces * 39])).verdict(rig, 20)
    assert str(verdict.tally) == "39 of 40" and verdict.has_weak_case and not verdict.passes


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fanout2", "xor", "universal"])
def test_the_authors_gates_pass_on_their_table_at_either_time_step(name, bench):
    rig, cases = set_up(identify(outside_data(f"authors/{name}.json")).workspace, AUTHORS)
    assert bench(cases).verdict(rig, 100).passes
