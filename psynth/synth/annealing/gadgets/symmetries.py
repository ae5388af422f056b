"""The ways in which a layout can share the symmetries of its spec."""

from functools import lru_cache
from itertools import combinations_with_replacement
from typing import NamedTuple

from psynth.model.specs import GadgetSpec
from psynth.model.symmetries import renamings
from psynth.model.workspace import Piece

FLIPS_X, FLIPS_Y, SWAPS = 1, 2, 4  # a motion of the box does each or not, in this order
_HALF_TURN, _QUARTER_TURN = FLIPS_X | FLIPS_Y, FLIPS_X | SWAPS
_MOST_GENERATORS = 40


class Symmetry(NamedTuple):
    """A motion of the box, and the number that it gives each port and each merged state."""

    motion: int
    ports: tuple[int, ...]
    states: tuple[int, ...]

    def then(self, other: "Symmetry") -> "Symmetry":
        flips = other.motion & _HALF_TURN
        flips = (flips & 1) << 1 | flips >> 1 if self.motion & SWAPS else flips
        ports, states = tuple(other.ports[p] for p in self.ports), tuple(other.states[s] for s in self.states)
        return Symmetry(self.motion ^ flips ^ other.motion & SWAPS, ports, states)


# The identity comes first.
Group = tuple[Symmetry, ...]


def no_symmetry(spec: GadgetSpec) -> Group:
    return (Symmetry(0, tuple(range(len(spec.ports))), tuple(range(len(spec.merged()[0])))),)


def is_square(group: Group) -> bool:
    """Whether its layouts must be."""
    return any(symmetry.motion & SWAPS for symmetry in group)


@lru_cache(maxsize=16)
def groups_for(spec: GadgetSpec) -> list[Group]:
    """Those that one or two symmetries generate, the largest first. A template or a pin leaves only the identity."""
    identity = no_symmetry(spec)
    generators = [] if spec.bounds.template or spec.pins else _generators(spec)[:_MOST_GENERATORS]
    closures = (_closure((*identity, *pair)) for pair in combinations_with_replacement(generators, 2))
    groups = {_essence(group, spec): group for group in closures if _is_possible(group)}
    return sorted([*groups.values(), identity], key=len, reverse=True)


def _is_possible(group: Group) -> bool:
    """Whether a layout could have these symmetries.

    No motion comes twice, and a door can stay in its place only if it lies across an upright or a level mirror.
    """
    staying = (each.motion for each in group if any(port == image for port, image in enumerate(each.ports)))
    return len({each.motion for each in group}) == len(group) and set(staying) <= {0, FLIPS_X, FLIPS_Y}


def _essence(group: Group, spec: GadgetSpec) -> frozenset[Symmetry]:
    """The same for two groups whose layouts differ only by turning the whole, where the spec allows that."""
    if not _are_pieces_square(spec) or spec.bounds.size or spec.bounds.max_size:
        return frozenset(group)
    alike = {FLIPS_Y: FLIPS_X, SWAPS | _HALF_TURN: SWAPS, SWAPS | FLIPS_Y: _QUARTER_TURN}
    return frozenset(each._replace(motion=alike.get(each.motion, each.motion)) for each in group)


def _are_pieces_square(spec: GadgetSpec) -> bool:
    return all(w == h for w, h in (spec.robot, *(Piece(0, 0, shape).size for shape in spec.residents)))


def _generators(spec: GadgetSpec) -> list[Symmetry]:
    count, found = len(spec.ports), []
    for ports, states, is_mirrored in renamings(spec, spec):
        if is_mirrored:
            motions = [FLIPS_X, FLIPS_Y, SWAPS, SWAPS | _HALF_TURN]
        else:
            motions = [_HALF_TURN] * (2 * ports[0] == count) + [_QUARTER_TURN] * (4 * ports[0] == count)
        fitting = (motion for motion in motions if not motion & SWAPS or _are_pieces_square(spec))
        found += [Symmetry(motion, ports, states) for motion in fitting]
    return found


def _closure(symmetries: Group) -> Group:
    """The group that these symmetries generate. It stops once it is too large to be a group of motions."""
    group = list(dict.fromkeys(symmetries))
    for first in group:
        group += [each for each in dict.fromkeys(map(first.then, symmetries)) if each not in group and len(group) <= 8]
    return tuple(sorted(group))
