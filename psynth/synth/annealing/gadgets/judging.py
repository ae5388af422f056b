"""What a candidate costs. It is 0 exactly when the candidate, with its homes among its pictures, is a gadget.

The robot is let in by the leading ports alone, since the symmetries say what happens at the others.
"""

from psynth.compiling import ones, part, small_part, trailing_zeros
from psynth.synth.annealing.gadgets import MOST_STATES
from psynth.synth.annealing.gadgets.memory import (
    DOOR_MOVE,
    MOST_PICTURES,
    ROBOT,
    Layout,
    Memory,
    ending_bit,
    first_ending,
    is_free,
    states_at,
)
from psynth.synth.annealing.gadgets.pictures import (
    ABSENT,
    LOST,
    NO_STATE,
    after,
    key_image,
    known,
    numbered,
    ordered,
    overlaps,
    place_in,
    placed,
    port_and_picture,
)

HOPELESS = 1000.0  # the cost of a candidate whose states are not even apart
_NONE = MOST_STATES  # in place of a state
_IDLE, _INSIDE = range(2)  # the two kinds of search, of which the first runs within the second
_MISHAP = 1 << _NONE  # beside the endings: a resident is lost, or the robot is blocked or trapped


@part
def _adopt(memory: Memory, layout: Layout, picture: int, state: int) -> None:
    for symmetry in range(memory.symmetries):
        twin = numbered(memory, key_image(memory, layout, symmetry, memory.key[picture])) if symmetry else picture
        if memory.state[twin] == NO_STATE:
            memory.state[twin], memory.adopted[memory.adoptions] = memory.state_image[symmetry, state], twin
            memory.adoptions += 1
        elif memory.state[twin] != memory.state_image[symmetry, state]:
            memory.is_ambiguous = True


@part
def _state_of(memory: Memory, layout: Layout, picture: int, allowed: int) -> int:
    """The state that moves with no robot lead to; or if they lead to none, the first that has a bit in `allowed`.

    If that is allowed, the state takes in the picture and all on the way.
    """
    if memory.state[picture] != NO_STATE:
        return memory.state[picture]
    memory.searches += 1
    memory.seen[_IDLE, picture], memory.queue[_IDLE, 0] = memory.searches, picture
    done, count, states = 0, 1, 0
    while done < count:
        for move in range(4):
            following = after(memory, layout, memory.queue[_IDLE, done], move)
            if following == LOST:
                return _NONE
            if memory.state[following] != NO_STATE:
                states |= 1 << memory.state[following]
            elif memory.seen[_IDLE, following] != memory.searches:
                memory.seen[_IDLE, following], memory.queue[_IDLE, count] = memory.searches, following
                count += 1
        done += 1
    if ones(states) > 1 or not states | allowed:
        return _NONE
    state = trailing_zeros(states if states else allowed)
    for index in range(count if allowed >> state & 1 else 0):
        _adopt(memory, layout, memory.queue[_IDLE, index], state)
    return state


@part
def home_key(memory: Memory, layout: Layout, state: int) -> int:
    """The key of a state's home picture, or -1 if the residents cannot stand there."""
    key = ABSENT
    for piece in range(memory.residents):
        x, y = layout.home[state, piece, 0], layout.home[state, piece, 1]
        if not is_free(layout, x, y, memory.extent[piece, 0], memory.extent[piece, 1]):
            return -1
        key |= placed(piece, x, y)
        for other in range(piece):
            if overlaps(memory, key, piece, other, 0) and overlaps(memory, key, piece, other, 1):
                return -1
    return ordered(memory, key)


@part
def _is_trap(memory: Memory, count: int) -> bool:
    """Whether some picture of the search that has just ended, past the robot's coming in, leads to no way out."""
    memory.searches += 1
    free, was_free = 0, -1
    while free != was_free:
        was_free = free
        for index in range(count - 1, 0, -1):
            picture = memory.queue[_INSIDE, index]
            for move in range(4):
                following = memory.after[picture, move]
                leads_out = following < LOST or (following >= 0 and memory.seen[_INSIDE, following] == memory.searches)
                if leads_out and memory.seen[_INSIDE, picture] != memory.searches:
                    memory.seen[_INSIDE, picture] = memory.searches
                    free += 1
    return free < count - 1


@small_part
def _allowed(memory: Memory, state: int, entry: int) -> int:
    return memory.required[state, entry] | ending_bit(entry, state)


@part
def _note_progress(memory: Memory, layout: Layout, state: int, entry: int, count: int) -> None:
    """How far toward a transition the search that has just ended came."""
    for y in range(layout.size[1]):
        memory.stood[0, y] = memory.stood[1, y] = 0
    for index in range(count):
        key = memory.key[memory.queue[_INSIDE, index]]
        picture = known(memory, key | ABSENT)
        found = _NONE if picture < 0 or memory.state[picture] == NO_STATE else memory.state[picture]
        memory.met[state, entry] |= 1 << found
        x, y = place_in(key, ROBOT)
        memory.stood[int(found != state and found != _NONE), y] |= 1 << x
    beyond = 0
    for y in range(layout.size[1]):
        beyond += ones(memory.stood[1, y] & ~memory.stood[0, y])
    memory.reach[state, entry] = max(memory.reach[state, entry], count)
    memory.reach_beyond[state, entry] = max(memory.reach_beyond[state, entry], beyond)


