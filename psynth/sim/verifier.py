"""The verifier. Every design passes through here before it is reported; it shares no logic with the encodings."""

from collections.abc import Iterator

from psynth.model.errors import EngineError
from psynth.model.results import Result, Status
from psynth.model.specs import (
    SPARE,
    SUPPLY,
    WASTE,
    CircuitSpec,
    CounterSpec,
    GateSpec,
    MazeSpec,
    PermutationSpec,
    Spec,
    ports_of,
)
from psynth.model.workspace import PARTICLE, SLIDER, Workspace
from psynth.sim.circuits import verify_circuit
from psynth.sim.counters import verify_counter
from psynth.sim.gates import states_of, verify_gate
from psynth.sim.permutations import verify_permutation
from psynth.sim.verdict import Passed, Wrong, check_ring


def check(workspace: Workspace, spec: Spec, strict: bool = False) -> Passed:
    """Raise Wrong unless the workspace does what the spec asks.

    The workspace runs on its own clock, cycles, sliders and plumbing. Those that the spec states must
    match it; with `strict`, so must those that the spec leaves at their defaults.
    """
    match spec:
        case GateSpec():
            passed = verify_gate(workspace, spec)
        case CounterSpec():
            passed = verify_counter(workspace, spec)
        case PermutationSpec():
            passed = verify_permutation(workspace, spec)
        case CircuitSpec():
            passed = verify_circuit(workspace, spec)
        case MazeSpec():
            raise TypeError("a maze is checked by planning, or by replaying moves")
    check_ring(workspace)
    for key, cause in differences(workspace, spec):
        if strict or (key in spec.document and not _is_compiled(workspace)):
            raise Wrong(f"the behaviour is right, but {cause}")
    return passed


def _is_compiled(workspace: Workspace) -> bool:
    """The compiler takes only the table from a gate spec, so the spec's other keys do not bind its result."""
    return (workspace.spec or {}).get("kind") == CircuitSpec.kind


def passes(workspace: Workspace, spec: Spec, strict: bool = True) -> bool:
    try:
        check(workspace, spec, strict)
    except Wrong:
        return False
    return True


def certify(workspace: Workspace, spec: Spec, strict: bool = True) -> Passed:
    """Check a design that psynth itself made, where a failure is our fault and not the user's."""
    try:
        return check(workspace, spec, strict)
    except Wrong as wrong:
        raise EngineError(f"the verifier rejected a design that psynth made, which is a bug: {wrong}") from None


def judge(workspace: Workspace, spec: Spec) -> Result:
    try:
        passed = check(workspace, spec)
    except Wrong as wrong:
        where = {key: value for key, value in (("row", wrong.row), ("move", wrong.move)) if value is not None}
        return Result(Status.FAILED, str(wrong), details=where)
    notes = [cause for _, cause in differences(workspace, spec)]
    return Result(Status.OK, f"simulated {passed.summary}", workspace, details={"table": passed.table, "notes": notes})


def differences(workspace: Workspace, spec: Spec) -> Iterator[tuple[str, str]]:
    """Each key of the spec that the workspace departs from, and how."""
    if not (workspace.sequences and isinstance(spec, PermutationSpec)):
        if (workspace.clock or spec.clock) != spec.clock:
            yield "clock", f"the clock is {workspace.clock} and the spec's is {spec.clock}"
        if workspace.cycles != spec.cycles:
            yield "cycles", f"cycles is {workspace.cycles} and the spec's is {spec.cycles}"
    yield from _box_differences(workspace, spec)
    if isinstance(spec, GateSpec):
        yield from _gate_differences(workspace, spec)
    if isinstance(spec, CounterSpec):
        shapes = [piece.shape for piece in workspace.pieces]
        for key, shape, allowed in (("particles", PARTICLE, spec.particles), ("sliders", SLIDER, spec.sliders)):
            if shapes.count(shape) not in allowed:
                wanted = allowed[0] if len(allowed) == 1 else f"{allowed[0]} to {allowed[-1]}"
                yield key, f"it has {shapes.count(shape)} {key} and the spec has {wanted}"
        if set(shapes) - {PARTICLE, SLIDER}:
            yield "kind", "it has pieces that are neither particles nor sliders"


def _box_differences(workspace: Workspace, spec: Spec) -> Iterator[tuple[str, str]]:
    box, bounds = workspace.box, spec.bounds
    if bounds.size and box != bounds.size:
        yield "size", f"the box is {box} and not {bounds.size}"
    if bounds.max_size and not box.fits_in(bounds.max_size):
        yield "max_size", f"the box is {box}, which does not fit in {bounds.max_size}"
    if bounds.template:
        if not bounds.template_box.fits_in(box) or (not bounds.anchor and box != bounds.template_box):
            yield "template", f"the box is {box} and the template is {bounds.template_box}"
        elif cells := [c for c, solid in bounds.fixed_cells(box).items() if (c in workspace.obstacles) != solid]:
            yield "template", f"the cell {cells[0]} differs from the template"


def _gate_differences(workspace: Workspace, spec: GateSpec) -> Iterator[tuple[str, str]]:
    if any([piece.shape for piece in pieces] != [SLIDER] * spec.sliders for pieces in states_of(workspace).values()):
        yield "sliders", f"it has {len(workspace.residents)} resident pieces and the spec has sliders = {spec.sliders}"
    for role, ports, wanted in (
        (SUPPLY, workspace.inputs, spec.supply),
        (SPARE, workspace.outputs, spec.spare),
        (WASTE, workspace.outputs, spec.waste),
    ):
        if (found := len(ports_of(role, ports))) != wanted:
            yield role, f"it has {found} {role} ports and the spec has {wanted}"
    for name, x in spec.pins:
        if any(ports.get(name, x) != x for ports in (workspace.inputs, workspace.outputs)):
            yield "pins", f"port {name} is not at its pin, x = {x}"
    for key, ports, order in zip(("input_order", "output_order"), (workspace.inputs, workspace.outputs), spec.orders):
        columns = [ports[name] for name in order if name in ports]
        if columns != sorted(columns):
            yield key, f"the ports are not in the order {', '.join(order)}"
