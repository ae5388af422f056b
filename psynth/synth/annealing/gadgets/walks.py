"""One walk of the kernel, and the way between workspaces and its records."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from psynth.model.geometry import MOVES, Box
from psynth.model.openings import INWARD, Opening, Role, axis_along
from psynth.model.specs import GadgetSpec
from psynth.model.workspace import Piece, Workspace
from psynth.proofs.region import Region
from psynth.synth.annealing.gadgets import least_box
from psynth.synth.annealing.gadgets.kernel import KEPT, SMALLEST, walk
from psynth.synth.annealing.gadgets.memory import LAYOUT, MEMORY, ROBOT, ending
from psynth.synth.annealing.gadgets.symmetries import Group
from psynth.synth.annealing.limits import WORD
from psynth.verifier.kinds.gadget import GadgetContract

_SIDES = {MOVES.index(move): side for side, move in INWARD.items()}


class Found(NamedTuple):
    """A gadget as the bytes of its record, from which a walk with the same symmetries can go on; and as a design."""

    layout: bytes
    design: Workspace


def walked(
    spec: GadgetSpec, group: Group, start: Box | bytes | Workspace, work: int, seed: int, settings: Mapping[str, float]
) -> Found | None:
    """One walk: from a random layout of a size, from one that an earlier walk has left, or with no symmetry from a
    design.

    It gives the smallest gadget on its way.
    """
    memories, layouts = np.zeros(1, MEMORY), np.zeros(4, LAYOUT)
    memory = memories[0]
    for name, value in settings.items():
        memory[name] = value
    memory["rng"] = seed
    _state_target(memory, spec)
    _state_symmetries(memory, group)
    if isinstance(start, bytes):
        layouts[KEPT] = np.frombuffer(start, LAYOUT)[0]
    elif isinstance(start, Box):
        layouts[KEPT]["size"] = start
    else:
        _draw(layouts[KEPT], start, spec)
    _state_bounds(memory, layouts[KEPT], spec)
    walk(memories, layouts, work, isinstance(start, Box))
    smallest = layouts[SMALLEST]
    return Found(smallest.tobytes(), _design(smallest, spec)) if smallest["size"][0] else None


def prime() -> None:
    walk(np.zeros(1, MEMORY), np.zeros(4, LAYOUT), 0, False)


def _state_target(memory: Any, spec: GadgetSpec) -> None:
    states, transitions = spec.merged()
    memory["residents"], memory["ports"], memory["states"] = len(spec.residents), len(spec.ports), len(states)
    memory["extent"][ROBOT], memory["forbids_traps"] = spec.robot, not spec.traps
    for piece, shape in enumerate(spec.residents):
        memory["extent"][piece] = Piece(0, 0, shape).size
    for state, entry, exit, following in transitions:
        bit = ending(spec.ports.index(exit), states.index(following))
        memory["required"][states.index(state), spec.ports.index(entry)] |= bit
    memory["pin"] = -1
    for port, side, offset in spec.pins:
        memory["pin"][spec.ports.index(port)] = MOVES.index(INWARD[side]), offset or -1


def _state_symmetries(memory: Any, group: Group) -> None:
    memory["symmetries"] = len(group)
    for number, (motion, ports, states) in enumerate(group):
        memory["motion"][number] = motion
        memory["port_image"][number, : len(ports)], memory["state_image"][number, : len(states)] = ports, states
    for kind in ("port", "state"):
        images = memory[f"{kind}_image"][: len(group)]
        memory[f"{kind}_leads"] = images.min(axis=0) == np.arange(images.shape[1])


def _state_bounds(memory: Any, layout: Any, spec: GadgetSpec) -> None:
    """A template's cells depend on the box, so a walk with one keeps its size."""
    region, box = Region.of_any_formula(spec), Box(*map(int, layout["size"]))
    memory["least"], memory["most"] = least_box(spec), np.minimum(region.most or WORD, WORD)
    if spec.bounds.template:
        memory["least"] = memory["most"] = box
    for (x, y), is_solid in spec.bounds.fixed_cells(box).items():
        memory["is_fixed"][y] |= 1 << x
        memory["is_solid"][y] |= is_solid << x
        layout["lanes"][0, y] |= is_solid << x
        layout["lanes"][1, x] |= is_solid << y


def _draw(layout: Any, design: Workspace, spec: GadgetSpec) -> None:
    layout["size"] = design.box
    for x, y in design.obstacles:
        layout["lanes"][0, y] |= 1 << x
        layout["lanes"][1, x] |= 1 << y
    for door in design.with_robot(spec.robot).openings:
        layout["door"][spec.ports.index(door.name)] = *door.landing, MOVES.index(door.inward)
    pictures = GadgetContract(spec).state_pictures(design)
    for number, state in enumerate(spec.merged()[0]):
        for index, piece in enumerate(pictures.get(state, [[]])[0]):
            layout["home"][number, index] = piece.x, piece.y


def _design(layout: Any, spec: GadgetSpec) -> Workspace:
    box, rows = Box(*map(int, layout["size"])), layout["lanes"][0].tolist()
    places = zip(spec.ports, layout["door"].tolist())
    sides = ((port, _SIDES[move], (x, y)) for port, (x, y, move) in places)
    doors = [Opening.on_side(Role.DOOR, port, side, landing[axis_along(side)], box) for port, side, landing in sides]
    pieces = tuple(Piece(x, y, shape) for shape, (x, y) in zip(spec.residents, layout["home"][0].tolist()))
    obstacles = frozenset((x, y) for x, y in box.cells() if rows[y] >> x & 1)
    return GadgetContract(spec).equipped(Workspace(box, obstacles, pieces=pieces).with_openings(doors))
