"""A spec's table with named states: `state` and the inputs, a bar, and then `next` and the outputs."""

from collections.abc import Sequence
from typing import Any

from psynth.formats import fields
from psynth.formats.fields import Document
from psynth.formats.machines.checking import ANY_STATE, Line, machine_of
from psynth.formats.truth_table import marks_under, sides_of, table_lines
from psynth.model.errors import InputError, located
from psynth.model.machine import Machine

_PRESENT, _NEXT = "state", "next"


def names_its_states(document: Document) -> bool:
    """Whether a spec names its states: by the key `states`; or by a table that begins with `state`, where that is not a
    signal.
    """
    table, inputs = document.get("table"), document.get("inputs")
    if "states" in document or "state" in document or not isinstance(table, str) or not isinstance(inputs, list):
        return "states" in document
    header = next((line for _, line in table_lines(table)), "")
    return header.replace(",", " ").split()[:1] == [_PRESENT] and _PRESENT not in inputs


def parse_machine(document: Document, inputs: Sequence[str], outputs: Sequence[str]) -> Machine:
    if "state" in document or "next" in document or "table" not in document:
        raise InputError("with named states, give a table, and leave out `state` and `next`")
    listed = fields.strings(document.get("states", []), "states")
    if len(set(listed)) < len(listed) or not set(listed).isdisjoint(ANY_STATE):
        raise InputError("states must list each name once, and none may be * or -")
    rows = [(number, sides_of(number, line)) for number, line in table_lines(fields.string(document["table"], "table"))]
    if not rows:
        raise InputError("table needs a header and at least one row")
    number, (left, right) = rows[0]
    is_ours = left[:1] == [_PRESENT] and right[:1] in ([_NEXT], [_PRESENT])
    if not is_ours or (sorted(left[1:]), sorted(right[1:])) != (sorted(inputs), sorted(outputs)):
        raise InputError(f"table, line {number}: the header must be `{_header(inputs, outputs)}`")
    lines: list[Line] = []
    for number, (present, following) in rows[1:]:
        given = marks_under(number, present[1:], left[1:], inputs)
        result = marks_under(number, following[1:], right[1:], outputs)
        if listed and (odd := [name for name in (present[0], following[0]) if name not in (*ANY_STATE, *listed)]):
            raise InputError(
                f"table, line {number}: {odd[0]} is not one of `states`; {fields.suggestion(odd[0], listed)}"
            )
        lines.append((number, present[0], given, following[0], result))
    with located("table"):
        return machine_of(inputs, outputs, lines, listed)


def _header(inputs: Sequence[str], outputs: Sequence[str]) -> str:
    return f"{_PRESENT} {' '.join(inputs)} | {_NEXT} {' '.join(outputs)}"


def machine_document(machine: Machine) -> dict[str, Any]:
    """The keys of a gate spec."""
    rows = (f"{t.state} {' '.join(t.given)} | {t.following or '*'} {' '.join(t.result)}\n" for t in machine.transitions)
    return {
        "inputs": list(machine.inputs),
        "outputs": list(machine.outputs),
        "states": list(machine.states),
        "table": f"{_header(machine.inputs, machine.outputs)}\n{''.join(rows)}",
    }
