// Moves with glues, unit steps, merging or an exit. These go one cell at a time, just as the rules are stated.

class Assembly {
  constructor(board, rules) {
    Object.assign(this, { board, rules });
  }

  // The pieces, with a `body` that is the same for those whose glues stick. Where there are seeds, only their bodies grow.
  bonded(pieces) {
    const parents = new Map(), faces = new Map();
    const root = (body) => {
      while (parents.has(body)) body = parents.get(body);
      return body;
    };
    for (const piece of this.rules.bond === "never" ? [] : pieces) {
      for (const [number, dx, dy, glue] of piece.faces ?? []) {
        const [x, y] = piece.cells[number], face = [2 * x + dx, 2 * y + dy].join(), met = faces.get(face);
        if (met && this.rules.partners.get(glue).includes(met.glue) && root(piece.body) !== root(met.body)) {
          parents.set(root(piece.body), root(met.body));
        }
        faces.set(face, { glue, body: piece.body });
      }
    }
    const seeded = new Set(pieces.filter(({ isSeed }) => isSeed).map(({ body }) => root(body)));
    return pieces.map((piece) => (!seeded.size || seeded.has(root(piece.body)) ? { ...piece, body: root(piece.body) } : piece));
  }

  held(pieces, move) {
    const { board } = this, [dx, dy] = STEPS[move], sizes = new Map(), owners = new Map(), behind = new Map();
    const held = new Set(pieces.filter(({ isSeed }) => isSeed).map(({ body }) => body));
    for (const { body, cells } of pieces) {
      sizes.set(body, (sizes.get(body) ?? 0) + cells.length);
      for (const cell of this.rules.merge ? [] : cells) owners.set(cell.join(), body);
    }
    for (const { body, cells } of pieces) {
      for (const [x, y] of cells.map(([x, y]) => [x + dx, y + dy])) {
        const isOpen = board.hasExit || (sizes.get(body) === 1 && board.ports[move]?.has(x));
        if (board.isObstacle(x, y) || !(board.holds(x, y) || isOpen)) held.add(body);
        const ahead = owners.get(`${x},${y}`);
        if (ahead !== undefined && ahead !== body) behind.set(ahead, [...behind.get(ahead) ?? [], body]);
      }
    }
    for (const body of held) for (const follower of behind.get(body) ?? []) held.add(follower);
    return held;
  }

  // The pieces afterwards; and for each of those before, how far it slid and the way by which it left.
  moved(before, move) {
    const { board, rules } = this, slides = before.map(() => ({ distance: 0, port: undefined }));
    let pieces = before.map((piece, index) => ({ ...piece, index })), isMoving = true, hasMoved = false;
    while (isMoving && !(rules.step && hasMoved)) {
      const held = this.held(pieces, move);
      hasMoved = isMoving = pieces.some((piece) => !held.has(piece.body));
      for (const piece of pieces) slides[piece.index].distance += +!held.has(piece.body);
      pieces = pieces.map((piece) => (held.has(piece.body) ? piece : shifted(piece, move, 1)));
      const inside = new Set(pieces.filter(({ cells }) => cells.some((cell) => board.holds(...cell))).map(({ body }) => body));
      for (const { body, index, cells } of pieces) {
        if (!inside.has(body)) slides[index].port = board.hasExit ? `part ${body}` : board.ports[move].get(cells[0][0]);
      }
      pieces = pieces.filter(({ body }) => inside.has(body));
      if (rules.merge) pieces = [...new Map(pieces.toReversed().map((piece) => [piece.cells.join(), piece])).values()].reverse();
      if (rules.bond === "step") pieces = this.bonded(pieces);
    }
    return { slides, pieces: rules.bond === "rest" && hasMoved ? pieces : this.bonded(pieces) };
  }
}
