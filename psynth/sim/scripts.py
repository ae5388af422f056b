"""Running a script on a gadget, and recording it for pictures."""

from dataclasses import replace
from typing import Any

from psynth.model.errors import InputError
from psynth.model.results import Result, Status
from psynth.model.scripts import ENTER, ROBOT, Script
from psynth.model.workspace import Piece, Workspace
from psynth.sim.hall import Hall, Places
from psynth.sim.trace import Frame, Trace

MAX_SCRIPT = 1_000_000


class Replay:
    """One run of a script. Residents that leave are dropped, and the run goes on."""

    def __init__(self, workspace: Workspace) -> None:
        self._hall = Hall(workspace)
        inside = [(piece.x, piece.y) for piece in workspace.residents if piece.label == ROBOT]
        self._places: Places = (*self._hall.start, *inside[:1])
        self._count = len(self._hall.start) + 1
        self._numbers = list(range(self._count))  # in a frame, of the pieces that are left
        self.exits: list[dict[str, Any]] = []
        self.blocked: list[int] = []  # the moves on which the robot could not come in
        self._moves: list[str] = []
        self._captions: list[tuple[int, str]] = []
        self._frames: list[Frame] = []
        self._ends: list[Frame] = []

    def pieces(self) -> list[Piece]:
        return self._hall.pieces(self._places)

    def run(self, script: Script, is_recorded: bool = False) -> "Replay":
        for number, step in enumerate(script, 1):
            if step.startswith(ENTER):
                self._enter(step.removeprefix(ENTER), number, is_recorded)
            else:
                self._move(step, number, step if is_recorded else None)
        return self

    def trace(self, title: str) -> Trace:
        frames = [*self._frames, self._frame(self._places)]
        captions = [f"move {number}: {caption}" for number, caption in self._captions]
        numbers = [number for number, _ in self._captions]
        return Trace(title, "".join(self._moves), frames, self._ends, captions=captions, numbers=numbers)

    def _enter(self, port: str, number: int, is_recorded: bool) -> None:
        if port not in self._hall.ports:
            raise InputError(f"move {number}: there is no port {port!r} (ports: {', '.join(self._hall.ports)})")
        if self._hall.has_robot(self._places):
            raise InputError(f"move {number}: the robot cannot come in by {port}, since it is still inside")
        inward = self._hall.inward(port)
        if inward and self._hall.slid(self._places, inward).ends != self._places:
            self._move(inward, number, f"{inward}, before {ENTER}{port}" if is_recorded else None)
        entered = self._hall.with_robot(self._places, port)
        self._places = entered or self._places
        caption = f"{ENTER}{port}" + ", which is blocked" * (entered is None)
        self.blocked += [number] * (entered is None)
        if inward and self._hall.slides_on(port):
            self._move(inward, number, caption if is_recorded else None)
        elif is_recorded:
            self._record(inward or "d", number, caption, self._places)

    def _move(self, move: str, number: int, caption: str | None) -> None:
        hall, before = self._hall, self._places
        slid = hall.slid(before, move)
        port = hall.way_out(before, slid, move)
        lost = [index for index in slid.gone if index < len(hall.residents)]
        exits = [(hall.door_ahead(slid.ends[index], hall.shapes[index], move), "resident") for index in lost]
        exits += [] if port is None else [(port, ROBOT)]
        self.exits += [{"move": number, "port": name, "piece": piece} for name, piece in exits]
        if caption is not None:
            leaving = "".join(f", and the {piece} leaves" + f" by {name}" * bool(name) for name, piece in exits)
            self._record(move, number, caption + leaving, slid.ends)
        self._places = slid.ends if port is None else slid.ends[:-1]
        if lost:
            self._drop(lost)

    def _drop(self, lost: list[int]) -> None:
        hall = self._hall
        self._hall = Hall(hall.workspace, [piece for index, piece in enumerate(hall.residents) if index not in lost])
        self._places = tuple(place for index, place in enumerate(self._places) if index not in lost)
        self._numbers = [number for index, number in enumerate(self._numbers) if index not in lost]

    def _record(self, move: str, number: int, caption: str, ends: Places) -> None:
        self._moves.append(move)
        self._captions.append((number, caption))
        self._frames.append(self._frame(self._places))
        self._ends.append(self._frame(ends))

    def _frame(self, places: Places) -> Frame:
        placed = dict(zip(self._numbers, self._hall.pieces(places)))
        return [placed.get(number) for number in range(self._count)]


def run_script(workspace: Workspace, script: Script, repeat: int = 1) -> Result:
    """The workspace as it is afterwards, with the robot among its pieces if that is inside."""
    if not 0 <= (total := len(script) * repeat) <= MAX_SCRIPT:
        raise InputError(f"{total:,} moves are outside the limits of 0 to {MAX_SCRIPT:,} for a gadget")
    replay = Replay(workspace).run(script * repeat)
    after = replace(workspace, pieces=tuple(replay.pieces()), notes=())
    details = {"exits": replay.exits} | ({"blocked": replay.blocked} if replay.blocked else {})
    result = Result(Status.OK, f"ran {total:,} move{'s' * (total != 1)}", after, details=details)
    return result.with_notes(*workspace.notes)
