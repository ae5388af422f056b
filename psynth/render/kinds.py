"""What each kind of design adds to its pictures."""

from collections import defaultdict
from typing import Any, Generic, TypeVar

from psynth.model.specs import GadgetSpec, GateSpec, Row, Spec
from psynth.model.workspace import Workspace
from psynth.render import palette
from psynth.render.diagram import LONGEST_NAME, MOST_STATES, diagram
from psynth.render.gadgets import StatePictures, state_marks
from psynth.render.shapes import Figure, Shape
from psynth.verifier.kinds.gadget import GadgetContract

S = TypeVar("S")


class Illustrator(Generic[S]):
    """The defaults add nothing, and also serve a workspace with no spec."""

    def __init__(self, spec: S) -> None:
        self.spec = spec

    def prepared(self, workspace: Workspace) -> Workspace:
        """The workspace with whatever its pictures must take from the spec."""
        return workspace

    def state_pictures(self, workspace: Workspace) -> StatePictures:
        """The residents' places in each state, where those are found by simulation."""
        return {}

    def state_marks(self, pictures: StatePictures) -> list[Shape]:
        return []

    def diagram(self, marked: str | None) -> Figure | None:
        """The state diagram, if there are several states and not too many."""
        return None


class _GateIllustrator(Illustrator[GateSpec]):
    def diagram(self, marked: str | None) -> Figure | None:
        spec, ways = self.spec, defaultdict(list)
        if not 1 < len(spec.states) <= MOST_STATES:
            return None
        for row in spec.rows:
            if len(row.next_states) < len(spec.states):
                ways[row.state, row.next_states[0]].append(self._label(row))
        key = f"{' '.join(spec.input_signals)} / {' '.join(spec.output_signals)}"
        return diagram(spec.states, ways, key, {marked or "": palette.READOUT}, marked)

    def _label(self, row: Row) -> str:
        """The row's inputs, a slash, and its outputs."""
        spec, free = self.spec, {ports[0] for ports in row.open_outputs}
        given = "".join("01"[name in row.inputs] for name in spec.input_signals)
        return f"{given}/" + "".join("-" if name in free else "01"[name in row.outputs] for name in spec.output_signals)


class _GadgetIllustrator(Illustrator[GadgetSpec]):
    def prepared(self, workspace: Workspace) -> Workspace:
        return GadgetContract(self.spec).equipped(workspace) if workspace.is_gadget else workspace

    def state_pictures(self, workspace: Workspace) -> StatePictures:
        return GadgetContract(self.spec).state_pictures(workspace)

    def state_marks(self, pictures: StatePictures) -> list[Shape]:
        return state_marks(pictures, palette.state_colours(self.spec.states))

    def diagram(self, marked: str | None) -> Figure | None:
        spec, ways = self.spec, defaultdict(list)
        if not 1 < len(spec.states) <= MOST_STATES:
            return None
        for state, entry, exit, following in spec.transitions:
            ways[state, following].append(f"{entry[:LONGEST_NAME]}/{exit[:LONGEST_NAME]}")
        return diagram(spec.states, ways, "in / out", palette.state_colours(spec.states), marked)


_KINDS: dict[str, type[Illustrator[Any]]] = {"gate": _GateIllustrator, "gadget": _GadgetIllustrator}


def illustrator_for(spec: Spec | None) -> Illustrator[Any]:
    return _KINDS.get(spec.kind if spec else "", Illustrator)(spec)
