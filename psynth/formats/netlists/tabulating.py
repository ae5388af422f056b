"""From a netlist to its table, and from a table to a netlist."""

from collections.abc import Sequence
from typing import Any

from psynth.formats.fields import Document
from psynth.formats.kinds import gate
from psynth.formats.netlists.gating import column_builder
from psynth.formats.netlists.logic import Logic
from psynth.formats.truth_table import completions, merged, table_text
from psynth.model.errors import EngineError
from psynth.model.netlist import Netlist, NetlistDraft


def gate_document(logic: Logic) -> dict[str, Any]:
    """A gate spec for a circuit with few inputs and no registers."""
    inputs, outputs = list(logic.netlist.inputs), [name for name, _ in logic.netlist.outputs]
    rows = completions("-" * len(inputs))
    table = dict(zip(rows, _results(logic.netlist, rows)))
    for bits, free in zip(rows, _results(logic.free, rows) if logic.free else ()):
        table[bits] = "".join("-" if is_free == "1" else mark for mark, is_free in zip(table[bits], free))
    if not logic.free_rows_occur:
        table = {bits: marks for bits, marks in table.items() if marks.strip("-")} or table
    return {"name": logic.name, "inputs": inputs, "outputs": outputs, "table": table_text(table, inputs, outputs)}


def table_netlist(document: Document) -> Netlist:
    """A circuit for a gate spec's table. It starts in the lowest state."""
    inputs, outputs, state = gate.signal_names(document)
    table = gate.gate_table(document)
    draft = NetlistDraft(inputs, state)
    build = column_builder(draft, draft.register_nets + draft.input_nets)
    rows = [table.get(bits, "-" * len(state + outputs)) for bits in completions("-" * len(state + inputs))]
    nets = [build("".join(column)) for column in zip(*rows)]
    reset = [bit == "1" for bit in min(table)[: len(state)]]
    netlist = draft.finish(list(zip(outputs, nets[len(state) :])), nets[: len(state)], reset)
    for (bits, marks), result in zip(table.items(), _results(netlist, list(table))):
        if not merged(marks, result):
            raise EngineError(f"the netlist made from the table differs from it at {bits}, which is a bug")
    return netlist


def _results(netlist: Netlist, rows: Sequence[str]) -> list[str]:
    """The netlist's results: for each row of state and input bits, the next state and the outputs."""
    words, width = [int("".join(column), 2) for column in zip(*rows)], len(netlist.registers)
    outputs, following = netlist.evaluate(words[width:], words[:width], len(rows))
    return list(map("".join, zip(*(f"{word:0{len(rows)}b}" for word in following + outputs))))
