"""Reading the files and the values that a command is given. This loads no numerical library."""

from psynth.formats.equations import equations_document
from psynth.formats.scripts import moves_or_script
from psynth.formats.sources import controlled_counter, load_spec, parse_expressions
from psynth.formats.specs import find_input, parse_spec
from psynth.formats.workspaces import load_workspace

__all__ = [
    "controlled_counter",
    "equations_document",
    "find_input",
    "load_spec",
    "load_workspace",
    "moves_or_script",
    "parse_expressions",
    "parse_spec",
]
