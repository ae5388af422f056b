"""A picture for each of a gate's states, where its workspace leaves out those that share an equivalent one's."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from psynth.model.specs import HOME, GateSpec, Row
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board, Swarm
from psynth.sim.feeding import States, fed_particles, gate_moves, states_of
from psynth.verifier.contract import Malformed, arrangement, check_placement

Picture = frozenset[Piece]


def picture_of(pieces: Sequence[Piece]) -> Picture:
    return frozenset(arrangement(pieces))


def every_state(workspace: Workspace, spec: GateSpec) -> States:
    """The pieces of every state, with those that the workspace leaves out.

    Where a missing state has several pictures to choose from, it gets one with which every row leads on rightly.
    """
    own, leaders = states_of(workspace), spec.leaders
    if spec.fewest_pictures == 1 and list(own) == [HOME]:
        return dict.fromkeys(spec.states, own[HOME])
    given = {name: own[name] for name in spec.states if name in own}
    if len(given) == len(spec.states):
        return given
    offers = defaultdict[str, dict[Picture, Sequence[Piece]]](dict)
    for name, pieces in given.items():
        check_placement(workspace, pieces)
        offers[leaders[name]].setdefault(picture_of(pieces), pieces)
    if missing := [name for name in spec.states if not offers[leaders[name]]]:
        raise Malformed(f"the workspace has no state {missing[0]!r} (it has {', '.join(own)})")
    options = {
        name: [picture_of(given[name])] if name in given else list(offers[leaders[name]]) for name in spec.states
    }
    chosen = _consistent(workspace, spec, options) or {name: each[0] for name, each in options.items()}
    return {name: given.get(name, offers[leaders[name]][chosen[name]]) for name in spec.states}


def _consistent(workspace: Workspace, spec: GateSpec, options: dict[str, list[Picture]]) -> dict[str, Picture] | None:
    """Depth first. A state's picture decides those of the states that it leads to, so there is little to try."""
    if all(len(each) == 1 for each in options.values()):
        return None
    board, leaving = Board(workspace), defaultdict(list)
    for row in (row for row in spec.rows if len(row.next_states) == 1):
        leaving[row.state].append(row)

    @cache
    def after(picture: Picture, row: Row) -> Picture:
        return picture_of(
            board.run(Swarm.of([*picture, *fed_particles(workspace, row)]), gate_moves(workspace)).pieces()
        )

    def followed(known: dict[str, Picture], name: str, picture: Picture) -> dict[str, Picture] | None:
        known = known | {name: picture}
        for state in (queue := [name]):
            for row in leaving[state]:
                target, ending = row.next_states[0], after(known[state], row)
                queue += [target] * (target not in known)
                if ending not in options[target] or known.setdefault(target, ending) != ending:
                    return None
        return known

    order = sorted(options, key=lambda name: len(options[name]))
    stack: list[dict[str, Picture]] = [{}]
    while stack:
        known = stack.pop()
        if (name := next((name for name in order if name not in known), None)) is None:
            return known
        stack += filter(None, (followed(known, name, picture) for picture in reversed(options[name])))
    return None
