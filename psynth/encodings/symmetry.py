"""Port orders that may be assumed, because renaming ports turns any gate into one that has them."""

from collections import Counter
from functools import lru_cache

from psynth.model.specs import GateSpec, Row, is_plumbing

# Missing a symmetry only weakens the formula, so the search for them may be cut short.
_MAX_ROW_VISITS = 500_000

Orders = tuple[tuple[str, str], ...]


@lru_cache(maxsize=16)
def assumed_orders(spec: GateSpec) -> tuple[Orders, Orders]:
    """Pairs (left, right) of input ports, and of output ports.

    Take the ports in turn. Among those that a symmetry can map this one to while it fixes all earlier
    ports, this one may be assumed leftmost: applying that symmetry upsets no earlier choice.
    """
    table = _Table(spec)
    pinned = dict(spec.pins)
    fixed = {port: port for port in table.ports if port[1] in pinned or port[1] in spec.orders[port[0]]}
    pairs: tuple[list[tuple[str, str]], ...] = ([], [])
    for port in table.ports:
        if port not in fixed:
            for image in table.images(port, fixed):
                if image != port and table.extends(fixed | {port: image}):
                    pairs[port[0]].append((port[1], image[1]))
            fixed[port] = port
    return tuple(pairs[0]), tuple(pairs[1])


# The side (0 for inputs, 1 for outputs) and the name.
_Port = tuple[int, str]


class _Table:
    """A spec's table with a column for each port. A symmetry permutes columns and rows, but not states."""

    def __init__(self, spec: GateSpec) -> None:
        self.ports = [(0, name) for name in spec.input_ports] + [(1, name) for name in spec.output_ports]
        self._states = [(row.state, row.next_states) for row in spec.rows]
        self._columns = {port: [_entry(row, port) for row in spec.rows] for port in self.ports}
        self._visits = 0

    def images(self, port: _Port, partial: dict[_Port, _Port]) -> list[_Port]:
        taken = set(partial.values())
        return [other for other in self.ports if other not in taken and _role(other) == _role(port)]

    def extends(self, partial: dict[_Port, _Port]) -> bool:
        """Whether some symmetry agrees with this partial map of ports."""
        self._visits += len(self._states) * len(partial)
        if self._visits > _MAX_ROW_VISITS:
            return False
        before, after = (
            Counter(zip(self._states, *(self._columns[port] for port in ports)))
            for ports in (partial, partial.values())
        )
        if before != after:
            return False
        port = next((port for port in self.ports if port not in partial), None)
        return port is None or any(self.extends(partial | {port: image}) for image in self.images(port, partial))


def _role(port: _Port) -> tuple[int, str]:
    side, name = port
    return side, name.rstrip("0123456789") if is_plumbing(name) else ""


def _entry(row: Row, port: _Port) -> bool | tuple[str, ...]:
    """Whether a row asserts the port. A don't-care is told by its group's names, so groups stay whole."""
    side, name = port
    if side == 0:
        return name in row.inputs
    return next((group for group in row.open_outputs if name in group), name in row.outputs)
