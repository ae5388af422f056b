"""Compiled circuits."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from psynth.model.machine import Machine
from psynth.model.netlist import Netlist
from psynth.model.specs.base import BaseSpec

MAX_PROBED_ROWS = 4096


@dataclass(frozen=True, kw_only=True)
class CircuitSpec(BaseSpec):
    """A gate whose table is given by a netlist, and may be too long to list.

    Then `probes` are inputs that the verifier should try. Each is a run from reset, with a word of bits for each step.
    """

    kind: ClassVar[str] = "circuit"
    netlist: Netlist
    dual_rail: bool = True
    probes: tuple[str, ...] = field(default=(), compare=False, repr=False)
    # The machine that the netlist was made from, if the compiler may give its states another code.
    machine: Machine | None = field(default=None, compare=False, repr=False)

    def settings(self) -> dict[str, Any]:
        return super().settings() | {"probes": list(self.probes) or None}
