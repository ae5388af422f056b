"""Reading the files and the values that a command is given. This loads no numerical library."""

from psynth.formats.equations import equations_document
from psynth.formats.feeds import parse_bits
from psynth.formats.files import PathLike
from psynth.formats.scripts import moves_or_script
from psynth.formats.sources import (
    Names,
    Pairs,
    SheetName,
    controlled_counter,
    load_spec,
    parse_expressions,
    table_hints,
    understood,
)
from psynth.formats.specs import find_input, parse_spec
from psynth.formats.workspaces import load_workspace
from psynth.model.results import Result, Status

__all__ = [
    "controlled_counter",
    "equations_document",
    "find_input",
    "load_spec",
    "load_workspace",
    "moves_or_script",
    "parse_bits",
    "parse_expressions",
    "parse_spec",
    "read",
]


def read(
    path: PathLike,
    *,
    inputs: Names = None,
    sheet: SheetName = None,
    state: Pairs = None,
    ignore: Names = None,
    missing: str | int | None = None,
    radix: int | None = None,
) -> Result:
    """The spec that a file is read as: `details["spec"]` has its keys, and `details["spec_text"]` its TOML."""
    import tomli_w

    document, notes, is_bare = understood(path, table_hints(inputs, sheet, state, ignore, missing, radix))
    advice = "# A search chooses the cycles and sliders only with --auto.\n" * is_bare
    text = advice + tomli_w.dumps(document, multiline_strings=True)
    return Result(Status.OK, text.rstrip("\n"), details={"spec": dict(document), "spec_text": text}).with_notes(*notes)
