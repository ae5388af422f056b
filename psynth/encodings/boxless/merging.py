"""Those gates that sum their like inputs at once. It is for finding designs, and refutes none.

Two inputs are *alike* if exchanging them leaves the table as it is. Rows that differ only by such exchanges must
show the same picture after the second move, and from there only one of them is followed.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations

from psynth.encodings.boxless.gate import BoxlessGate
from psynth.encodings.boxless.motion import Frame
from psynth.model.specs import GateSpec, Row, is_plumbing, negated


class MergedRows(BoxlessGate):
    @staticmethod
    def suits(spec: GateSpec) -> bool:
        return spec.sliders > 0 and len(spec.moves) > 1 and len(set(_leaders(spec))) < len(spec.rows)

    def _obey_table(self, every_design: bool) -> None:
        motion, moves = self.motion, self.spec.moves
        pictures: dict[int, Frame] = {}
        for row, leader in zip(self.spec.rows, _leaders(self.spec)):
            frame = self._moved(self._fed(row), moves[1])
            if leader in pictures:
                self.formula.add(motion.look_alike(frame, pictures[leader]))
                self.formula.add(motion.look_alike(pictures[leader], frame))
            else:
                pictures[leader] = frame
                self._end_as_told(row, self._moved(frame, moves[2:]))


def _leaders(spec: GateSpec) -> list[int]:
    """The leaders of the rows: for each row, the number of the first that it is merged with."""
    leaders = list(range(len(spec.rows)))
    for images in _exchanges(spec):
        for pair in enumerate(images):
            first, later = sorted(leaders[number] for number in pair)
            leaders = [first if leader == later else leader for leader in leaders]
    return leaders


def _exchanges(spec: GateSpec) -> Iterator[list[int]]:
    """The exchanges of rows: for like inputs, the number of the row that each row turns into.

    One rail may be like the other's negation.
    """
    groups = {port: {port} for port in spec.input_ports if not is_plumbing(port) and not port.startswith("~")}
    for a, b in combinations(groups, 2):
        ways = [{a: b, negated(a): negated(b)}, {a: negated(b), negated(a): b}] if spec.dual_rail else [{a: b}]
        found = (_images(spec, way | {port: other for other, port in way.items()}) for way in ways)
        if groups[a] is not groups[b] and (images := next(filter(None, found), None)):
            groups |= dict.fromkeys(joined := groups[a] | groups[b], joined)
            yield images


def _images(spec: GateSpec, exchange: Mapping[str, str]) -> list[int] | None:
    def key(row: Row, renaming: Mapping[str, str]) -> object:
        inputs = frozenset(renaming.get(port, port) for port in row.inputs)
        return row.state, inputs, row.outputs, row.open_outputs, row.next_states

    numbers = {key(row, {}): number for number, row in enumerate(spec.rows)}
    images = [numbers.get(key(row, exchange), -1) for row in spec.rows]
    return None if -1 in images else images
