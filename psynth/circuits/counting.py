"""A binary or Gray counter of any period that counts on every cycle, from a circuit that takes many.

A loop of L cycles has room for L numbers at once. If its circuit adds L, and it is filled with L numbers in a row,
the next count comes round on every cycle.
"""

import random
from collections.abc import Sequence
from dataclasses import replace

from psynth.circuits.fitting import Effort, stretched
from psynth.circuits.layout import lay_out
from psynth.circuits.planning import Plan, planned
from psynth.circuits.schedule import closed_circuit, held, loops_of
from psynth.model.defaults import CLOCK
from psynth.model.netlist import FALSE, TRUE, Netlist, NetlistDraft
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board, Swarm
from psynth.timing import clock

_PLANNING = 0.05  # of the time, for each L that is tried


def pipelined_counter(period: int, is_gray: bool, effort: Effort) -> Workspace | None:
    """Rigid if there is no time, and otherwise elastic. It has not been verified yet."""
    deadline, rng = clock() + effort.seconds, random.Random(effort.seed)
    # A rigid level takes two cycles. An elastic one takes one, and so does the level in which the loops wait.
    cycles_a_level, lag = 1 if effort.seconds else 2, 4
    while lag < period:
        plan = _plan(_stepper(period, lag, is_gray), clock() + _PLANNING * effort.seconds, rng)
        if (needed := cycles_a_level * len(plan.schedule.levels) + 2 - cycles_a_level) <= lag:
            break
        lag = needed
    else:
        return None
    for _ in range((lag - needed) // cycles_a_level):
        plan = replace(plan, schedule=held(plan.schedule, plan.circuit))
    loop = stretched(plan, effort, deadline) if effort.seconds else lay_out(plan.circuit, plan.schedule).workspace()
    if loop is None:
        return None
    numbers = [(count - lag) % period for count in range(lag)]
    full = _filled(loop, [number ^ (number >> 1) * is_gray for number in numbers])
    return replace(full, readout=loop.readout[::2], outlines=())


def _plan(netlist: Netlist, deadline: float, rng: random.Random) -> Plan:
    rails = [loop.enters for loop in loops_of(netlist, netlist.results)]
    return planned(netlist, lambda mapped: closed_circuit(netlist, mapped, rails), deadline, rng)[0]


def _stepper(period: int, lag: int, is_gray: bool) -> Netlist:
    """Adds the lag to its registers, modulo the period. Gray code is turned into binary first, and back afterwards."""
    bits = (period - 1).bit_length()
    draft = NetlistDraft([], [f"bit{i}" for i in range(bits)])
    number = list(draft.register_nets)
    for span in (1 << level for level in range(bits.bit_length() * is_gray)):
        for i in (i for i in range(bits) if (bits - 1 - i) & span):
            number[i] = draft.xor(number[i], number[i + (bits - 1 - i) % span + 1])

    def carry(constant: int, low: int, high: int) -> tuple[int, int]:
        """The carry out of these bits of the sum with a constant, for a carry in of 0 and of 1."""
        if high - low == 1:
            return (number[low], TRUE) if constant >> low & 1 else (FALSE, number[low])
        middle = low + (1 << (high - low - 1).bit_length() - 1)
        makes, passes = carry(constant, middle, high)
        first, second = (draft.or_(makes, draft.and_(passes, net)) for net in carry(constant, low, middle))
        return first, second

    def total(constant: int, i: int) -> int:
        return draft.xor(number[i] ^ constant >> i & 1, carry(constant, 0, i)[0] if i else FALSE)

    wrapped = (1 << bits) + lag - period
    wraps = carry(wrapped, 0, bits)[0]
    nexts = [draft.mux(wraps, total(wrapped, i), total(lag, i)) for i in range(bits)]
    nexts = [draft.xor(net, higher if is_gray else FALSE) for net, higher in zip(nexts, [*nexts[1:], FALSE])]
    return draft.finish([], nexts, [False] * len(nexts))


def _filled(loop: Workspace, words: Sequence[int]) -> Workspace:
    """Put in one word on each cycle, with its supply. The loop's readout has each register's true and false rail."""
    board, pieces = Board(loop), [piece for piece in loop.pieces if not piece.is_particle]
    supply = [piece for piece in loop.pieces if piece.is_particle and (piece.x, piece.y) not in loop.readout]
    for word in words:
        rails = [Piece(*cell) for i, cell in enumerate(loop.readout) if word >> i // 2 & 1 != i % 2]
        pieces = list(board.run(Swarm.of([*pieces, *rails, *supply]), CLOCK).pieces())
    return replace(loop, cycles=1, pieces=tuple(pieces))
