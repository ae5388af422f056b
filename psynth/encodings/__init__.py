"""A spec and a box to constraints, and an assignment back to a workspace. No solving, no I/O."""

from psynth.encodings.counter import encode_counter
from psynth.encodings.gate import encode_gate
from psynth.encodings.permutation import encode_permutation
from psynth.encodings.problem import Problem
from psynth.model.geometry import Box
from psynth.model.specs import CounterSpec, GateSpec, SearchSpec

# Raise this with any change to the clauses or the cubes: proof folders and saved searches record it.
VERSION = 1


def encode(spec: SearchSpec, box: Box) -> Problem:
    """A formula that is satisfiable exactly when the box holds a design. The box must be at least 3x3."""
    if isinstance(spec, GateSpec):
        return encode_gate(spec, box)
    if isinstance(spec, CounterSpec):
        return encode_counter(spec, box)
    return encode_permutation(spec, box)
