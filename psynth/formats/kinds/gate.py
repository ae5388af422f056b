"""Gate specs: from names, expressions and tables to rows of ports."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from psynth.formats import fields
from psynth.formats.expressions import NAME, parse_expression, remarks_on
from psynth.formats.fields import Document
from psynth.formats.machines.checking import notes_on, spelled_out
from psynth.formats.machines.merging import MAX_SPELLED_ROWS, listed, spelled_rows, twins_of
from psynth.formats.machines.table import names_its_states, parse_machine
from psynth.formats.truth_table import Table, completions, parse_table
from psynth.model.errors import InputError, TooWideForAGate
from psynth.model.geometry import Box
from psynth.model.machine import Machine
from psynth.model.netlist import Netlist, NetlistDraft
from psynth.model.specs import HOME, PLUMBING, SLIDER_SIZE, GateSpec, Row, is_plumbing, least_plumbing, negated, rails

KEYS = (
    *("rails", "inputs", "outputs", "state", "states", "next", "table", "sliders", "slider_size"),
    *("supply", "spare", "waste", "pins", "input_order", "output_order"),
)
_SETTINGS = tuple(key for key in KEYS if key != "states")  # an output may be called that
MAX_TABLE_BITS = 12
MAX_PORTS = 512
MAX_SLIDERS = 1024
MAX_SLIDER_SIDE = 4


def parse_gate(document: Document, common: dict[str, Any], folder: Path | None) -> GateSpec:
    if not common["clock"].startswith(GateSpec.first_move):
        raise InputError(f"clock is {common['clock']}, but a gate's clock must start with d")
    dual_rail = is_dual_rail(document)
    inputs, outputs, state = signal_names(document)
    machine = gate_machine(document)
    twins = twins_of(machine) if machine else {}
    notes = [f"equivalent states may share a picture: {listed(twins, 'with')}"] * bool(twins)
    notes += notes_on(machine) if machine else []
    state_bits = (len(machine.states) - len(twins) - 1).bit_length() if machine else len(state)
    if (bits := len(inputs) + state_bits) > MAX_TABLE_BITS:
        raise TooWideForAGate(
            f"too many inputs: {bits} with the state bits, and the limit for a table is "
            f"{MAX_TABLE_BITS}; `psynth compile` takes more{', as expressions' * (not machine)}"
        )
    if machine:
        states, rows = _machine_rows(machine, dual_rail)
    else:
        states = _states(table := gate_table(document), len(state))
        rows = tuple(_row(given, marks, inputs, outputs, state, states, dual_rail) for given, marks in table.items())
    supply, spare, waste = _plumbing(document, rows, dual_rail)
    spec = GateSpec(
        **common,
        dual_rail=dual_rail,
        input_signals=inputs,
        output_signals=outputs,
        state_signals=state,
        states=states,
        rows=rows,
        sliders=fields.integer(document.get("sliders", 0), "sliders", 0, MAX_SLIDERS),
        slider_size=slider_size(document.get("slider_size", SLIDER_SIZE), "slider_size"),
        supply=supply,
        spare=spare,
        waste=waste,
        twins=tuple(twins.items()),
        notes=(*notes, *expression_notes(document), *_rows_left_out(len(rows), len(states) * 2 ** len(inputs))),
    )
    return replace(spec, pins=_pins(document, spec), orders=_orders(document, spec))


def _rows_left_out(given: int, possible: int) -> tuple[str, ...]:
    note = f"{possible - given} of {possible} rows are not given, and so are free: the result may do anything on them"
    return (note,) * (given < possible)


def slider_size(value: Any, place: str) -> Box:
    size = fields.parse_box(value, place)
    if size.area == 1 or max(size) > MAX_SLIDER_SIDE:
        raise InputError(f"{place} is {size}; a slider is larger than a particle, and at most {MAX_SLIDER_SIDE} a side")
    return size


def is_dual_rail(document: Document) -> bool:
    return fields.choice(document.get("rails", "dual"), "rails", ("dual", "single")) == "dual"


def signal_names(document: Document) -> tuple[tuple[str, ...], ...]:
    """The names of the inputs, the outputs and the state bits."""
    outputs = fields.required(document, "outputs")
    if isinstance(outputs, Mapping):
        for key, value in outputs.items():
            if key in (*_SETTINGS, "clock", "cycles", "name", "size", "max_size", "template") and key != value:
                raise InputError(f"outputs.{key} is a setting: move it above the [outputs] line")
        outputs = list(outputs)
    dual_rail = is_dual_rail(document)
    groups = {"inputs": fields.required(document, "inputs"), "outputs": outputs, "state": document.get("state", [])}
    inputs, outputs, state = (
        checked_names(fields.strings(value, key), key, dual_rail) for key, value in groups.items()
    )
    if not inputs or not outputs:
        raise InputError("a gate needs at least one input and one output")
    if shared := set(state) & {*inputs, *outputs}:
        raise InputError(f"state: {min(shared)} is also a port; give the state bit a name of its own")
    return inputs, outputs, state


def checked_names(names: Sequence[str], place: str, dual_rail: bool) -> tuple[str, ...]:
    if len(names) > MAX_PORTS:
        raise InputError(f"{place}: {len(names)} names are more than the limit of {MAX_PORTS}")
    for i, name in enumerate(names):
        if not name or not name.isprintable() or re.search(r"[\s|,#]", name):
            raise InputError(f"{place}: {fields.shown(name)} cannot be a name: leave out spaces and | , #")
        if is_plumbing(name):
            raise InputError(f"{place}: {name} begins with supply, spare or waste, which are reserved")
        if dual_rail and name.startswith("~"):
            raise InputError(f'{place}: {name} is the name of a false rail; drop the ~ or set rails = "single"')
        if name in names[:i]:
            raise InputError(f"{place}: {name} is listed twice")
    return tuple(names)


def expression_netlist(document: Document) -> Netlist:
    """The circuit that a spec's expressions spell out."""
    inputs, outputs, state = signal_names(document)
    if not isinstance(document["outputs"], Mapping):
        raise InputError('outputs has no expressions: add a table, or write [outputs] with lines like Y = "A & B"')
    nexts = fields.mapping(document.get("next", {}), "next")
    if sorted(nexts) != sorted(state):
        raise InputError(f"[next] must have one expression for each state bit (state: {', '.join(state) or 'none'})")
    if odd := next((name for name in inputs + state if not re.fullmatch(NAME, name)), None):
        raise InputError(f"{odd} cannot stand in an expression: use letters, digits and _, or write a table")
    draft = NetlistDraft(inputs, state)
    nets = dict(zip(inputs + state, draft.input_nets + draft.register_nets))

    def parsed(key: str, name: str) -> int:
        value = document[key][name]
        text = str(value) if type(value) is int else fields.string(value, f"{key}.{name}")
        try:
            return parse_expression(text, draft, nets)
        except InputError as error:
            raise InputError(f"{key}.{name} {error}") from None

    named = [(name, parsed("outputs", name)) for name in outputs]
    return draft.finish(named, [parsed("next", name) for name in state], [False] * len(state))


