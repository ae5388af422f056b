"""The gadget contract word for word, one cell at a time, for specs that leave no next state open."""

from collections import deque

from reference import STEP

INWARD = {"top": "d", "right": "l", "bottom": "u", "left": "r"}


def door_of(workspace, spec, port):
    """The side, and the cells of a robot that is flush in it."""
    (x, y), width, (w, h) = workspace.doors[port], workspace.box.width, spec.robot
    side = "left" if x == 0 else "right" if x == width - 1 else "bottom" if y == 0 else "top"
    x, y = x - (w - 1) * (side == "right"), y - (h - 1) * (side == "top")
    return side, frozenset((x + i, y + j) for i in range(w) for j in range(h))


def moved(workspace, spec, residents, robot, move):
    """The residents, or None if one sticks out; the robot, or None; and the port by which that has left."""
    (dx, dy), pieces, port = STEP[move], [*residents, *[robot] * bool(robot)], None
    while True:
        ahead = [frozenset((x + dx, y + dy) for x, y in piece) for piece in pieces]
        held = {i for i, piece in enumerate(ahead) if piece & workspace.obstacles}
        while more := {i for i, piece in enumerate(ahead) for j in held if piece & pieces[j]} - held:
            held |= more
        is_over = len(held) == len(pieces) or spec.step
        pieces = [piece if i in held else ahead[i] for i, piece in enumerate(pieces)]
        if not all(workspace.box.holds(cell) for piece in pieces[: len(residents)] for cell in piece):
            return None, None, None
        if len(pieces) > len(residents) and not any(map(workspace.box.holds, pieces[-1])):
            behind = {(x - dx, y - dy) for x, y in pieces.pop()}
            (port,) = (name for name, cell in workspace.doors.items() if cell in behind)
        if is_over:
            return frozenset(pieces[: len(residents)]), pieces[-1] if len(pieces) > len(residents) else None, port


def steps_from(workspace, spec, node):
    """A node is a state, the residents, the robot's door and its cells. Gives the next nodes, or the rules broken."""
    state, residents, entry, robot = node
    for move in STEP:
        after, robot_after, port = moved(workspace, spec, residents, robot, move)
        yield move, 1 if after is None else arrival(spec, state, after, entry, robot_after, port), port
    for port in () if robot else spec.ports:
        side, flush = door_of(workspace, spec, port)
        settled, left_by = moved(workspace, spec, residents, None, INWARD[side])[0], None
        if settled is None:
            continue
        if flush & workspace.obstacles or any(flush & p for p in settled) or not all(map(workspace.box.holds, flush)):
            yield f"@{port}", 2, None
            continue
        if not spec.step:
            settled, flush, left_by = moved(workspace, spec, settled, flush, INWARD[side])
        yield f"@{port}", arrival(spec, state, settled, port, flush, left_by), left_by


def arrival(spec, state, residents, entry, robot, port):
    if port is None:
        return state, residents, entry, robot
    targets = [row[3] for row in spec.transitions if row[:3] == (state, entry, port)] + [state] * (entry == port)
    return (targets[0], residents, None, None) if targets else 3


def exits_from(workspace, spec, node, first=None):
    """The ports by which the robot can leave."""
    seen = {node}
    for at in (queue := [node]):
        for step, following, port in steps_from(workspace, spec, at):
            if at is node and first not in (None, step):
                continue
            if port:
                yield port
            elif not (isinstance(following, int) or following in seen):
                seen.add(following)
                queue.append(following)


def faults(workspace, spec):
    """For each rule that can be broken, the fewest moves that do; and likewise under "traps"."""
    start = (spec.states[0], frozenset(frozenset(piece.cells) for piece in workspace.pieces), None, None)
    found, depth, queue = {}, {start: 0}, deque([start])
    while queue:
        node = queue.popleft()
        steps = list(steps_from(workspace, spec, node))
        if node[3] and "traps" not in found and not any(exits_from(workspace, spec, node)):
            found["traps"] = depth[node]
        for state, entry, exit, _ in () if node[3] else spec.transitions:
            if state == node[0] and 4 not in found and exit not in exits_from(workspace, spec, node, f"@{entry}"):
                found[4] = depth[node] + 1
        for _, following, _ in steps:
            if isinstance(following, int):
                found.setdefault(following, depth[node] + 1)
            elif following not in depth:
                depth[following] = depth[node] + 1
                queue.append(following)
    return found
