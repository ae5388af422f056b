import random
import re
from dataclasses import replace
from functools import cache
from math import inf

import pytest
import reference
from helpers import board, outside_data, refusal, report
from PIL import Image

from psynth import draw, factory, load_workspace, parse_spec, verify
from psynth.factories.laying import laid_out
from psynth.factories.orders import Stencil
from psynth.factories.tuning import finished, random_line, varied
from psynth.model.geometry import STEPS, connected_parts, drawn
from psynth.model.workspace import Piece

# Whichever of its two tips comes last has to pass the other.
KNOTTED = "#####/#...#/#..##/#.#../###.."


def random_shape(rng, tiles):
    cells = {(0, 0)}
    while len(cells) < tiles:
        (x, y), (dx, dy) = rng.choice(sorted(cells)), rng.choice(sorted(STEPS.values()))
        cells.add((x + dx, y + dy))
    return Piece.of_cells(cells).shape


def tiles_left_by_cycle(workspace):
    """By the reference simulator."""
    bodies = reference.bodies_of(workspace)
    counts = [len(bodies)]
    while bodies and len(counts) < 60:
        for move in workspace.clock:
            bodies = reference.sticky_move(workspace, bodies, move)
        counts.append(sum(map(len, bodies)))
    return counts


@pytest.mark.parametrize(("shape", "copies"), [("#", 1), ("#", 5), ("##", 2), ("#/#/#/#", 3), ("###/#.#/##.", 2)])
def test_a_factory_makes_its_copies_in_the_reference_simulator_too(shape, copies):
    result, tiles = factory(shape, copies, time_limit=0), shape.count("#")
    design = result.workspace
    assert (
        result.status == "feasible" and result.lower_bound <= design.area and design.spec["shape"] == shape.split("/")
    )
    assert tiles_left_by_cycle(design)[-copies - 1 :] == list(range(tiles * copies, -1, -tiles))


@pytest.mark.slow
def test_every_line_that_is_laid_out_passes_the_verifier():
    rng, found = random.Random(1), 0
    for _ in range(25):
        spec = parse_spec(
            {
                "kind": "factory",
                "shape": drawn(random_shape(rng, rng.randint(2, 7))),
                "copies": rng.choice([1, 2, 7, 30]),
            }
        )
        if first := finished(replace(random_line(spec, rng), choices=1), inf):
            for design in filter(None, (first.design, laid_out(varied(first.line, rng), inf)[0])):
                assert verify(design, spec).status == "ok"
                found += 1
    assert found > 12


@pytest.mark.slow
def test_the_search_shrinks_its_first_design():
    seen = []
    first, best = (
        factory("####", 12, time_limit=limit, progress=lambda box, _: seen.append(box)) for limit in (0, 600)
    )
    assert best.workspace.area < first.workspace.area and best.workspace.area <= 440 and seen


@cache
def has_order_by_reference(cells):
    def can_come(x, y, dx, dy):
        lane = [(x - dx * n, y - dy * n) for n in range(1, 12)]
        beside = {(a + i, b + j) for a, b in lane for i, j in STEPS.values()} - {(x, y)}
        return cells.isdisjoint(lane) and not any((a + b - x - y) % 2 for a, b in beside & cells)

    return len(cells) == 1 or any(
        any(can_come(*cell, *step) for step in STEPS.values())
        and len(connected_parts(rest := cells - {cell})) == 1
        and has_order_by_reference(rest)
        for cell in sorted(cells)
    )


def test_orders_are_found_and_ruled_out_exactly():
    rng, verdicts = random.Random(2), []
    knotted = parse_spec({"kind": "factory", "shape": KNOTTED, "copies": 1}).shape
    changed = (
        set(knotted) ^ {(rng.randrange(6), rng.randrange(6)) for _ in range(rng.randint(1, 2))} for _ in range(80)
    )
    for shape in [random_shape(rng, 12) for _ in range(30)] + [
        Piece.of_cells(c).shape for c in changed if len(connected_parts(c)) == 1
    ]:
        stencil = Stencil(shape)
        verdicts.append(stencil.has_order(stencil.whole))
        assert verdicts[-1] == has_order_by_reference(frozenset(shape))
        assert not (verdicts[-1] and stencil.knot(stencil.whole))
    assert 5 < sum(verdicts) < len(verdicts) - 5


