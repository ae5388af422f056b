"""Smallest layouts for particle computation. The names below are the public API; all else is internal.

They are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from psynth.api import run as run
    from psynth.api import verify as verify
    from psynth.formats.sources import load_spec as load_spec
    from psynth.formats.specs import parse_spec as parse_spec
    from psynth.formats.workspaces import load_workspace as load_workspace
    from psynth.model.errors import InputError as InputError
    from psynth.model.results import Result as Result
    from psynth.model.results import Status as Status
    from psynth.model.workspace import Workspace as Workspace
    from psynth.saving import save_workspace as save_workspace
    from psynth.synth.options import Options as Options
    from psynth.synth.search import prove as prove
    from psynth.synth.search import search as search

_HOMES = {
    "InputError": "model.errors",
    "Options": "synth.options",
    "Result": "model.results",
    "Status": "model.results",
    "Workspace": "model.workspace",
    "load_spec": "formats.sources",
    "load_workspace": "formats.workspaces",
    "parse_spec": "formats.specs",
    "prove": "synth.search",
    "run": "api",
    "save_workspace": "saving",
    "search": "synth.search",
    "verify": "api",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'psynth' has no attribute {name!r}")
    return getattr(import_module(f"psynth.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