def expression_notes(document: Document) -> list[str]:
    """Remarks on how its expressions are read, if it has any."""
    inputs, _, state = signal_names(document)
    tables = (table for key in ("outputs", "next") if isinstance(table := document.get(key), Mapping))
    texts = (text for table in tables for text in table.values() if isinstance(text, str))
    return list(dict.fromkeys(note for text in texts for note in remarks_on(text, {*inputs, *state})))


def gate_table(document: Document) -> Table:
    inputs, outputs, state = signal_names(document)
    if "table" in document:
        if isinstance(document["outputs"], Mapping) or "next" in document:
            raise InputError('give a table or expressions, not both: with a table, write outputs = ["Y", ...]')
        return parse_table(fields.string(document["table"], "table"), state + inputs, state + outputs)
    netlist = expression_netlist(document)
    table = {}
    for bits in completions("-" * len(state + inputs)):
        values = [int(bit) for bit in bits]
        results, following = netlist.evaluate(values[len(state) :], values[: len(state)])
        table[bits] = "".join(map(str, following + results))
    return table


def gate_machine(document: Document) -> Machine | None:
    """The machine of a spec that names its states."""
    if not names_its_states(document):
        return None
    inputs, outputs, _ = signal_names(document)
    return parse_machine(document, inputs, outputs)


