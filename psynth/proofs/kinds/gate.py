"""Counting for gates: room for the ports, conservation, and the paper's lemma on 1x1 particles."""

from psynth.model.geometry import Box
from psynth.model.specs import PLUMBING, SLIDER_SIZE, GateSpec, Row
from psynth.proofs.counting import Counting, Obstruction, counted

_MOST_NAMED = 8


class GateCounting(Counting[GateSpec]):
    builder = "psynth compile"
    advice = ". Allow more with --time-limit, or let `psynth compile` build it from smaller gates"
    piece_keys = ("sliders", "slider_size", *PLUMBING)

    def needs(self) -> list[Box]:
        spec = self.spec
        ports = Box(2 * max(len(spec.input_ports), len(spec.output_ports)) + 1, 3)
        return [
            ports,
            Box(*(side + 2 for side in spec.slider_size)) if spec.sliders else ports,
            *(Box(x + 2, 3) for _, x in spec.pins),
        ]

    def pairs(self) -> int:
        return sum((len(row.inputs) + self.spec.supply + self.spec.sliders + 1) ** 2 for row in self.spec.rows)

    def contents(self) -> list[str]:
        spec = self.spec
        ports = f"{len(spec.input_ports)} input and {len(spec.output_ports)} output ports with a cell between them"
        return [ports] + ["the pins"] * bool(spec.pins)

    def pieces(self) -> dict[str, str]:
        spec = self.spec
        slider = "slider" if spec.slider_size == SLIDER_SIZE else f"{spec.slider_size} slider"
        ports = {role: counted(count, f"{role} port") for role, count in spec.plumbing.items() if count}
        return {"sliders": counted(spec.sliders, slider), **ports}

    def absent(self) -> dict[str, str]:
        roles = [role for role, count in self.spec.plumbing.items() if not count]
        listed = " or ".join(filter(None, [", ".join(roles[:-1]), *roles[-1:]]))
        return {"plumbing": f"no {listed} ports"} if roles else {}

    def conventions(self) -> dict[str, str]:
        """A don't-care among the next values never leads to a further state."""
        spec = self.spec
        if spec.twins:
            return {"states": "a picture for each state, which equivalent ones may share"}
        if spec.state_signals and len(spec.states) < 2**spec.state_bits:
            named = " ".join(spec.states) if len(spec.states) <= _MOST_NAMED else f"the table's {len(spec.states)}"
            return {"states": f"no states but {named}"}
        return {}

    def rules(self) -> dict[str, str]:
        spec = self.spec
        orders = dict(zip(("input_order", "output_order"), spec.orders))
        return {
            **{f"pins.{name}": f"{name} pinned at x = {x}" for name, x in spec.pins},
            **{key: f"ports in the order {' '.join(order)}" for key, order in orders.items() if len(order) > 1},
            "ports": "inputs in the top row and outputs in the bottom row, none in a corner or side by side",
        }

    def obstruction(self) -> Obstruction | None:
        spec = self.spec
        if (found := _unconserved(spec)) or spec.sliders:
            return found
        if spec.fewest_pictures > 1:
            reason = (
                f"The table has {spec.fewest_pictures} states, which must look different, but no resident piece to "
                "show them. Add a slider (sliders = 1)."
            )
            return Obstruction((), reason)
        return _too_few_common_exits(spec)


def _unconserved(spec: GateSpec) -> Obstruction | None:
    for row in spec.rows:
        entering = len(row.inputs) + spec.supply
        if entering < (needed := row.fewest_outputs + spec.spare):
            cause = f"{needed} must leave. Nothing makes particles: add supply"
        elif entering > (allowed := row.most_outputs + spec.spare) and not spec.waste:
            cause = f"only {allowed} may leave, and none may stay. Add a waste port"
        else:
            continue
        return Obstruction((row.label,), f"Row {row.label} feeds in {counted(entering, 'particle')}, but {cause}.")
    return None


def _too_few_common_exits(spec: GateSpec) -> Obstruction | None:
    """An obstruction from counting exits.

    With 1x1 particles alone, two rows have at least as many exits in common as entries.
    """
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
        f"Rows {first.label} and {second.label} conflict. They feed in {counted(entries, 'particle')} through the same "
        "ports, counting supply. Run with those alone, each would leave through some port. Among 1x1 particles, "
        "adding more never empties a cell that was filled, so both rows would use those same exits. But the two "
        f"rows have {'no' if exits == 0 else f'only {exits}'} exit{'s' * (exits != 1)} in common. "
        "A slider escapes this argument: try sliders = 1."
    )
    return Obstruction((first.label, second.label), reason)
