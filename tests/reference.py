"""A simulator and a gate checker that follow the rules word for word, one cell at a time."""

from collections import Counter

STEP = {"u": (0, 1), "d": (0, -1), "l": (-1, 0), "r": (1, 0)}


def tilt(workspace, pieces, move):
    """Pieces are lists of cells. Returns them after the move (None for those gone), and the ports used."""
    dx, dy = STEP[move]
    width, height = workspace.box
    ports = {(x, height): name for name, x in workspace.inputs.items()}
    ports |= {(x, -1): name for name, x in workspace.outputs.items()}
    pieces, exits = list(pieces), []
    while True:
        ahead = {i: [(x + dx, y + dy) for x, y in cells] for i, cells in enumerate(pieces) if cells}
        held = set()
        for i, cells in ahead.items():
            for x, y in cells:
                inside = 0 <= x < width and 0 <= y < height
                if (x, y) in workspace.obstacles or not (inside or (len(cells) == 1 and (x, y) in ports)):
                    held.add(i)
        while more := {i for i in ahead if i not in held and any(set(ahead[i]) & set(pieces[j]) for j in held)}:
            held |= more
        if len(held) == len(ahead):
            return pieces, exits
        for i in ahead.keys() - held:
            pieces[i] = ahead[i]
            if ahead[i][0] in ports:
                exits.append(ports[ahead[i][0]])
                pieces[i] = None


def run(workspace, pieces, moves):
    """The pieces that remain, as a sorted list, and the ports used on each move."""
    pieces, exits = [list(cells) for cells in pieces], []
    for move in moves:
        pieces, ports = tilt(workspace, pieces, move)
        exits.append(ports)
    return sorted(cells for cells in pieces if cells), exits


def obeys(workspace, spec):
    """The gate contract, for a workspace whose ring and ports are sound."""
    homes = {name: sorted(list(p.cells) for p in workspace.states.get(name, ())) for name in spec.states}
    cells = [[cell for piece in home for cell in piece] for home in homes.values()]
    if any(len(set(c)) < len(c) or set(c) & workspace.obstacles for c in cells):
        return False
    if len(set(map(repr, homes.values()))) < len(homes):
        return False
    if any(run(workspace, home, moves)[0] != home for home in homes.values() for moves in ("d", spec.clock + "d")):
        return False
    for row in spec.rows:
        fed = [*row.inputs, *(port for port in workspace.inputs if port.startswith("supply"))]
        start = [[(workspace.inputs[port], workspace.box.height - 1)] for port in fed] + homes[row.state]
        left, exits = run(workspace, start, spec.moves + "d")
        early, last = (
            [p for ports in part for p in ports if not p.startswith("waste")] for part in (exits[:-1], exits[-1:])
        )
        counts = Counter(last)
        for group in row.open_outputs:
            if sum(counts.pop(port, 0) for port in group) not in ((1,) if len(group) == 2 else (0, 1)):
                return False
        wanted = [*row.outputs, *(port for port in workspace.outputs if port.startswith("spare"))]
        if early or counts != Counter(wanted) or left not in [homes[name] for name in row.next_states]:
            return False
    return True


def sticky_move(workspace, bodies, move):
    """One move under the workspace's rules. A body is a dictionary from each cell to its glues, by side."""
    (dx, dy), rules, timing, has_exit = STEP[move], workspace.rules, workspace.bond_timing, bool(workspace.exit)
    width, height = workspace.box
    ports = {(x, height) for x in workspace.inputs.values()} | {(x, -1) for x in workspace.outputs.values()}
    has_moved = False
    while not (has_moved and rules.step):
        ahead = [{(x + dx, y + dy): sides for (x, y), sides in body.items()} for body in bodies]
        held = {
            i
            for i, body in enumerate(ahead)
            for cell in body
            if cell in workspace.obstacles
            or not (has_exit or workspace.box.holds(cell) or (len(body) == 1 and cell in ports))
        } | {i for i, body in enumerate(bodies) if is_seeded(workspace, body)}
        while more := {i for i, body in enumerate(ahead) for j in held if body.keys() & bodies[j].keys()} - held:
            held |= more
        if len(held) == len(bodies):
            break
        has_moved, bodies = True, [bodies[i] if i in held else body for i, body in enumerate(ahead)]
        bodies = [body for body in bodies if any(0 <= x < width and 0 <= y < height for x, y in body)]
        bodies = bonded(workspace, bodies) if timing == "step" else bodies
    return bodies if timing == "rest" and rules.step and has_moved else bonded(workspace, bodies)


def is_seeded(workspace, body):
    return any(piece.is_seed and piece.cells[0] in body for piece in workspace.pieces)


def bonded(workspace, bodies):
    def match(glue, other):
        is_listed = glue == other if workspace.glue_pairs is None else (glue, other) in workspace.glue_pairs
        return is_listed and min(workspace.strengths.get(each, 1) for each in (glue, other)) > 0

    def stick(first, second):
        may_bond = not workspace.has_seeds or is_seeded(workspace, first | second)
        return may_bond and any(
            match(glue, second.get((x + dx, y + dy), {}).get((-dx, -dy)))
            for (x, y), sides in first.items()
            for (dx, dy), glue in sides.items()
        )

    result = []
    for body in bodies:
        touched = [other for other in result if workspace.bond_timing != "never" and stick(body, other)]
        result = [other for other in result if other not in touched]
        result.append(body | {cell: sides for other in touched for cell, sides in other.items()})
    return bonded(workspace, result) if workspace.has_seeds and len(result) < len(bodies) else result


def bodies_of(workspace):
    bodies = [{cell: {} for cell in piece.cells} for piece in workspace.pieces]
    for body, piece in zip(bodies, workspace.pieces):
        for (dx, dy), side, glue in piece.glues:
            body[piece.x + dx, piece.y + dy][side] = glue
    return bonded(workspace, bodies)


def readouts(design):
    """A counter's readout at each count, as # and dots. Pieces one cell high may slide in turn, foremost first."""
    pieces = [list(piece.cells) for piece in design.pieces]
    while True:
        yield "".join(".#"[[cell] in pieces] for cell in design.readout)
        for dx, dy in map(STEP.get, design.clock * design.cycles):
            taken = set(design.obstacles)
            for piece in sorted(pieces, key=lambda piece: -piece[0][0] * dx - piece[0][1] * dy):
                while taken.isdisjoint(ahead := [(x + dx, y + dy) for x, y in piece]):
                    piece[:] = ahead
                taken.update(piece)