def _machine_rows(machine: Machine, dual_rail: bool) -> tuple[tuple[str, ...], tuple[Row, ...]]:
    """A machine's states and rows. With one state it is a plain gate."""
    if len(machine.states) << len(machine.inputs) > MAX_SPELLED_ROWS < spelled_rows(machine):
        raise TooWideForAGate(f"has more rows than the limit of {MAX_SPELLED_ROWS:,}; `psynth compile` takes more")
    rows = []
    for state, given, following, result in spelled_out(machine):
        row = _row(given, result, machine.inputs, machine.outputs, (), (HOME,), dual_rail)
        if machine.state_bits:
            nexts = (following,) if following else machine.states
            row = replace(row, state=state, next_states=nexts, label=f"state={state} {row.label}")
        rows.append(row)
    return machine.states if machine.state_bits else (HOME,), tuple(rows)


def _states(table: Table, width: int) -> tuple[str, ...]:
    """The states that rows start in, and any more that rows can only lead to."""
    states = {bits[:width] for bits in table} | {m[:width] for m in table.values() if "-" not in m[:width]}
    for marks in table.values():
        if states.isdisjoint(allowed := completions(marks[:width])):
            states.add(allowed[0])
    return tuple(state or HOME for state in sorted(states))


def _row(
    bits: str,
    marks: str,
    inputs: Sequence[str],
    outputs: Sequence[str],
    state: Sequence[str],
    states: Sequence[str],
    dual_rail: bool,
) -> Row:
    def asserted(names: Sequence[str], values: str) -> tuple[str, ...]:
        shown = "01" if dual_rail else "1"
        return tuple(name if bit == "1" else negated(name) for name, bit in zip(names, values) if bit in shown)

    width = len(state)
    return Row(
        state=bits[:width] or HOME,
        inputs=asserted(inputs, bits[width:]),
        outputs=asserted(outputs, marks[width:]),
        open_outputs=tuple(rails([name], dual_rail) for name, mark in zip(outputs, marks[width:]) if mark == "-"),
        next_states=tuple(name or HOME for name in completions(marks[:width]) if (name or HOME) in states),
        label=" ".join(f"{name}={bit}" for name, bit in zip([*state, *inputs], bits)),
    )


def _plumbing(document: Document, rows: Sequence[Row], dual_rail: bool) -> list[int]:
    given = {role: fields.integer(document[role], role, 0, MAX_PORTS) for role in PLUMBING if role in document}
    return [fields.integer(count, role, 0, MAX_PORTS) for role, count in least_plumbing(rows, dual_rail, given).items()]


def _port(name: str, place: str, ports: Sequence[str]) -> str:
    if name not in ports:
        raise InputError(f"{place} names {fields.shown(name)}, which is not one of the ports {', '.join(ports)}")
    return name


def _pins(document: Document, spec: GateSpec) -> tuple[tuple[str, int], ...]:
    pins = {
        _port(name, "pins", spec.input_ports + spec.output_ports): fields.integer(x, f"pins.{name}", 1, 1000)
        for name, x in fields.mapping(document.get("pins", {}), "pins").items()
    }
    for side in (spec.input_ports, spec.output_ports):
        placed = sorted((pins[name], name) for name in side if name in pins)
        for (left_x, left), (right_x, right) in pairwise(placed):
            if right_x - left_x < 2:
                raise InputError(f"pins: {left} and {right} need an obstacle between them; move one")
    return tuple(sorted(pins.items()))


def _orders(document: Document, spec: GateSpec) -> tuple[tuple[str, ...], tuple[str, ...]]:
    def order(key: str, ports: Sequence[str]) -> tuple[str, ...]:
        names = tuple(_port(name, key, ports) for name in fields.strings(document.get(key, []), key))
        if len(set(names)) < len(names):
            raise InputError(f"{key} lists a port twice")
        return names

    return order("input_order", spec.input_ports), order("output_order", spec.output_ports)
