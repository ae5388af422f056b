import random
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import pytest
from helpers import board, outside_data, refusal, report
from PIL import Image
from reference import STEP

from psynth import gather, verify
from psynth.model.geometry import Box, connected_parts
from psynth.model.workspace import Piece, Rules, Workspace
from psynth.planning.gathering.chasing import chased
from psynth.planning.gathering.maps import Map
from psynth.planning.gathering.search import _Search
from psynth.planning.gathering.shortcuts import shortcut
from psynth.planning.limits import Limits
from psynth.sim.running import pieces_after
from psynth.sim.swarms import cells_within


def fewest_by_reference(workspace, swarm, target, step, radius=0):
    def moved(cell, move):
        ahead = cell[0] + STEP[move][0], cell[1] + STEP[move][1]
        if ahead in workspace.obstacles or not workspace.box.holds(ahead):
            return cell
        return ahead if step else moved(ahead, move)

    region = {target}
    for _ in range(radius):
        beside = {(x + dx, y + dy) for x, y in region for dx, dy in STEP.values()}
        region |= set(filter(workspace.box.holds, beside)) - workspace.obstacles
    frontier = {frozenset(swarm)}
    seen, depth = set(frontier), 0
    while frontier:
        if any(len(cells) == 1 if target is None else cells <= region for cells in frontier):
            return depth
        frontier = {frozenset(moved(cell, move) for cell in cells) for cells in frontier for move in STEP} - seen
        seen, depth = seen | frontier, depth + 1
    return None


def small_map(rng):
    box = Box(rng.randint(2, 5), rng.randint(2, 4))
    workspace = Workspace(box, frozenset(cell for cell in box.cells() if rng.random() < 0.2 and cell != (0, 0)))
    return workspace, sorted(set(box.cells()) - workspace.obstacles)


@pytest.mark.parametrize("cells_as_bits", [0, 126])
def test_answers_equal_those_of_plain_breadth_first_search(monkeypatch, cells_as_bits):
    for name in ("_MOST_CELLS_AS_BITS", "_MOST_CELLS_FOR_TRIPLES"):
        monkeypatch.setattr(f"psynth.planning.gathering.maps.{name}", cells_as_bits)
    rng, tally = random.Random(cells_as_bits), Counter()
    for _ in range(100):
        workspace, free = small_map(rng)
        swarm = free if cells_as_bits and rng.random() < 0.6 else rng.sample(free, rng.randint(1, min(6, len(free))))
        target, step = rng.choice([None, None, rng.choice(free)]), rng.random() < 0.6
        result = gather(workspace, target=target, particles=swarm, step=step, time_limit=600, jobs=rng.randint(1, 2))
        fewest = fewest_by_reference(workspace, swarm, target, step)
        if fewest is None:
            assert result.status == "impossible"
            assert fewest_by_reference(workspace, map(tuple, result.details.get("apart", swarm)), target, step) is None
        else:
            assert (result.status, len(result.details["moves"]), result.lower_bound) == ("optimal", fewest, fewest)
        tally[result.status] += 1
    assert min(tally.values()) > 12


@pytest.mark.parametrize(("name", "fewest"), [("map1", 10), ("map3", 18), ("map7", 17), ("map10", 19), ("map4", 22)])
def test_the_published_maps(name, fewest):
    result = report("gather", outside_data(f"gathering/{name}.txt"), "--time-limit", 600)
    assert (result["status"], len(result["moves"])) == ("optimal", fewest)


def test_a_large_board_is_feasible_with_a_bound(tmp_path):
    rng, box, seen = random.Random(1), Box(25, 25), []
    pillars = frozenset((x, y) for x, y in box.cells() if x % 2 and y % 2 and rng.random() < 0.8)
    first, better = (gather(Workspace(box, pillars), time_limit=limit, progress=seen.append) for limit in (0, 1))
    assert first.status == better.status == "feasible" and verify(better.workspace).status == "ok"
    assert 48 <= better.lower_bound < len(better.details["moves"]) <= len(first.details["moves"])
    short = replace(first.workspace, sequences=(first.details["moves"][:-1],))
    assert "2 particles are left" in verify(short).message


def test_two_that_never_meet_are_named(tmp_path):
    (path := tmp_path / "rooms.txt").write_text("..#.")
    result = report("gather", path, code=1)
    assert result["apart"] == [[0, 0], [3, 0]] and "(0, 0) and (3, 0) can never meet" in result["message"]
    assert report("gather", path, "--particle", "0,0", "--particle", "1,0", "--target", "1,0")["moves"] == "r"
    assert "is an obstacle" in refusal("gather", path, "--target", "2,0")
    assert "--target 9,9" in refusal("gather", path, "--target", "9,9")


def test_images_and_matrices_either_way_round(tmp_path):
    rows = ["#...", ".#.#", "...#"]
    expected = report("gather", write(tmp_path / "board.txt", "\n".join(rows)), "--jobs", 1)
    image = Image.frombytes("L", (4, 3), bytes(90 if mark == "#" else 200 for row in rows for mark in row))
    image.save(dark := tmp_path / "dark.png")
    image.point(lambda value: 140 + (value < 128) * 100).save(light := tmp_path / "light.png")
    ones = write(tmp_path / "ones.csv", "\n".join(",".join(str(int(mark == ".")) for mark in row) for row in rows))
    for arguments in ([dark], [light, "--invert", "--threshold", 200], [ones, "--invert"]):
        assert report("gather", *arguments, "--jobs", 1)["workspace"]["grid"] == expected["workspace"]["grid"]
    assert "no free cell" in refusal("gather", dark, "--threshold", 256)
    ones.write_text("0,0,0\n0,x,0\n")
    assert "0 for an obstacle, 1 for free" in refusal("gather", ones, "--invert")
    assert "neither" in refusal("gather", tmp_path / "board.txt", "--invert")


