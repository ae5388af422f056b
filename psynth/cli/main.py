"""The `psynth` command. The API is imported when a command runs, so that --help stays quick."""

import signal
import sys
from typing import Any

import click

from psynth.cli import building, files, searching, simulating
from psynth.model.errors import EngineError, InputError

BAD_INPUT, BROKEN, INTERRUPTED = 2, 4, 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (InputError, EngineError) as error:
            click.echo(f"psynth: {error}", err=True)
            ctx.exit(BAD_INPUT if isinstance(error, InputError) else BROKEN)
        except KeyboardInterrupt:
            click.echo("psynth: interrupted", err=True)
            ctx.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="particle-synth", prog_name="psynth")
def cli() -> None:
    """Design gates, counters, gadgets, factories and moves for particle computation, and check them by simulation.

    Start with `psynth gate --expr "Y = A ^ B"`; `psynth specs` lists the examples.

    \b
    Exit codes: 0 found or done, 1 impossible or failed (prove swaps these two),
    2 bad input, 3 unknown because time ran out.
    """


for command in (*searching.COMMANDS, *simulating.COMMANDS, *building.COMMANDS, *files.COMMANDS):
    cli.add_command(command)


def main() -> None:
    # A batch system's SIGTERM gets the best design so far, as Ctrl-C does.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    cli(prog_name="psynth")
