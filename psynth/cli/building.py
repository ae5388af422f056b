"""Commands that construct a workspace without searching."""

import click

from psynth.cli import options
from psynth.model.errors import InputError, located


@click.group()
def build() -> None:
    """Build one of the paper's families, at any size."""


@build.command()
@click.option("--bits", type=int, required=True, metavar="N", help="From 1 to 12.")
@options.results
def counter(bits: int, output: str | None, as_json: bool) -> None:
    """A binary counter made of gates, in a closed ring."""
    from psynth.builders.circuits.compiler import build_counter
    from psynth.cli.report import finish

    finish(build_counter(bits), as_json, output)


@build.command()
@click.option("--copies", type=int, required=True, metavar="N", help="From 2 to 256.")
@options.results
def fanout(copies: int, output: str | None, as_json: bool) -> None:
    """A gate that copies A to A1 ... AN, with one slider."""
    from psynth.builders.circuits.compiler import build_fanout
    from psynth.cli.report import finish

    finish(build_fanout(copies), as_json, output)


@build.command()
@click.option("--bits", type=int, required=True, metavar="N", help="From 1 to 256.")
@options.results
def memory(bits: int, output: str | None, as_json: bool) -> None:
    """A word of latches: W=1 stores D[i], and M[i] shows the word."""
    from psynth.builders.circuits.compiler import build_memory
    from psynth.cli.report import finish

    finish(build_memory(bits), as_json, output)


@build.command()
@options.input_file("formula")
@click.option("--assignment", metavar='"1 -2 3"', help="Print the moves for these literals, or for bits such as 101.")
@options.together(options.moves_option("Print the assignment that these moves make."), options.results)
def maze(formula: str, assignment: str | None, moves: str | None, output: str | None, as_json: bool) -> None:
    """A maze that can be solved exactly when a formula is satisfiable.

    FORMULA is a DIMACS CNF file; specs/four-clauses.cnf is the paper's example.
    """
    from psynth.builders.maze_checks import build_maze
    from psynth.cli.report import finish
    from psynth.formats.dimacs import load_formula, parse_assignment

    if assignment is not None and moves is not None:
        raise InputError("give --assignment or --moves, not both")
    spec = load_formula(formula)
    with located(formula):
        result = build_maze(spec, None if assignment is None else parse_assignment(assignment, spec.variables), moves)
    finish(result, as_json, output)


@click.command("compile")
@options.input_file("file")
@click.option("--top", metavar="MODULE", help="The Verilog module or BLIF model to build.")
@options.together(options.table_inputs, options.results)
def compile_(file: str, top: str | None, inputs: str | None, output: str | None, as_json: bool) -> None:
    """Wire small gates into one workspace for a whole circuit.

    FILE is a gate spec (.toml), a table (.csv, .tsv, .md, .txt), .pla, .blif or .bench. Verilog (.v, .sv) and
    AIGER (.aig, .aag) need Yosys: the `verilog` extra, or a yosys on PATH.
    """
    from psynth.builders.circuits.compiler import compile_circuit
    from psynth.cli.report import finish
    from psynth.formats.sources import load_circuit

    spec = options.noted(load_circuit(file, top, options.note, inputs))
    with located(file):
        result = compile_circuit(spec)
    finish(result, as_json, output)


COMMANDS = (build, compile_)
