"""A gadget's doors, as variables."""

from collections import defaultdict
from itertools import combinations, product

from psynth.encodings.formula import TRUE, Formula, Number, is_at_least
from psynth.model.geometry import Box, Cell
from psynth.model.openings import possible_doors
from psynth.model.specs import GadgetSpec


class Doors:
    """Each port's door, as its number among the possible ones."""

    def __init__(self, formula: Formula, spec: GadgetSpec, box: Box) -> None:
        self._formula = formula
        self.possible = list(possible_doors(box, spec.robot))
        self.numbers = {port: Number.between(formula, 0, len(self.possible) - 1) for port in spec.ports}
        self.of = {
            port: {door: number.equals(formula, n) for n, door in enumerate(self.possible)}
            for port, number in self.numbers.items()
        }
        for port, door in product(spec.ports, self.possible):
            formula.add(TRUE if spec.allows(port, door) else -self.of[port][door])
        self._keep_apart()
        self._run_clockwise()

    def _keep_apart(self) -> None:
        touching = [(a, b) for a, b in product(self.possible, repeat=2) if a.touches(b)]
        for (first, second), (a, b) in product(combinations(self.of.values(), 2), touching):
            self._formula.add(-first[a], -second[b])

    def _run_clockwise(self) -> None:
        """Require that the doors run clockwise: from each port to the next, the number falls only once."""
        numbers = list(self.numbers.values())
        if len(numbers) > 2:
            pairs = zip(numbers, numbers[1:] + numbers[:1])
            self._formula.at_most_one([is_at_least(self._formula, number, later) for number, later in pairs])

    def openings(self) -> dict[Cell, int]:
        reasons = defaultdict(list)
        for literals, door in product(self.of.values(), self.possible):
            for cell in door.cells():
                reasons[cell].append(literals[door])
        return {cell: self._formula.any_of(*literals) for cell, literals in reasons.items()}
