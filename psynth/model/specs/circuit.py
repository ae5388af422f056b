"""Compiled circuits."""

from dataclasses import dataclass
from typing import ClassVar

from psynth.model.netlist import Netlist
from psynth.model.specs.base import BaseSpec


@dataclass(frozen=True, kw_only=True)
class CircuitSpec(BaseSpec):
    """A gate whose table is given by a netlist, and may be too long to list."""

    kind: ClassVar[str] = "circuit"
    netlist: Netlist
    dual_rail: bool = True
