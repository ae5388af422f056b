"""Arguments that rule out a spec at any size, with any clock and any number of cycles. See docs/claims.md."""

from dataclasses import dataclass

from psynth.model.specs import CounterSpec, GateSpec, Row, SearchSpec


@dataclass(frozen=True)
class Obstruction:
    """The rows at fault, and why no design can obey them."""

    rows: tuple[str, ...]
    reason: str


def obstruction(spec: SearchSpec) -> Obstruction | None:
    if isinstance(spec, CounterSpec):
        return _too_few_particles(spec)
    if not isinstance(spec, GateSpec):
        return None
    found = _unconserved(spec)
    if found or spec.sliders:
        return found
    if len(spec.states) > 1:
        reason = (
            f"The table has {len(spec.states)} states, which must look different, but no resident piece to "
            "show them. Add a slider (sliders = 1)."
        )
        return Obstruction((), reason)
    return _too_few_common_exits(spec)


def _particles(count: int) -> str:
    return f"{count} particle{'s' * (count != 1)}"


def _too_few_particles(spec: CounterSpec) -> Obstruction | None:
    for count, word in enumerate(spec.code):
        if (full := word.count("1")) > spec.particles[-1]:
            reason = f"Count {count} shows {_particles(full)}, and the spec allows {spec.particles[-1]}. Allow more."
            return Obstruction((f"count {count}",), reason)
    return None


def _unconserved(spec: GateSpec) -> Obstruction | None:
    for row in spec.rows:
        entering = len(row.inputs) + spec.supply
        if entering < (needed := row.fewest_outputs + spec.spare):
            cause = f"{needed} must leave. Nothing makes particles: add supply"
        elif entering > (allowed := row.most_outputs + spec.spare) and not spec.waste:
            cause = f"only {allowed} may leave, and none may stay. Add a waste port"
        else:
            continue
        return Obstruction((row.label,), f"Row {row.label} feeds in {_particles(entering)}, but {cause}.")
    return None


def _too_few_common_exits(spec: GateSpec) -> Obstruction | None:
    """With 1x1 particles alone, two rows have at least as many exits in common as entries."""
    bit = {port: 1 << i for i, port in enumerate({*spec.input_ports, *spec.output_ports})}

    def masks(row: Row) -> tuple[int, int, int]:
        possible = [*row.outputs, *(port for group in row.open_outputs for port in group)]
        return sum(bit[p] for p in row.inputs), sum(bit[p] for p in row.outputs), sum(bit[p] for p in possible)

    rows = [(row, *masks(row)) for row in spec.rows]
    for i, (first, entries, certain, possible) in enumerate(rows):
        for second, other_entries, other_certain, other_possible in rows[:i]:
            shared_entries = (entries & other_entries).bit_count() + spec.supply
            # Don't-cares are settled in the gate's favour: they match wherever they can.
            matched = possible & other_possible
            shared_exits = matched.bit_count() + spec.spare
            if spec.dual_rail:
                shared_exits -= len(set(first.open_outputs) & set(second.open_outputs)) if first.open_outputs else 0
            if spec.waste and shared_exits < shared_entries:
                shared_exits += min(
                    len(row.inputs) + spec.supply - spec.spare - _outputs_used(spec, sure | matched)
                    for row, sure in ((first, certain), (second, other_certain))
                )
            if shared_exits < shared_entries:
                return _conflict(second, first, shared_entries, max(0, shared_exits))
    return None


def _outputs_used(spec: GateSpec, ports: int) -> int:
    return len(spec.output_signals) if spec.dual_rail else ports.bit_count()


def _conflict(first: Row, second: Row, entries: int, exits: int) -> Obstruction:
    reason = (
        f"Rows {first.label} and {second.label} conflict. They feed in {_particles(entries)} through the same "
        "ports, counting supply. Run with those alone, each would leave through some port. Among 1x1 particles, "
        "adding more never empties a cell that was filled, so both rows would use those same exits. But the two "
        f"rows have {'no' if exits == 0 else f'only {exits}'} exit{'s' * (exits != 1)} in common. "
        "A slider escapes this argument: try sliders = 1."
    )
    return Obstruction((first.label, second.label), reason)
