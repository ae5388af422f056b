"""What `psynth compile` reads: gate specs, Verilog and BLIF, each as a circuit spec."""

from collections.abc import Callable
from functools import cache

from psynth.formats import gate_spec
from psynth.formats.circuit_spec import circuit_document
from psynth.formats.fields import Document
from psynth.formats.files import PathLike
from psynth.formats.specs import find_input, kind_of, parse_spec, read_document
from psynth.formats.truth_table import completions, merged
from psynth.formats.yosys import READERS, synthesize
from psynth.model.errors import EngineError, InputError, located
from psynth.model.netlist import FALSE, TRUE, Netlist, NetlistDraft
from psynth.model.specs import CircuitSpec

_NEGATE = str.maketrans("01", "10")


def load_circuit(path: PathLike, top: str | None = None, note: Callable[[str], None] = lambda _: None) -> CircuitSpec:
    """Read a .toml gate spec, or Verilog or BLIF with `top` as its top module."""
    found = find_input(path)
    with located(path):
        if found.suffix.lower() in READERS:
            document: Document = circuit_document(*synthesize(found, top, note))
        elif found.suffix.lower() == ".toml":
            document = _from_spec(read_document(found))
        else:
            raise InputError(f"compile reads {', '.join(['.toml', *READERS])} files")
        spec = parse_spec(document)
        assert isinstance(spec, CircuitSpec)
        if not spec.netlist.outputs or not (spec.netlist.inputs or spec.netlist.registers):
            raise InputError("a circuit needs an output, and an input or a register")
        return spec


def _from_spec(document: Document) -> Document:
    kind = kind_of(document)
    if kind == CircuitSpec.kind:
        return document
    if kind != "gate":
        raise InputError(f"is a {kind} spec, and compile takes a gate")
    netlist = _table_netlist(document) if "table" in document else gate_spec.expression_netlist(document)
    return circuit_document(document["name"], netlist, gate_spec.is_dual_rail(document))


def _table_netlist(document: Document) -> Netlist:
    """Split on one variable after another, sharing equal parts and spending the don't-cares on the way."""
    parse_spec(document)
    inputs, outputs, state = gate_spec.signal_names(document)
    table = gate_spec.gate_table(document)
    draft = NetlistDraft(inputs, state)
    variables = draft.register_nets + draft.input_nets

    @cache
    def build(column: str) -> int:
        if "1" not in column or "0" not in column:
            return TRUE if "1" in column else FALSE
        if column.lstrip("-")[0] == "1":
            return build(column.translate(_NEGATE)) ^ 1
        select = variables[len(variables) + 1 - len(column).bit_length()]
        low, high = column[: len(column) // 2], column[len(column) // 2 :]
        if same := merged(low, high):
            return build(same)
        if opposite := merged(low, high.translate(_NEGATE)):
            return draft.xor(select, build(opposite))
        return draft.mux(select, build(high), build(low))

    rows = [table.get(bits, "-" * len(state + outputs)) for bits in completions("-" * len(variables))]
    nets = [build("".join(column)) for column in zip(*rows)]
    reset = [bit == "1" for bit in min(table)[: len(state)]]
    netlist = draft.finish(list(zip(outputs, nets[len(state) :])), nets[: len(state)], reset)
    for bits, marks in table.items():
        values = [int(bit) for bit in bits]
        results, following = netlist.evaluate(values[len(state) :], values[: len(state)])
        if not merged(marks, "".join(map(str, following + results))):
            raise EngineError(f"the netlist made from the table differs from it at {bits}, which is a bug")
    return netlist
