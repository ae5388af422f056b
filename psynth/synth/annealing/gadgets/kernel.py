"""The walk among layouts of a gadget, compiled by numba.

It keeps its box until it has a gadget. From then on it also drops and adds lines, pays for area, and goes back to the
last gadget whenever it has been broken for too long.
"""

from math import log
from typing import Any

from psynth.compiling import cached, chance, part
from psynth.synth.annealing.gadgets.changing import (
    below,
    change_lines,
    fit_doors,
    is_felt,
    is_obstacle,
    move_door,
    move_home,
    set_cell,
)
from psynth.synth.annealing.gadgets.judging import HOPELESS, cost_of, home_key
from psynth.synth.annealing.gadgets.memory import DOOR_MOVE, PINNED_MOVE, PINNED_OFFSET, Layout, Memory
from psynth.synth.annealing.gadgets.pictures import after, numbered, place_in

CANDIDATE, KEPT, LAST_GADGET, SMALLEST = range(4)  # the layouts that it works on
_WORK_A_CANDIDATE = 4  # pictures: that take as long to move as a candidate takes to make
_WANDERING = 3  # moves: by which a home goes on after each change

_compiled = cached(_nrt=False, error_model="numpy")


@part
def _change_cell(memory: Memory, layout: Layout, kept: Layout) -> bool:
    """Flip a cell that some move depends on. The cells that are passed over drift for nothing."""
    x = y = 0
    for _ in range(layout.size[0]):
        x, y = 1 + below(memory, layout.size[0] - 2), 1 + below(memory, layout.size[1] - 2)
        if is_felt(memory, layout, x, y):
            break
        is_solid = int(chance(memory.rng) < memory.idle_density)
        set_cell(memory, layout, x, y, is_solid)
        set_cell(memory, kept, x, y, is_solid)
    return set_cell(memory, layout, x, y, 1 - is_obstacle(layout, x, y))


@part
def _change(memory: Memory, layout: Layout, kept: Layout, is_gadget: bool) -> bool:
    draw = chance(memory.rng) - memory.door_changes
    if draw < 0:
        return move_door(memory, layout)
    draw -= memory.home_changes
    if draw < 0:
        return move_home(memory, layout)
    draw -= memory.line_moves
    if draw < (memory.resizings if is_gadget else 0.0):
        drops = draw < 0 or below(memory, 2) == 0
        return change_lines(memory, kept, layout, drops, draw < 0 or not drops)
    return _change_cell(memory, layout, kept)


@part
def _keep(memory: Memory, layout: Layout) -> None:
    """Take over a candidate, after its cost.

    The homes wander on, so that they neither pin their cells nor stay where no move leads back.
    """
    for axis in range(2):
        for lane in range(layout.size[1 - axis]):
            memory.felt[1, axis, lane] = memory.felt[0, axis, lane]
    for state in range(memory.states):
        if memory.state_leads[state]:
            picture = numbered(memory, home_key(memory, layout, state))
            for _ in range(_WANDERING):
                picture = after(memory, layout, picture, below(memory, 4))
            for piece in range(memory.residents):
                layout.home[state, piece, 0], layout.home[state, piece, 1] = place_in(memory.key[picture], piece)


@part
def _area(layout: Layout) -> int:
    return layout.size[0] * layout.size[1]


@part
def _scatter(memory: Memory, layout: Layout) -> bool:
    """A random layout of the same size."""
    for port in range(memory.ports):
        move, offset = memory.pin[port, PINNED_MOVE], memory.pin[port, PINNED_OFFSET]
        layout.door[port, DOOR_MOVE] = move if move >= 0 else below(memory, 4)
        along = 1 - (layout.door[port, DOOR_MOVE] >> 1)
        layout.door[port, along] = offset if offset > 0 else below(memory, layout.size[along])
    if not fit_doors(memory, layout):
        return False
    for x in range(layout.size[0]):
        for y in range(layout.size[1]):
            set_cell(memory, layout, x, y, int(chance(memory.rng) < memory.idle_density))
    for _ in range(4 * memory.states * memory.residents):
        move_home(memory, layout)
    return True


@_compiled
def walk(memories: Any, layouts: Any, work: int, is_new: bool) -> None:
    """Go on from the layout that is KEPT, or from a new one of its size, until so much work is done.

    The SMALLEST gadget on the way has a size, if there was one.
    With no patience, the first one ends the walk.
    """
    memory, layout, kept = memories[0], layouts[CANDIDATE], layouts[KEPT]
    cost, broken_for, end = HOPELESS, 0, memory.work + work
    layouts[SMALLEST].size[0] = 0
    while memory.work < end and (memory.patience or cost):
        memory.work += _WORK_A_CANDIDATE
        goes_back = broken_for > memory.patience and _area(layouts[SMALLEST]) > 0
        layouts[CANDIDATE] = layouts[LAST_GADGET if goes_back else KEPT]
        broken_for += cost > 0
        most = HOPELESS / 2
        if cost == HOPELESS:
            if is_new and not _scatter(memory, layout):
                continue
            is_new = True  # in case the layout that was given is of no use
        elif not goes_back:
            if not _change(memory, layout, kept, cost == 0):
                continue
            most = (
                cost
                - memory.temperature * log(chance(memory.rng))
                + memory.area_cost * log(_area(kept) / _area(layout))
            )
        new_cost = cost_of(memory, layout, most)
        if new_cost > most:
            continue
        cost = new_cost
        if cost == 0:
            if not 0 < _area(layouts[SMALLEST]) < _area(layout):
                layouts[SMALLEST] = layouts[CANDIDATE]
            layouts[LAST_GADGET], broken_for = layouts[CANDIDATE], 0
        _keep(memory, layout)
        layouts[KEPT] = layouts[CANDIDATE]
