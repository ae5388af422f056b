"""The counts for each kind that can be searched for."""

from typing import Any, cast

from psynth.model.errors import InputError
from psynth.model.specs import SearchSpec, Spec
from psynth.proofs.counting import Counting
from psynth.proofs.kinds.counter import CounterCounting
from psynth.proofs.kinds.gadget import GadgetCounting
from psynth.proofs.kinds.gate import GateCounting
from psynth.proofs.kinds.permutation import PermutationCounting

_KINDS: dict[str, type[Counting[Any]]] = {
    "gate": GateCounting,
    "counter": CounterCounting,
    "permutation": PermutationCounting,
    "gadget": GadgetCounting,
}


def counting_for(spec: Spec) -> Counting[Any]:
    if spec.kind not in _KINDS:
        raise InputError(f"a {spec.kind} is built, and cannot be searched for")
    return _KINDS[spec.kind](spec)


def searchable(spec: Spec) -> SearchSpec:
    return cast(SearchSpec, counting_for(spec).spec)
