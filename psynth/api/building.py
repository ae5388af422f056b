"""Workspaces that are constructed, and not searched for."""

import os
from collections.abc import Mapping, Sequence

from psynth.api.arguments import GivenSpec, Note, Watcher, opened, opened_spec, silent
from psynth.builders import maze_trials
from psynth.builders.permutations import build_permutation
from psynth.circuits import compiler
from psynth.circuits.compiler import build_fanout as build_fanout
from psynth.circuits.fitting import Effort
from psynth.formats import fields
from psynth.formats.dimacs import load_formula, parse_assignment
from psynth.formats.sources import Names, SheetName, circuit_of, load_circuit
from psynth.model.defaults import BUILDING_SECONDS, COMPILING_SECONDS
from psynth.model.errors import InputError
from psynth.model.results import Result
from psynth.model.specs import MazeSpec, PermutationSpec
from psynth.synth import search
from psynth.synth.options import Options
from psynth.workers.pool import all_cores

_SEARCH_ONLY = ("size", "max_size", "proof", "save", "scheduler", "fewest_obstacles", "stats")


def _effort(time_limit: float, jobs: int | None, seed: int, progress: Watcher | None) -> Effort:
    Options(time_limit=time_limit, jobs=jobs, seed=seed).checked()
    return Effort(time_limit, jobs or all_cores(), seed, progress or Effort.progress)


def compile_circuit(
    path_or_spec: GivenSpec,
    *,
    top: str | None = None,
    inputs: Names = None,
    sheet: SheetName = None,
    note: Note = silent,
    time_limit: float = COMPILING_SECONDS,
    jobs: int | None = None,
    seed: int = 0,
    progress: Watcher | None = None,
) -> Result:
    """One workspace for a gate spec, a table or a circuit. `top` picks a module, and `sheet` a table.

    `inputs` names a table's input columns. `progress` is told the best box so far, if there is one, and the seconds
    that are left.
    """
    effort = _effort(time_limit, jobs, seed, progress)
    if isinstance(path_or_spec, str | os.PathLike):
        with opened(path_or_spec, lambda path: load_circuit(path, top, note, inputs, sheet)) as circuit:
            return compiler.compile_circuit(circuit, effort)
    if isinstance(path_or_spec, Mapping):
        return compiler.compile_circuit(circuit_of(path_or_spec), effort)
    return compiler.compile_circuit(circuit_of(path_or_spec.document, path_or_spec.notes), effort)


def build_counter(
    bits: int,
    *,
    time_limit: float = BUILDING_SECONDS,
    jobs: int | None = None,
    seed: int = 0,
    progress: Watcher | None = None,
) -> Result:
    """A closed workspace that counts in binary, made of gates."""
    return compiler.build_counter(bits, _effort(time_limit, jobs, seed, progress))


def build_memory(
    bits: int,
    *,
    time_limit: float = BUILDING_SECONDS,
    jobs: int | None = None,
    seed: int = 0,
    progress: Watcher | None = None,
) -> Result:
    """A word of latches. It stores D[i] when W is true, and M[i] always shows what it then holds."""
    return compiler.build_memory(bits, _effort(time_limit, jobs, seed, progress))


def build_maze(
    formula: GivenSpec, *, assignment: str | Sequence[int] | None = None, moves: str | None = None
) -> Result:
    """A maze that can be solved exactly when a DIMACS file's formula is satisfiable.

    Given an assignment, as literals, the result has its moves; and given moves, their assignment.
    """
    if assignment is not None and moves is not None:
        raise InputError("give --assignment or --moves, not both")
    with opened_spec(formula, load_formula) as spec:
        if not isinstance(spec, MazeSpec):
            raise InputError(f"is a {spec.kind} spec, and a maze is built from a formula")
        text = assignment if assignment is None or isinstance(assignment, str) else " ".join(map(str, assignment))
        values = None if text is None else parse_assignment(text, spec.variables)
        return maze_trials.build_maze(spec, values, None if moves is None else fields.parse_moves(moves))


def permute(spec: GivenSpec, method: str | None = None, options: Options | None = None) -> Result:
    """A workspace that rearranges a block. Only the method "smallest" searches, and takes `options`."""
    options = options or Options()
    if method != "smallest" and (flag := next((name for name in _SEARCH_ONLY if getattr(options, name)), None)):
        raise InputError(f"--{flag.replace('_', '-')} needs --method smallest; the other methods do not search")
    with opened_spec(spec) as loaded:
        if not isinstance(loaded, PermutationSpec):
            raise InputError(f"is a {loaded.kind} spec, and not a permutation")
        return search.run(loaded, options, minimize=True) if method == "smallest" else build_permutation(loaded, method)
