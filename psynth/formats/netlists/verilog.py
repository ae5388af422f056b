"""Verilog, and the other files that only Yosys can read, as netlists."""

import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from psynth.formats.netlists.blif import blif_text
from psynth.formats.netlists.clauses import are_equivalent
from psynth.formats.netlists.logic import Logic, read_source
from psynth.formats.netlists.verilog_source import Sources
from psynth.formats.netlists.yosys import Yosys, native_command
from psynth.formats.netlists.yosys_json import Module
from psynth.model.errors import InputError
from psynth.model.netlist import Netlist, NetlistDraft

_MOST_WARNINGS = 10
_MODULE_NAME = re.compile(r"[A-Za-z_][\w$]*", re.ASCII)
# Nothing here may optimize. After each step that joins nets, buffers part them again, so that drivers can be counted.
_AS_WRITTEN = (
    "setattr -mod -unset keep_hierarchy; setattr -unset keep_hierarchy; insbuf w:* w:$* %d",
    "proc -noopt -norom; insbuf; tribuf; flatten; insbuf; write_json written.json",
)
_TO_GATES = (
    "read_json mended.json; setattr -unset keep; opt_clean; memory_collect; memory_map; setundef -zero -init",
    "async2sync",
    "synth -nofsm -noabc -nordff; dffunmap; abc -g AND,XOR; opt_clean; write_json mapped.json",
)

Note = Callable[[str], None]


def read_verilog(path: Path, top: str | None, note: Note) -> Logic:
    if top and not _MODULE_NAME.fullmatch(top):
        raise InputError(f"--top {top}: is not the name of a module")
    with _yosys(note) as yosys:
        sources = Sources(path, yosys)
        if top in sources.testbenches:
            raise InputError(f"--top {top}: has no ports, so it is a testbench; name the module that it tests")
        tops = [top] if top else sources.tops
        # Deferring builds only the modules in use, and those only with the parameters that they are given.
        known = [("-defer", f"-top {tops[0]}")] if len(tops) == 1 and _MODULE_NAME.fullmatch(tops[0]) else []
        # SystemVerilog reserves more words, so a .v file is read as that only if it is not Verilog.
        readings = [
            f"read_verilog -noblackbox {dialect} {defer} {sources.main}; hierarchy -check {choice}"
            for defer, choice in known + [("", "-auto-top")] * (not top)
            for dialect in (["-sv"] if path.suffix.lower() == ".sv" else ["", "-sv"])
        ]
        logic = _reduce(yosys, readings, sources.in_users_names)
    notes = [f"left out {name}, which has no ports and so is a testbench" for name in sources.testbenches]
    if sources.assigns_x:
        notes.append("an x that is assigned is read as 0, and any claim is about that; a table or a PLA leaves it free")
    if others := [name for name in tops if name != logic.name]:
        notes.append(f"took the module {logic.name}, and not {', '.join(others)}; choose with --top")
    return logic._replace(notes=(*notes, *logic.notes))


def read_blif_of_cells(path: Path, top: str, note: Note) -> Logic:
    """BLIF as Yosys writes it, with its own cells as subcircuits."""
    with _yosys(note) as yosys:
        text = re.sub(rf"(?m)^(\s*\.model\s+){re.escape(top)}(?!\S)", r"\1psynth_top", read_source(path))
        (yosys.folder / "design").write_text(text + "\n", encoding="utf-8")
        return _reduce(yosys, ["read_blif design; hierarchy -check -top psynth_top"])._replace(name=top)


def minimized(netlist: Netlist) -> Netlist:
    """The same circuit in fewer gates, if a native Yosys is at hand and finds some to save, and SAT agrees."""
    if len(netlist.gates) < 2 or not native_command():
        return netlist
    with _yosys(lambda _: None) as yosys:
        (yosys.folder / "design").write_text(blif_text(netlist))
        if yosys.run(["read_blif design; hierarchy -top gates", _TO_GATES[-1]]).error:
            return netlist
        gates = Module(yosys.folder / "mapped.json").netlist({})
    draft = NetlistDraft.like(netlist)
    nets = draft.insert(gates, [2 * int(name[1:]) for name in gates.inputs])
    results = [net for _, net in sorted(zip((int(name[1:]) for name, _ in gates.outputs), nets))]
    smaller = draft.finish_like(netlist, results)
    return smaller if len(smaller.gates) < len(netlist.gates) and are_equivalent(netlist, smaller) else netlist


@contextmanager
def _yosys(note: Note) -> Iterator[Yosys]:
    with tempfile.TemporaryDirectory() as folder:
        yosys = Yosys(Path(folder))
        if not yosys.is_native:
            note(
                "running Yosys as WebAssembly, whose first start can take minutes; pyosys or a yosys on PATH is faster"
            )
        yield yosys


def _reduce(yosys: Yosys, readings: Sequence[str], reworded: Callable[[str], str] = str) -> Logic:
    """The netlist, by the first way of reading that works."""
    errors = []
    for reading in readings:
        if not (read := yosys.run([reading, *_AS_WRITTEN])).error:
            break
        errors.append(reworded(read.error))
    else:
        # The reading that got furthest has the complaint that matters.
        raise InputError(_explained(max(errors, key=_progress)))
    faults = Module(yosys.folder / "written.json").mend(yosys.folder / "mended.json")
    if (mapped := yosys.run(_TO_GATES)).error:
        raise InputError(_explained(reworded(mapped.error)))
    module = Module(yosys.folder / "mapped.json")
    warnings = [f"Yosys warns: {reworded(line)}" for line in dict.fromkeys(read.warnings + mapped.warnings)]
    if conflict := next((line for line in warnings if re.search("conflicting|river conflict", line)), None):
        raise InputError(conflict)
    if len(warnings) > _MOST_WARNINGS + 1:
        warnings[_MOST_WARNINGS:] = [f"Yosys has {len(warnings) - _MOST_WARNINGS} more warnings"]
    return Logic(module.name, module.netlist(faults), tuple(warnings))


def _progress(error: str) -> float:
    line = re.search(r":(\d+): .*(syntax error|SystemVerilog)", error)
    return int(line[1]) if line else float("inf")


def _explained(error: str) -> str:
    if "unexpected TOK_CONSTVAL" in error:
        return f"{error.partition(': ')[0]}: a number cannot be a name, nor stand there; begin names with a letter"
    if re.search(r"Assert `|Assertion|terminate called|Segmentation|Traceback|\.cc:\d+", error):
        return (
            "Yosys stopped on this file with a fault of its own; if another tool reads it, save it from there as BLIF"
        )
    return f"Yosys says: {error}"
