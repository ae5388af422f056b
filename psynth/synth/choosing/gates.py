"""The search for a gate or a permutation, whose settings are either all fixed or left to --auto."""

from psynth.model.results import Result
from psynth.model.specs import SearchSpec
from psynth.synth.choosing import plain
from psynth.synth.state.run import Run


def search(run: Run, spec: SearchSpec, minimize: bool) -> Result:
    if minimize and run.options.chooses_for(spec):
        from psynth.synth.choosing.auto import choose  # late, as it brings in the compiler

        return choose(run, spec)
    return plain.search(run, spec, minimize)
