"""A spec and a box to constraints, and an assignment back to a workspace. No solving, no I/O."""

from collections.abc import Callable
from typing import Any

from psynth.encodings.kinds.counter import encode_counter
from psynth.encodings.kinds.gadget import encode_gadget
from psynth.encodings.kinds.gate import encode_gate
from psynth.encodings.kinds.permutation import encode_permutation
from psynth.encodings.problem import Problem
from psynth.model.geometry import Box
from psynth.model.specs import SearchSpec

# Proof folders and saved searches record this. Other clauses or cubes need a new number, and the old ones kept.
VERSION = 1

_KINDS: dict[str, Callable[[Any, Box], Problem]] = {
    "gate": encode_gate,
    "counter": encode_counter,
    "permutation": encode_permutation,
    "gadget": encode_gadget,
}


def encode(spec: SearchSpec, box: Box) -> Problem:
    """A formula that is satisfiable exactly when the box holds a design. The box must be at least 3x3."""
    return _KINDS[spec.kind](spec, box)