def test_a_shape_with_no_order_is_impossible_one_tile_at_a_time():
    result = report("factory", KNOTTED, "--copies", 2, code=1)
    assert (result["status"], result["scope"]) == ("impossible", "one tile at a time") and result["knot"]


@pytest.mark.slow
def test_sub_assemblies_make_what_single_tiles_cannot():
    assert "add --join" in factory(KNOTTED, 2).message
    found = []

    def stop_at_the_first(box, _):
        found.append(box)
        if box:
            raise KeyboardInterrupt

    design = factory(KNOTTED, 2, join=True, time_limit=600, progress=stop_at_the_first).workspace
    assert design.box == found[-1] and tiles_left_by_cycle(design)[-3:] == [30, 15, 0]


@pytest.mark.parametrize(
    ("name", "shape"),
    [("row4", "####"), ("col4", "#/#/#/#"), ("ring8", "###/#.#/###"), ("hash16", ".#.#./#####/.#.#./#####/.#.#.")],
)
def test_the_published_factories_make_their_copies(name, shape):
    result = report("verify", outside_data(f"factories/{name}.csv"))
    assert (result["copies"], result["shape"]) == (12, shape.split("/"))


def test_the_verifier_names_each_fault():
    good = factory("##/#.", 3, time_limit=0).workspace
    first = good.pieces[0]
    blue = next(tile for tile in good.pieces if tile.species != first.species)
    tube = board('#####\n#r.r.\n#####\nclock: r\nspecies: {"r": "red"}')
    faults = {
        "not the shape": replace(good, spec=good.spec | {"shape": ["##", ".#"]}),
        "makes 3 copies": replace(good, spec=good.spec | {"copies": 4}),
        "one opening": good.with_obstacles(good.obstacles | set(good.exit)),
        "1x1 tiles": replace(good, pieces=(Piece(first.x, first.y), *good.pieces[1:])),
        "starts beside": replace(good, pieces=(blue.at(first.x, first.y), *good.pieces[1:])),
        "stay for ever": replace(good, clock=good.clock[0]),
        "in cycle 1, and the next in cycle 1": tube,
    }
    for cause, design in faults.items():
        assert (result := verify(design)).status == "failed" and cause in result.message


def test_shapes_come_as_files_images_and_specs(tmp_path):
    (text := tmp_path / "shape.txt").write_text("; a corner\n\n  ##\n  #\n")
    (spaced := tmp_path / "spaced.txt").write_text(" # #\n # .\n")
    (spec := tmp_path / "shape.toml").write_text('kind = "factory"\nshape = "##/#."\ncopies = 9')
    pixels = Image.frombytes("L", (4, 3), bytes([255] * 5 + [0, 0, 255, 255, 0, 255, 255]))
    pixels.save(image := tmp_path / "shape.png")
    pixels.resize((80, 60), Image.Resampling.NEAREST).save(enlarged := tmp_path / "enlarged.png")
    for path in (text, spaced, spec, image, enlarged):
        report("factory", path, "--copies", 2, "--time-limit", 0, "-o", saved := tmp_path / "factory.json")
        assert load_workspace(saved).spec["shape"] == ["##", "#."] and report("verify", saved)["copies"] == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["../..", "--copies", 1], "is empty"),
        (["#./.#", "--copies", 1], "in 2 pieces"),
        (["#" * 200, "--copies", 1], "the limit is"),
        (["##", "--copies", 0], "the limits are 1 to"),
        (["#" * 100, "--copies", 1000], "100,000 tiles"),
        (["##"], "number of copies"),
        (["specs/xor.toml", "--copies", 1], "factory takes a shape"),
        (["absent.txt", "--copies", 1], "cannot be read"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_shapes_get_one_message(arguments, cause):
    assert cause in refusal("factory", *arguments)


def test_the_stages_show_the_part_growing(tmp_path):
    draw(factory("###/.#.", 2, time_limit=0).workspace, path := tmp_path / "stages.svg", view="stages")
    sizes = list(map(int, re.findall(r": (\d+) tiles", path.read_text())))
    assert len(sizes) > 1 and sizes == sorted(sizes) and sizes[-1] == 4
    assert "no glues" in refusal("render", "records/xor.json", "--stages", "-o", path)
