"""A workspace as the assembler's kernel takes it."""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psynth.model.geometry import MOVES, STEPS, Cell, connected_parts
from psynth.model.workspace import Workspace
from psynth.planning.assembling import MOST_CELLS, MOST_TILES
from psynth.planning.assembling.memory import BOARD, FAR, LANDMARKS, MOST_NODES, NONE, SCENE
from psynth.sim.swarms import free_cells


def suits(workspace: Workspace) -> bool:
    """Whether the assembler can take the workspace. Where any pieces may cover the goals, one piece will do too."""
    pieces, goals, (width, height) = workspace.residents, {goal[:2] for goal in workspace.goals}, workspace.box
    seeds = [(piece.x, piece.y) for piece in pieces if piece.is_seed]
    is_small = 1 < len(goals) <= len(pieces) <= MOST_TILES and (width + 2) * (height + 2) <= MOST_CELLS
    does_bond = workspace.rules.step and workspace.has_glues and workspace.bond_timing in ("move", "step")
    return (
        is_small
        and does_bond
        and all(piece.is_particle for piece in pieces)
        and not (workspace.port_cells or any(goal.label for goal in workspace.goals))
        and len(seeds) <= 1
        and set(seeds) <= goals
        and goals.isdisjoint(workspace.obstacles)
        and len(connected_parts(goals)) == 1
    )


def scene_of(workspace: Workspace) -> tuple[NDArray[Any], NDArray[Any]]:
    """The scene and the first board, each alone in an array. With no seed, the board has no anchor yet."""
    scenes, boards, pieces = np.zeros(1, SCENE), np.zeros(1, BOARD), workspace.residents
    scene, board, is_free = scenes[0], boards[0], np.pad(free_cells(workspace).T, 1).reshape(-1)
    stride, cells = workspace.box.width + 2, len(is_free)

    def number(cell: Cell) -> int:
        return cell[0] + 1 + (cell[1] + 1) * stride

    steps = [STEPS[move][0] + STEPS[move][1] * stride for move in MOVES]
    sites = sorted({number(goal[:2]) for goal in workspace.goals})
    scene["cells"], scene["stride"], scene["step"], scene["is_wall"][:cells] = cells, stride, steps, ~is_free
    scene["sites"], scene["site"][: len(sites)], scene["site_of"][:cells] = len(sites), sites, NONE
    scene["site_of"][sites] = range(len(sites))
    scene["distance"][:cells] = nearest = _distances(is_free, steps, sites)
    for landmark in range(0 if workspace.has_seeds else LANDMARKS):
        # Each is the cell that is furthest from the target and the earlier ones.
        scene["bearing"][:cells, landmark] = distances = _distances(is_free, steps, [int((nearest % FAR).argmax())])
        nearest = np.minimum(nearest, distances)
    _state_tiles(scene, workspace)
    _state_graph(scene, is_free if workspace.has_seeds else None, steps, sites)
    board["at"][: len(pieces)], board["piece"] = [number((piece.x, piece.y)) for piece in pieces], range(MOST_TILES)
    for tile in (tile for tile, piece in enumerate(pieces) if piece.is_seed):
        board["anchor"], board["anchor_site"] = tile, sites.index(board["at"][tile])
    return scenes, boards


def _distances(is_free: NDArray[np.bool_], steps: list[int], sources: list[int]) -> NDArray[np.int64]:
    distances, frontier, depth = np.full(len(is_free), FAR), np.array(sources), 0
    while frontier.size:
        distances[frontier], depth = min(depth, FAR - 1), depth + 1
        beside = np.unique(frontier[:, None] + steps)
        frontier = beside[is_free[beside] & (distances[beside] == FAR)]
    return distances


def _state_tiles(scene: Any, workspace: Workspace) -> None:
    pieces = workspace.residents
    glues, partners = [{side: glue for _, side, glue in piece.glues} for piece in pieces], workspace.partners(pieces)
    scene["tiles"], scene["has_seed"] = len(pieces), workspace.has_seeds
    scene["kind"][: len(pieces)] = list(map(glues.index, glues))
    for (first, own), (second, other), move in product(enumerate(glues), enumerate(glues), range(4)):
        side, facing = STEPS[MOVES[move]], STEPS[MOVES[move ^ 1]]
        scene["sticks"][first, second] |= (side in own and other.get(facing) in partners[own[side]]) << move


def _state_graph(scene: Any, is_free: NDArray[np.bool_] | None, steps: list[int], sites: list[int]) -> None:
    """Fill in the graph on which orders are sought.

    With no `is_free` there are no walls, and all beyond the cells beside the sites is one region.
    """
    beside = sorted({site + step for site in sites for step in steps} - set(sites))
    near = sites + [cell for cell in beside if is_free is None or is_free[cell]]
    node_of, nodes = np.full(scene["cells"] + 2 * steps[-1], len(near)), len(near) + 1
    if is_free is not None:
        (rest := is_free.copy())[near] = False
        for cell in (cell + step for cell in near for step in steps):
            if rest[cell]:
                region = np.flatnonzero(_distances(rest, steps, [cell]) < FAR)
                node_of[region], rest[region], nodes = nodes, False, nodes + 1
    outside, links = node_of.copy(), {node: set[int]() for node in range(min(nodes, MOST_NODES))}
    node_of[near], scene["beside"] = range(len(near)), NONE
    for (node, cell), (move, step) in product(enumerate(near), enumerate(steps)):
        if is_free is None or is_free[cell + step]:
            links[node].add(other := int(node_of[cell + step]))
            links[other].add(node)
            scene["beside"][node, move] = other if other < len(sites) else NONE
    listed = [other for node in links for other in sorted(links[node])]
    scene["link"][: len(listed)], scene["is_region"][len(near) :] = listed, True
    scene["first_link"][1 : len(links) + 1] = np.cumsum([len(each) for each in links.values()])
    scene["node_of"][: scene["cells"]] = (outside if is_free is None else node_of)[: scene["cells"]]
