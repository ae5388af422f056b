"""The ways to prune a census, and where each is sound. docs/internals/census.md has the arguments."""

from collections.abc import Sequence
from typing import NamedTuple

from psynth.builders.counters.demands import Demand
from psynth.model.specs import CounterSpec
from psynth.synth.census.views import views_of


class Rules(NamedTuple):
    spanning: bool = False  # a grid touches all four sides; so the smaller boxes need their own census
    rooms: bool = False  # the smallest of a grid's rooms can count
    half_turn: bool = False  # of a grid and its half turn, only the lesser is tried
    support: bool = False  # a start is one that the last two moves could have left


def sound_rules(spec: CounterSpec, demands: Sequence[Demand]) -> Rules:
    if spec.bounds.template:
        return Rules(support=True)
    needs_idle_pieces = any(may_need_idle_pieces(spec, demand) for demand in demands)
    return Rules(True, not needs_idle_pieces, len(views_of(spec.moves)[1]) > 1, True)


def may_need_idle_pieces(spec: CounterSpec, demand: Demand) -> bool:
    """Those that are in the same places at every count: to make up the numbers, or for a cell that is always full."""
    shown = max(word.count("1") for word in demand.code)
    # Pieces that count are at least one particle if there may be no slider.
    particles = max(shown, int(not spec.sliders[-1]))
    return spec.particles[0] > particles or spec.sliders[0] > 0 or any("0" not in column for column in demand.columns)
