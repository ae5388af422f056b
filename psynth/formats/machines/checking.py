"""From the lines of a state table, in any format, to a machine."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence

from psynth.formats import fields
from psynth.formats.truth_table import completions, merged
from psynth.model.errors import InputError
from psynth.model.machine import Machine, Transition

MAX_STATES, MAX_TRANSITIONS = 4096, 50_000
ANY_STATE = ("*", "-")
_MOST_OVERLAPS, _MOST_NAMED = 2_000_000, 8

# A line's number; and its present state, its inputs' marks, its next state and its outputs' marks.
Line = tuple[int, str, str, str, str]


def machine_of(
    inputs: Sequence[str], outputs: Sequence[str], lines: Sequence[Line], listed: Sequence[str] = ()
) -> Machine:
    """The states are those `listed`, and then the others as they first appear in the present, and as next ones."""
    named = [*listed, *(line[1] for line in lines), *(line[3] for line in lines)]
    states = tuple(name for name in dict.fromkeys(named) if name not in ANY_STATE)
    if not lines or not states:
        raise InputError("a state table needs a row that names a state")
    if odd := [name for name in states if not name.isprintable() or not re.fullmatch(r"[^\s|,#]+", name)]:
        raise InputError(f"{fields.shown(odd[0])} cannot be a state's name: leave out spaces and | , #")
    size = sum(len(states) if line[1] in ANY_STATE else 1 for line in lines)
    if len(states) > MAX_STATES or size > MAX_TRANSITIONS:
        raise InputError(f"is past the limits of {MAX_STATES:,} states and {MAX_TRANSITIONS:,} transitions")
    leaving: dict[str, list[tuple[int, Transition]]] = defaultdict(list)
    for number, present, given, following, result in lines:
        for marks, names in ((given, inputs), (result, outputs)):
            if stray := set(marks) - set("01-"):
                raise InputError(f"line {number}: {min(stray)!r} is not 0, 1 or -")
            if len(marks) != len(names):
                raise InputError(f"line {number} is ragged: {len(marks)} values under {' '.join(names)}")
        for state in states if present in ANY_STATE else [present]:
            leaving[state].append(
                (number, Transition(state, given, None if following in ANY_STATE else following, result))
            )
    _check_agreement(list(leaving.values()))
    return Machine(tuple(inputs), tuple(outputs), states, tuple(t for state in states for _, t in leaving[state]))


def notes_on(machine: Machine) -> list[str]:
    """A state with no rows may be a slip of the pen, and so may one that is spelled nearly like another."""
    leaving = list(dict.fromkeys(each.state for each in machine.transitions))
    like = {essence(state): state for state in reversed(leaving)}
    bare = sorted(set(machine.states).difference(leaving))
    named = (
        state + f" (is it {like[essence(state)]}?)" if essence(state) in like else state for state in bare[:_MOST_NAMED]
    )
    notes = [f"no row begins in the state {', '.join(named)}, so the result may do anything from there"] * bool(bare)
    doubles = [state for state in leaving if like[essence(state)] != state][:_MOST_NAMED]
    return notes + [f"{like[essence(state)]} and {state} are taken as two states" for state in doubles]


def essence(name: str) -> str:
    """A name without case, punctuation, or the choice among Unicode's ways to write a letter."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name)).lower()


def _check_agreement(groups: Sequence[Sequence[tuple[int, Transition]]]) -> None:
    pairs = ((group[a], group[b]) for group in groups for a, b in _overlaps([each.given for _, each in group]))
    for count, ((early, first), (late, second)) in enumerate(pairs):
        if _both(first, second) is None:
            case = f"state {first.state} and the inputs {merged(first.given, second.given)}"
            raise InputError(f"line {late} contradicts line {early} for {case}")
        if count > _MOST_OVERLAPS:
            raise InputError(f"has more pairs of rows that overlap than the limit of {_MOST_OVERLAPS:,}")


def _overlaps(cubes: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The pairs that some inputs match both of. A set of cubes is a bit mask, so one meets all the others at once."""
    columns = ["".join(column) for column in zip(*reversed(cubes))]
    allowing = [
        {bit: int(column.translate(str.maketrans("01-", kept)), 2) for bit, kept in (("0", "101"), ("1", "011"))}
        for column in columns
    ]
    for late, cube in enumerate(cubes):
        earlier = (1 << late) - 1
        for mark, allows in zip(cube, allowing):
            earlier &= allows.get(mark, earlier)
        while earlier:
            yield (early := earlier.bit_length() - 1), late
            earlier ^= 1 << early


def _both(first: Transition, second: Transition) -> Transition | None:
    """What two that overlap ask between them, unless they disagree."""
    result, nexts = merged(first.result, second.result), {first.following, second.following} - {None}
    if result is None or len(nexts) > 1:
        return None
    return first._replace(following=first.following or second.following, result=result)


def spelled_out(machine: Machine) -> list[Transition]:
    """One for each state and each value of the inputs that occurs in it."""
    table: dict[tuple[str, str], Transition] = {}
    for transition in machine.transitions:
        for bits in completions(transition.given):
            one = transition._replace(given=bits)
            table[one.state, bits] = _both(table.get((one.state, bits), one), one) or one
    order = {state: place for place, state in enumerate(machine.states)}
    return sorted(table.values(), key=lambda each: (order[each.state], each.given))
