"""Reading the files and the values that a command is given. This loads no numerical library."""

from psynth.formats.scripts import moves_or_script
from psynth.formats.sources import load_spec
from psynth.formats.specs import find_input, parse_spec
from psynth.formats.workspaces import load_workspace

__all__ = ["find_input", "load_spec", "load_workspace", "moves_or_script", "parse_spec"]