def write(path, text):
    path.write_text(text)
    return path


def test_the_gif_shows_the_swarm_shrinking(tmp_path):
    report("gather", write(tmp_path / "board.txt", "." * 70), "-o", path := tmp_path / "swarm.gif")
    with Image.open(path) as gif:
        blue = []
        for frame in (0, gif.n_frames // 2, gif.n_frames - 1):
            gif.seek(frame)
            blue.append(sum(count for count, (r, _, b) in gif.convert("RGB").getcolors(10**6) if b > r + 80))
    assert blue[0] > blue[1] > blue[2] > 0


def test_only_particles_can_be_gathered():
    with pytest.raises(ValueError, match="larger than a particle"):
        gather(board("[].."))


def test_within_a_radius_equals_plain_search():
    rng, tally = random.Random(7), Counter()
    for _ in range(60):
        workspace, free = small_map(rng)
        target, radius, step = rng.choice(free), rng.randint(1, 2), rng.random() < 0.6
        result = gather(workspace, target=target, within=radius, step=step, time_limit=600, jobs=1)
        fewest = fewest_by_reference(workspace, free, target, step, radius)
        assert (len(result.details["moves"]) if result.workspace else None) == fewest
        assert result.status == ("impossible" if fewest is None else "optimal")
        assert fewest is None or verify(result.workspace).status == "ok"
        tally[result.status] += 1
    assert min(tally.values()) > 5
    with pytest.raises(ValueError, match="needs a target"):
        gather(board("..."), within=1)


def test_with_no_table_of_pairs_the_answers_and_bounds_still_hold(monkeypatch):
    monkeypatch.setattr("psynth.planning.gathering.search._can_tabulate", lambda *_: False)
    monkeypatch.setattr("psynth.planning.gathering.maps._MOST_CELLS_AS_BITS", 0)
    monkeypatch.setattr("psynth.planning.gathering.maps._MOST_LISTED", 0)
    rng, tally = random.Random(8), Counter()
    for _ in range(80):
        workspace, free = small_map(rng)
        target, step = rng.choice([None, rng.choice(free)]), rng.random() < 0.6
        radius = rng.choice([0, 0, 2]) * bool(target)
        result = gather(workspace, target=target, within=radius, step=step, time_limit=0.02, jobs=1)
        fewest = fewest_by_reference(workspace, free, target, step, radius)
        if result.workspace:
            assert result.lower_bound <= fewest <= len(result.details["moves"])
        else:
            assert fewest is None or (result.status == "unknown" and not step)
        tally[result.status] += 1
    assert tally["impossible"] > 5 and tally["feasible"] + tally["optimal"] > 30


def test_a_time_limit_that_loading_uses_up_still_gives_moves(tmp_path):
    (path := tmp_path / "empty.txt").write_text(("." * 40 + "\n") * 30)
    assert len(gather(path, time_limit=0).details["moves"]) >= 68


def test_loading_leaves_nothing_to_compile_during_the_search():
    program = "from psynth.planning.gathering import kernel, search; search.prime(); "
    program += "print([n for n, f in vars(kernel).items() if n[0] != '_' and getattr(f, 'signatures', None) == []])"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"


def test_chases_from_partway_shorten_the_first_answer():
    rng, box = random.Random(2), Box(30, 30)
    room = sorted(max(connected_parts(cell for cell in box.cells() if rng.random() > 0.3), key=len))
    walls, swarm = frozenset(box.cells()) - set(room), tuple(Piece(*cell) for cell in room)
    cells = Map(workspace := Workspace(box, walls, pieces=swarm, rules=Rules(True, merge=True)), None)
    search = _Search(cells, Limits())
    search.best = first = chased(cells, cells.start).moves
    for _ in range(30):
        search.rechase()
    assert len(search.best) < len(first) and len(pieces_after(workspace, search.best)) == 1


def test_shortcuts_keep_the_goal_and_take_out_detours():
    rng, saved = random.Random(4), 0
    for _ in range(60):
        workspace, free = small_map(rng)
        rules, target = Rules(rng.random() < 0.7, merge=True), rng.choice([None, rng.choice(free)])
        workspace = replace(workspace, pieces=tuple(Piece(*cell) for cell in free), rules=rules)
        region = target and cells_within(workspace, target, rng.choice([0, 2]))
        cells, detour = Map(workspace, region), "".join(rng.choices("udlr", k=12))
        assert list(cells.finals(detour)) == [cells.after(cells.start[n : n + 1], detour)[0] for n in range(cells.size)]
        if len(cells.ends) and (rest := chased(cells, cells.after(cells.start, detour)).moves) is not None:
            moves = detour + rest
            for _ in range(10):
                found = moves and shortcut(cells, moves, rng, bool)
                moves = moves if found is None else found
                ends = {(piece.x, piece.y) for piece in pieces_after(workspace, moves)}
                assert ends <= region if region else len(ends) == 1
            saved += len(detour + rest) - len(moves)
    assert saved > 200


def test_a_map_past_the_table_is_gathered():
    rng, box = random.Random(1), Box(160, 160)
    pillars = frozenset((x, y) for x, y in box.cells() if x % 2 and y % 2 and rng.random() < 0.8)

    def interrupt(standing):
        raise KeyboardInterrupt

    result = gather(Workspace(box, pillars), target=(80, 80), within=5, progress=interrupt, time_limit=200)
    assert result.details["particles"] > 16_384 and verify(result.workspace).status == "ok"
    assert verify(replace(result.workspace, sequences=("l",))).status == "failed"