@part
def _endings(memory: Memory, layout: Layout, settled: int, state: int, entry: int) -> int:
    """All that can come of letting the robot in."""
    key = memory.key[settled] ^ ABSENT | placed(ROBOT, layout.door[entry, 0], layout.door[entry, 1])
    for piece in range(memory.residents):
        if overlaps(memory, key, piece, ROBOT, 0) and overlaps(memory, key, piece, ROBOT, 1):
            return _MISHAP
    allowed, endings = _allowed(memory, state, entry), 0
    memory.searches += 1
    search, done, count = memory.searches, 0, 1
    memory.queue[_INSIDE, 0] = numbered(memory, key)
    while done < count:
        for move in range(4):
            # The robot that is flush can only go on as it came.
            following = after(
                memory, layout, memory.queue[_INSIDE, done], move if done else layout.door[entry, DOOR_MOVE]
            )
            if following == LOST:
                endings |= _MISHAP
            elif following < 0:
                exit, picture = port_and_picture(following)
                states = states_at(allowed, exit)
                found = _state_of(memory, layout, picture, states)
                endings |= ending_bit(exit, found) if found != _NONE else _MISHAP
            elif memory.seen[_INSIDE, following] != search:
                memory.seen[_INSIDE, following], memory.queue[_INSIDE, count] = search, following
                count += 1
        done += 1
    if memory.required[state, entry] & ~endings:
        _note_progress(memory, layout, state, entry, count)
    return endings | _MISHAP if memory.forbids_traps and _is_trap(memory, count) else endings


@part
def _cost_of_lacking(memory: Memory, state: int, entry: int) -> float:
    """The cost of the transitions that no picture allows: the rewards that each has yet to earn."""
    cost, made, met = 0.0, memory.made[state, entry], memory.met[state, entry]
    lacking = memory.required[state, entry] & ~made
    while lacking:
        exit, target = first_ending(lacking)
        cost += memory.roaming / (1 + memory.reach[state, entry] / memory.half_roaming)
        if target != state:
            cost += 0.0 if met & ~(1 << state) else memory.diverted
            cost += 0.0 if met >> target & 1 else memory.switched
            cost += memory.beyond / (1 + memory.reach_beyond[state, entry] / memory.half_beyond)
        cost += 0.0 if states_at(made, exit) else memory.near
        lacking &= lacking - 1
    return cost


@part
def cost_of(memory: Memory, layout: Layout, most: float) -> float:
    """The candidate's cost; or some cost over `most`, as soon as it is known to be."""
    memory.round += 1
    memory.pictures = memory.adoptions = 0
    memory.is_ambiguous = False
    for axis in range(2):
        for lane in range(layout.size[1 - axis]):
            memory.felt[0, axis, lane] = 0
    for state in range(memory.states):
        for port in range(memory.ports):
            memory.made[state, port] = memory.missed[state, port] = 0
            memory.met[state, port] = memory.reach[state, port] = memory.reach_beyond[state, port] = 0
        if memory.state_leads[state]:
            key = home_key(memory, layout, state)
            if key < 0 or _state_of(memory, layout, numbered(memory, key), 1 << state) != state:
                return HOPELESS
    cost, done = 0.0, 0
    while done < memory.adoptions:
        picture = memory.adopted[done]
        state, done = int(memory.state[picture]), done + 1
        for entry in range(memory.ports):
            if memory.is_ambiguous or memory.pictures == MOST_PICTURES:
                return HOPELESS
            if not memory.port_leads[entry]:
                continue
            settled = after(memory, layout, picture, layout.door[entry, DOOR_MOVE])
            if memory.entered[settled] >> entry & 1:
                continue
            memory.entered[settled] |= 1 << entry
            endings, allowed = _endings(memory, layout, settled, state, entry), _allowed(memory, state, entry)
            wrong, missed = endings & ~allowed, memory.required[state, entry] & ~endings
            cost += memory.fault * ones(wrong & ~memory.made[state, entry])
            cost += memory.missing * ones(missed & ~memory.missed[state, entry])
            cost += memory.repeat * ones(wrong & memory.made[state, entry])
            memory.made[state, entry] |= endings
            memory.missed[state, entry] |= missed
            if cost > most:
                return cost
    for state in range(memory.states):
        for entry in range(memory.ports):
            cost += _cost_of_lacking(memory, state, entry) if memory.port_leads[entry] else 0.0
    return HOPELESS if memory.is_ambiguous or memory.pictures == MOST_PICTURES else cost
