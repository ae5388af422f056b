"""Counting for gadgets."""

from psynth.model.geometry import Box
from psynth.model.openings import axis_along
from psynth.model.specs import GadgetSpec, shape_name
from psynth.model.workspace import Piece
from psynth.proofs.counting import Counting, Obstruction


class GadgetCounting(Counting[GadgetSpec]):
    builder = "fewer residents"
    piece_keys = ("residents",)
    growth = "A design still works with its rightmost column or its top row repeated."

    def needs(self) -> list[Box]:
        """A rectangle that reaches into a doorway fits through it, so it must stand inside the ring."""
        pieces = [Piece(0, 0, shape) for shape in self.spec.residents]
        residents = [Box(*(side + 2 * piece.is_rectangle for side in piece.size)) for piece in pieces]
        ends = ((axis_along(pin.side), pin.offset or 1) for pin in self.spec.pins)
        lengths = ((along, offset + self.spec.robot[along] + 1) for along, offset in ends)
        return [self.spec.robot, *residents, *(Box(3, n) if along else Box(n, 3) for along, n in lengths)]

    def pairs(self) -> int:
        return (len(self.spec.residents) + 1) ** 2

    def contents(self) -> list[str]:
        return ["the robot", "the residents", *["the pinned doors"] * bool(self.spec.pins)]

    def timing(self) -> dict[str, str]:
        return {"step": "unit steps" if self.spec.step else "full tilts"}

    def pieces(self) -> dict[str, str]:
        """The robot and the residents in words, with unit steps too, since an obstruction may rest on them."""
        names = " and ".join(map(shape_name, self.spec.residents))
        residents = f"resident{'s' * (len(self.spec.residents) > 1)} {names}" if names else "no residents"
        return (self.timing() if self.spec.step else {}) | {"residents": residents}

    def rules(self) -> dict[str, str]:
        rules = {"robot": f"a {self.spec.robot} robot", "doors": "doors that share no side"}
        rules |= {} if self.spec.traps else {"traps": "no traps"}
        return rules | ({"pins": "the spec's pins"} if self.spec.pins else {})

    def conventions(self) -> dict[str, str]:
        return {
            "door_order": "doors as wide as the robot and in no corner, clockwise in the order of the ports",
            "sticking_out": "no resident ever leaves or sticks out of a door",
        }

    def obstruction(self) -> Obstruction | None:
        (states, transitions), residents, is_step = self.spec.merged(), len(self.spec.residents), self.spec.step
        crossings = [{each[1:3] for each in transitions if each.state == s and each.entry != each.exit} for s in states]
        do_states_differ = any(each != crossings[0] for each in crossings)
        if do_states_differ and residents <= 1 and is_step:
            reason = "Its states differ, and under unit steps that takes two residents: the robot can only hold one "
            return Obstruction((), reason + "back, so a lone one gets nowhere that it could not get by itself.")
        if do_states_differ and not residents:
            return Obstruction((), "Its states differ, and with no residents nothing can remember them. Allow one.")
        one_way = sorted((entry, exit) for entry, exit in crossings[0] if (exit, entry) not in crossings[0])
        if one_way and is_step and not residents:
            reason = "Under unit steps a robot that is alone can retrace its way, so it could cross from {1} to {0}."
            return Obstruction((), reason.format(*one_way[0]))
        return None
