"""The Berkeley Logic Interchange Format: covers, latches, subcircuits and external don't-cares."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple

from psynth.formats import fields
from psynth.formats.kinds.gate import MAX_PORTS
from psynth.formats.netlists.gating import cover
from psynth.formats.netlists.logic import Logic, read_source
from psynth.formats.netlists.network import FlipFlop, Network, buffer, constant, is_latch
from psynth.model.errors import InputError, located
from psynth.model.netlist import AND, FALSE, TRUE, Netlist, NetlistDraft

MAX_STATEMENTS = 500_000
MAX_NESTING = 100

# Timing and annotations, which do not change the logic.
_IGNORED = re.compile(
    r"\.(area|delay|wire|wire_load_slope|(default_)?(input_(arrival|drive)|(max_)?(in|out)put_load|output_required)"
    r"|and_gate_delay|cycle|clock_event|attr|attrib|param|cname|latch_order|code|no_merge)"
)
_EDGES = {"re": "posedge", "fe": "negedge"}
_YOSYS_CONSTANTS = {"$false": FALSE, "$undef": FALSE, "$true": TRUE}


class HasYosysCells(Exception):
    """The file uses cells that only Yosys defines. Its argument is the model to build."""


class _Statement(NamedTuple):
    place: str
    keyword: str
    words: list[str]
    rows: list[tuple[str, list[str]]]


@dataclass
class _Model:
    name: str
    inputs: list[str] = field(default_factory=list)
    outputs: list[str] = field(default_factory=list)
    clocks: list[str] = field(default_factory=list)
    body: list[_Statement] = field(default_factory=list)
    free: "_Model | None" = None


def parse_blif(path: Path, top: str | None) -> Logic:
    """The first model, as the format says, or the one named `top`."""
    models = _models(_statements(path, "", {path.resolve()}), path.stem)
    if not models:
        raise InputError("has no model; a BLIF file has .inputs, .outputs and .names")
    if top and top not in models:
        raise InputError(f"--top {top}: there is no such model; {fields.suggestion(top, models)}")
    model = models[top or next(iter(models))]
    flattener = _Flattener(models, model)
    netlist, notes = flattener.network.netlist(), []
    if not top and (others := [name for name in models if name not in flattener.used]):
        notes.append(f"took the first model, {model.name}, and not {', '.join(others)}; choose with --top")
    if model.free:
        notes.append("the rows in .exdc are free: the result may do anything on them")
    return Logic(model.name, netlist, tuple(notes), _free(models, model, netlist))


def _free(models: dict[str, _Model], model: _Model, netlist: Netlist) -> Netlist | None:
    if model.free is None or netlist.registers:
        return None
    part = _Model(model.name, list(netlist.inputs), model.outputs, body=model.free.body)
    network = _Flattener(models, part).network
    defined = {statement.words[-1] for statement in part.body if statement.words}
    network.add_gate(never := ("never free",), constant(FALSE), ())
    network.outputs = {name: name if name in defined else never for name in model.outputs}
    with located(".exdc"):
        return network.netlist()


def _statements(path: Path, prefix: str, seen: set[Path]) -> list[_Statement]:
    """The file's statements, and after them those of the files that it names with .search."""
    statements: list[_Statement] = []
    searched: list[_Statement] = []
    for place, words in _lines(read_source(path), prefix):
        if words[0] == ".search" and len(words) == 2:
            if (other := path.parent / words[1]).resolve() not in seen:
                seen.add(other.resolve())
                with located(f"{place}: {words[1]}"):
                    searched += _statements(other, f"{words[1]}, ", seen)
        elif words[0] == ".start_kiss":
            raise InputError(f"{place}: a KISS state table cannot be built; encode its states with .latch and .names")
        elif words[0].startswith("."):
            statements.append(_Statement(place, words[0].lower(), words[1:], []))
        elif statements and statements[-1].keyword == ".names":
            statements[-1].rows.append((place, words))
        else:
            raise InputError(f"{place}: {fields.shown(' '.join(words))} is no statement, and follows no .names")
    return statements + searched


def _lines(text: str, prefix: str) -> Iterator[tuple[str, list[str]]]:
    """Each line's words, without comments, and joined to the next line after a backslash."""
    words: list[str] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        line = line.partition("#")[0].rstrip()
        words += line.removesuffix("\\").split()
        if words and not line.endswith("\\"):
            yield f"{prefix}line {number}", words
            words = []


def _models(statements: Sequence[_Statement], default_name: str) -> dict[str, _Model]:
    models: dict[str, _Model] = {}
    model = None
    for statement in statements:
        place, keyword, words, _ = statement
        if keyword == ".end":
            model = None
            continue
        if keyword == ".model" or model is None:
            if keyword != ".model" and models:
                raise InputError(f"{place}: {keyword} stands after .end, outside any model")
            model = _Model(words[0] if keyword == ".model" and words else default_name)
            if models.setdefault(model.name, model) is not model:
                raise InputError(f"{place}: there are two models called {model.name}")
        if keyword == ".exdc":
            model.free = _Model(model.name)
            model = model.free
        elif keyword in (".inputs", ".input"):
            model.inputs += words
        elif keyword in (".outputs", ".output"):
            model.outputs += words
        elif keyword == ".clock":
            model.clocks += words
        elif keyword != ".model" and not _IGNORED.fullmatch(keyword):
            model.body.append(statement)
    return models


