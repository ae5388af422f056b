"""Commands that search or prove."""

import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from psynth.cli import options
from psynth.model.errors import InputError, located

if TYPE_CHECKING:
    from psynth.model.results import Result
    from psynth.model.specs import Spec
    from psynth.synth.options import Options

_COMMAND_FOR = {"gate": "gate", "counter": "counter", "permutation": "perm", "circuit": "compile"}
_METHODS = ("four-move", "smallest", "select", "two-generator", "n-log-n")


def _load(path: str, kind: str, inputs: str | None = None) -> "Spec":
    from psynth.formats.sources import load_spec

    spec = options.noted(load_spec(path, inputs=inputs))
    if spec.kind != kind:
        raise InputError(f"{path}: is a {spec.kind} spec; use `psynth {_COMMAND_FOR.get(spec.kind, 'build maze')}`")
    return spec


def _solve(
    path: str, flags: dict[str, Any], work: Callable[["Options"], "Result"], started: float, proving: bool = False
) -> None:
    """Run a search with the command's flags and what is left of its time, and report."""
    from psynth.cli.report import finish, progress_line
    from psynth.synth.options import Options

    as_json, output = flags.pop("as_json"), flags.pop("output")
    Options(**flags).checked()
    flags["time_limit"] = max(0.0, flags["time_limit"] - (time.monotonic() - started))
    with progress_line() as progress, located(path):
        result = work(Options(**flags, progress=progress))
    finish(result, as_json, output, proving)


def _minimize(path: str, kind: str, flags: dict[str, Any]) -> None:
    started = time.monotonic()
    from psynth.synth.search import search

    spec = _load(path, kind, flags.pop("inputs", None))
    _solve(path, flags, lambda chosen: search(spec, chosen), started)


@click.command()
@options.together(
    options.input_file("spec"),
    options.table_inputs,
    options.searching,
    options.lemma,
    options.fewest_obstacles,
    options.results,
)
def gate(spec: str, **flags: Any) -> None:
    """Find the smallest gate for a truth table.

    SPEC is a TOML file, a table (.csv, .tsv, .md, Logisim's .txt, .pla), a small circuit, or spec/NAME.toml
    for one that ships with psynth. At the time limit, or on Ctrl-C, the best gate so far is printed with a
    lower bound on the area.
    """
    _minimize(spec, "gate", flags)


@click.command()
@options.together(options.input_file("spec"), options.searching, options.fewest_obstacles, options.results)
def counter(spec: str, **flags: Any) -> None:
    """Find a small counter with a given period and readout.

    Annealing finds and shrinks designs while SAT raises the lower bound, so most runs use all their time.
    """
    _minimize(spec, "counter", flags)


@click.command()
@options.input_file("spec")
@click.option("--method", type=click.Choice(_METHODS), help="[default: four-move, or select for `targets`]")
@options.together(options.searching, options.fewest_obstacles, options.results)
def perm(spec: str, method: str | None, **flags: Any) -> None:
    """Build or search for a workspace that rearranges a block.

    \b
    four-move      one target in u, r, d, l
    smallest       the least area, by search; only this method takes the search flags
    select         k targets in one workspace, O(log k) moves each
    two-generator  any target with O(N) obstacles, in O(N^2) moves
    n-log-n        any target with O(N^2) obstacles, in O(N log N) moves
    """
    if method == "smallest":
        return _minimize(spec, "permutation", flags)
    from psynth.builders.permutations import build_permutation
    from psynth.cli.report import finish
    from psynth.model.specs import PermutationSpec

    for flag in ("size", "max_size", "proof", "save", "scheduler", "fewest_obstacles"):
        if flags[flag]:
            raise InputError(f"--{flag.replace('_', '-')} needs --method smallest; the other methods do not search")
    loaded = _load(spec, "permutation")
    assert isinstance(loaded, PermutationSpec)
    with located(spec):
        result = build_permutation(loaded, method)
    finish(result, flags["as_json"], flags["output"])


@click.command()
@options.input_file("spec")
@click.option("--clock", "clocks", multiple=True, metavar="MOVES", help="Sweep over this clock; may be repeated.")
@click.option("--clocks-up-to", type=int, metavar="N", help="Sweep over every clock of up to N moves.")
@click.option("--cycles-up-to", type=click.IntRange(1, 64), metavar="N", help="Sweep over 1 to N cycles.")
@options.together(options.table_inputs, options.searching, options.lemma, options.results)
def prove(spec: str, clocks: tuple[str, ...], clocks_up_to: int | None, cycles_up_to: int | None, **flags: Any) -> None:
    """Show that no design exists, at any size or up to --max-size.

    Exits 0 when that is proven, and 1 with a design as the counter-example.
    """
    started = time.monotonic()
    from psynth.formats import fields
    from psynth.formats.sources import load_spec
    from psynth.synth import search, sweep

    loaded = options.noted(load_spec(spec, inputs=flags.pop("inputs")))
    swept = [fields.moves(clock, "--clock") for clock in clocks]
    swept += [] if clocks_up_to is None else sweep.clocks_up_to(clocks_up_to, loaded)
    cycles = range(1, cycles_up_to + 1) if cycles_up_to else [loaded.cycles]

    def work(chosen: "Options") -> "Result":
        if swept or cycles_up_to:
            return sweep.sweep(loaded, swept or [loaded.clock], cycles, chosen)
        return search.prove(loaded, chosen)

    _solve(spec, flags, work, started, proving=True)


@click.command("check-proof")
@click.argument("folder")
@click.option("--time-limit", type=float, default=math.inf, metavar="SECONDS", help="[default: none]")
@options.as_json
def check_proof(folder: str, time_limit: float, as_json: bool) -> None:
    """Re-check a folder written by --proof.

    The formulas are made again from the spec, the boxes must cover the claim, and each proof is checked by
    cake_lpr if it and drat-trim are on PATH, by drat-trim if it alone is, or else by the Python package dratify.
    """
    from psynth.cli.report import finish
    from psynth.synth import recheck

    finish(recheck.check_proof(folder, options.note, time_limit), as_json)


@click.command()
@options.input_file("spec")
@click.option("--size", metavar="WxH", required=True, help="The box.")
@click.option("-o", "--output", metavar="FILE", help="Write here, and not to standard output.")
@options.table_inputs
def cnf(spec: str, size: str, inputs: str | None, output: str | None) -> None:
    """Export one box's formula as DIMACS, for a solver of your own.

    It is satisfiable exactly when the box holds a design.
    """
    from psynth.encodings import encode
    from psynth.formats.files import write_atomically
    from psynth.formats.sources import load_spec
    from psynth.synth.options import Options
    from psynth.synth.region import Region
    from psynth.synth.search import searchable

    loaded = options.noted(load_spec(spec, inputs=inputs))
    with located(spec):
        bounded = Options(size=size).bounded(searchable(loaded))
        text = encode(bounded, Region.of(bounded).least).formula.dimacs()
    if output:
        write_atomically(output, text)
    else:
        click.echo(text, nl=False)


COMMANDS = (gate, counter, perm, prove, check_proof, cnf)
