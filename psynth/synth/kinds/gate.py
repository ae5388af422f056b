"""Searching for gates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from psynth.encodings import boxless
from psynth.model.errors import InputError
from psynth.model.geometry import Box
from psynth.model.specs import SPARE, SUPPLY, WASTE, Bounds, GateSpec, ports_of
from psynth.model.workspace import Workspace
from psynth.synth import tuning
from psynth.synth.kinds.tactics import Tactics
from psynth.verifier.checks import passes


class GateTactics(Tactics[GateSpec]):
    widening = tuning.GATE_WIDENING

    @property
    def boxless_leads(self) -> bool:
        """Whether it is large and has no slider. With no slider, the rows share their integers."""
        return not self.spec.sliders and boxless.slides(self.spec, every_design=True) > tuning.FEW_SLIDES

    @property
    def climbs(self) -> bool:
        return self.boxless_leads

    @property
    def has_lns(self) -> bool:
        return True

    def choosable(self) -> dict[str, int]:
        return {"sliders": self.spec.sliders, "cycles": self.spec.cycles}

    def variant(self) -> tuple[str, Box]:
        return self.spec.clock, self.spec.slider_size

    def choices(self, clocks: Sequence[str], slider_sizes: Sequence[Box]) -> Iterator[GateSpec]:
        spec, stated = self.spec, self.spec.stated
        most_sliders = tuning.MOST_CHOSEN_SLIDERS + max(0, spec.state_bits - 1)
        for cycles in [spec.cycles] if "cycles" in stated else range(1, tuning.MOST_CHOSEN_CYCLES + 1):
            for sliders in [spec.sliders] if "sliders" in stated else range(most_sliders + 1):
                counted = self.spec.stating(cycles=cycles, sliders=sliders)
                clocked = [counted.stating(clock=clock) for clock in clocks] or [counted]
                sizes = slider_sizes if sliders else ()
                yield from [one.stating(slider_size=size) for one in clocked for size in sizes] or clocked

    def changes(self) -> list[GateSpec]:
        sliders, cycles = self.spec.sliders, self.spec.cycles
        steps = ((1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
        return [self.spec.stating(sliders=sliders + more, cycles=cycles + longer) for more, longer in steps]

    def constructed(self, seconds: float, seed: int) -> Workspace | None:
        """A gate from the compiler.

        With state it has register loops in place of states, and so is a circuit and no gate.
        """
        from psynth.circuits.compiler import compile_circuit
        from psynth.circuits.fitting import Effort
        from psynth.formats.sources import circuit_of

        spec = self.spec
        try:
            compiled = compile_circuit(circuit_of(spec.document), Effort(seconds, seed=seed)).workspace
        except InputError:  # past the compiler's limits
            return None
        assert compiled
        ports = {SUPPLY: compiled.inputs, SPARE: compiled.outputs, WASTE: compiled.outputs}
        keys = {role: len(ports_of(role, side)) for role, side in ports.items()}
        keys |= {"cycles": compiled.cycles, "sliders": sum(not piece.is_particle for piece in compiled.residents)}
        if any(spec.document.get(key, value) != value for key, value in keys.items()) or spec.clock != compiled.clock:
            return None
        if spec.state_bits:
            is_bound = spec.pins or any(spec.orders) or spec.tilt_table or "slider_size" in spec.stated
            return None if is_bound or spec.bounds != Bounds() else compiled
        chosen = self.spec.stating(**keys)
        gate = replace(compiled, spec=chosen.embedded)
        return gate if passes(gate, chosen) else None