class _Flattener:
    """Makes one network of a model. The nets of a subcircuit get its place in front of their names."""

    def __init__(self, models: dict[str, _Model], top: _Model) -> None:
        self._models, self._top, self._count = models, top, 0
        self.network, self.used = Network(), {top.name}
        for name in dict.fromkeys(top.inputs + top.clocks):
            self.network.add_input(name, name)
        self.network.outputs |= {name: name for name in top.outputs}
        self._add_model(top, "", (top.name,))

    def _add_model(self, model: _Model, prefix: str, within: tuple[str, ...]) -> None:
        defined = {statement.words[-1] for statement in model.body if statement.keyword == ".names" and statement.words}
        for name in _YOSYS_CONSTANTS.keys() - defined:
            self.network.add_gate(prefix + name, constant(_YOSYS_CONSTANTS[name]), ())
        for place, keyword, words, rows in model.body:
            self._count += 1
            if self._count > MAX_STATEMENTS:
                raise InputError(f"has more statements than the limit of {MAX_STATEMENTS:,}, with its subcircuits")
            nets = [prefix + word for word in words]
            if keyword == ".names" and 0 < len(nets) <= MAX_PORTS + 1:
                self.network.add_gate(nets[-1], partial(_covered, *_cubes(rows, len(nets) - 1)), nets[:-1])
            elif keyword == ".latch" and 2 <= len(words) <= 5:
                self._add_latch(place, words, nets)
            elif keyword in (".conn", ".barbuf") and len(nets) == 2:
                self.network.add_gate(nets[1], buffer, nets[:1])
            elif keyword in (".subckt", ".gate") and words:
                self._add_instance(place, words, prefix, within)
            elif keyword in (".names", ".latch", ".conn", ".subckt", ".gate"):
                raise InputError(f"{place}: {keyword} cannot have {len(words)} names after it")
            else:
                raise InputError(f"{place}: {keyword} cannot be built; write the logic with .names, .latch and .subckt")

    def _add_latch(self, place: str, words: Sequence[str], nets: Sequence[str]) -> None:
        start = words[-1] if len(words) % 2 else "0"
        kind, control = words[2:4] if len(words) > 3 else ("re", "NIL")
        if start not in ("0", "1", "2", "3") or kind not in ("re", "fe", "ah", "al", "as"):
            raise InputError(f"{place}: write .latch INPUT OUTPUT [re|fe CLOCK] [0|1|2|3]")
        if kind == "as" or (kind not in _EDGES and control != "NIL"):
            self.network.add_fault(nets[1], is_latch(nets[1]))
        else:
            clock = None if control == "NIL" else (_EDGES[kind], nets[3])
            self.network.add_flip_flop(nets[1], FlipFlop(nets[0], start == "1", clock))

    def _add_instance(self, place: str, words: Sequence[str], prefix: str, within: tuple[str, ...]) -> None:
        name, *pairs = words
        if name not in self._models:
            if name.startswith("$"):
                raise HasYosysCells(self._top.name)
            raise InputError(f"{place}: no model {name} is defined; add it, or write the logic with .names")
        if name in within or len(within) > MAX_NESTING:
            raise InputError(f"{place}: {name} contains itself, or is nested deeper than the limit of {MAX_NESTING}")
        model, inner = self._models[name], f"{prefix}{name}@{self._count}/"
        self.used.add(name)
        for formal, _, actual in (pair.partition("=") for pair in pairs):
            if actual and formal in model.inputs + model.clocks:
                self.network.add_gate(inner + formal, buffer, [prefix + actual])
            elif actual and formal in model.outputs:
                self.network.add_gate(prefix + actual, buffer, [inner + formal])
            else:
                raise InputError(f"{place}: write PORT=NET with a port of {name}, and not {fields.shown(formal)}")
        self._add_model(model, inner, (*within, name))


def _cubes(rows: Sequence[tuple[str, list[str]]], width: int) -> tuple[list[str], bool]:
    """A cover's cubes, and whether they say where it is 0."""
    texts = [(place, "".join(words)) for place, words in rows]
    for place, text in texts:
        if len(text) != width + 1 or text.strip("01-") or text[-1] == "-":
            raise InputError(f"{place}: this cover's rows have {width} of 0, 1 and -, and then 0 or 1")
        if text[-1] != texts[0][1][-1]:
            raise InputError(f"{place}: a cover lists its ones or its zeros, and this has both")
    return [text[:-1] for _, text in texts], bool(texts) and texts[0][1][-1] == "0"


def _covered(cubes: Sequence[str], lists_zeros: bool, draft: NetlistDraft, operands: Sequence[int]) -> int:
    return cover(draft, operands, cubes) ^ lists_zeros


def blif_text(netlist: Netlist) -> str:
    """The gates alone: n1, n2… are the inputs and registers, and y0, y1… the outputs and the next state."""

    def names(name: str, nets: Sequence[int], rows: Sequence[str]) -> str:
        flipped = ("".join(str(int(bit) ^ net & 1) for bit, net in zip(row, nets)) + " 1\n" for row in rows)
        return f".names {' '.join(f'n{net >> 1}' for net in nets)} {name}\n{''.join(flipped)}"

    results = [net for _, net in netlist.outputs] + [register.next for register in netlist.registers]
    inputs = " ".join(f"n{node}" for node in range(1, netlist.first_gate))
    lines = [f".model gates\n.inputs {inputs}\n.outputs {' '.join(f'y{i}' for i in range(len(results)))}\n.names n0\n"]
    for node, (op, a, b) in enumerate(netlist.gates, netlist.first_gate):
        lines.append(names(f"n{node}", [a, b], ["11"] if op == AND else ["01", "10"]))
    return "".join([*lines, *(names(f"y{i}", [net], ["1"]) for i, net in enumerate(results)), ".end\n"])
