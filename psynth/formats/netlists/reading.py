"""A circuit file, by the reader that its extension names."""

from pathlib import Path

from psynth.formats.files import read_bytes
from psynth.formats.netlists import verilog
from psynth.formats.netlists.aiger import parse_aiger
from psynth.formats.netlists.bench import parse_bench
from psynth.formats.netlists.blif import HasYosysCells, parse_blif
from psynth.formats.netlists.logic import MAX_SOURCE_BYTES, Logic, read_source
from psynth.formats.netlists.pla import parse_pla


def read_logic(path: Path, top: str | None = None, note: verilog.Note = lambda _: None) -> Logic:
    match path.suffix.lower():
        case ".pla":
            return parse_pla(read_source(path), path.stem)
        case ".bench":
            return parse_bench(read_source(path), path.stem)
        case ".aig" | ".aag":
            return parse_aiger(read_bytes(path, MAX_SOURCE_BYTES), path.stem)
        case ".blif":
            try:
                return parse_blif(path, top)
            except HasYosysCells as found:
                return verilog.read_blif_of_cells(path, found.args[0], note)
    return verilog.read_verilog(path, top, note)
