"""The solvers whose word a claim may rest on, and how a result names them."""

from collections.abc import Iterable

# SAT solvers go by the names that --solver takes. A released saved search does not say which solver showed a fact.
Z3, DENSE, UNRECORDED = "z3", "dense", "unrecorded"
_NAMES = {
    Z3: "Z3",
    DENSE: "psynth's own dense solver",
    UNRECORDED: "a solver that the saved search does not name, which may be psynth's own dense solver",
}


def word_of(solvers: Iterable[str]) -> str:
    """The solvers in words, for `rests_on`. It is empty if there are none."""
    names = [_NAMES.get(name, name) for name in sorted(set(solvers), key=lambda name: (name == UNRECORDED, name))]
    return "the word of " + " and of ".join(names) if names else ""
