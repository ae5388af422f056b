"""Arguments that may be an object or the name of its file."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from typing import Any, TypeVar

from psynth.formats.fields import choice, integer, parse_moves, parse_script
from psynth.formats.files import PathLike
from psynth.formats.sources import load_spec
from psynth.formats.specs import parse_spec
from psynth.formats.workspaces import load_workspace
from psynth.model.defaults import BOND_TIMINGS, MAX_PICTURES
from psynth.model.errors import located
from psynth.model.geometry import Box
from psynth.model.specs import Spec
from psynth.model.workspace import Workspace

_HIGHEST_PICTURE_LIMIT = 100_000_000

T = TypeVar("T")
GivenSpec = Spec | Mapping[str, Any] | PathLike
GivenWorkspace = Workspace | PathLike
Note = Callable[[str], None]
Watcher = Callable[[Box | None, float], None]


def silent(message: str) -> None:
    """The default for `note`."""


@contextmanager
def opened(given: T | PathLike, load: Callable[[PathLike], T]) -> Iterator[T]:
    """The object, read if need be. Errors inside then name its file."""
    if isinstance(given, str | os.PathLike):
        loaded = load(given)
        with located(given):
            yield loaded
    else:
        yield given


def opened_spec(given: GivenSpec, load: Callable[[PathLike], Spec] = load_spec) -> AbstractContextManager[Spec]:
    return opened(parse_spec(given) if isinstance(given, Mapping) else given, load)


def ruled(workspace: Workspace, step: bool | None, bond: str | None) -> Workspace:
    """With the caller's rules, where there are any, in place of its own."""
    rules = workspace.rules if step is None else workspace.rules._replace(step=bool(step))
    return replace(workspace, rules=rules._replace(bond=choice(bond, "--bond", BOND_TIMINGS)) if bond else rules)


def picture_limit(given: int | None) -> int:
    return MAX_PICTURES if given is None else integer(given, "--max-pictures", 1, _HIGHEST_PICTURE_LIMIT)


def moves_for(workspace: Workspace, text: str) -> str:
    return parse_script(text) if workspace.is_gadget else parse_moves(text)


def opened_workspace(given: GivenWorkspace) -> AbstractContextManager[Workspace]:
    return opened(given, load_workspace)
