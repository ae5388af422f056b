// What a board's pieces show: a state, a count, covered goals or a whole part. Nothing here knows of moves.

const picture = (pieces) => pieces.map((piece) => piece.cells.join(" ")).sort().join(";");

// Where equivalent states share a picture, `likeliest` decides between them.
function stateShown(states, pieces, likeliest = []) {
  const look = picture(pieces), fitting = states.filter((state) => (state.picture ??= picture(state.pieces)) === look);
  return fitting.find(({ name }) => likeliest.includes(name)) ?? fitting[0];
}

function readoutBits(readout, pieces) {
  const particles = new Set(pieces.filter(({ cells }) => cells.length === 1).map(({ cells }) => cells.join()));
  return readout.map((cell) => +particles.has(cell.join()));
}

// The counts whose words these bits fit.
function countsShown(code, bits) {
  const fits = (word) => word.length === bits.length && bits.every((bit, i) => word[i] === "?" || +word[i] === bit);
  return code.flatMap((word, count) => (fits(word) ? [count] : []));
}

function coversGoals({ goals, one_piece: mustBeOne }, pieces) {
  const owners = new Map(pieces.flatMap((piece) => piece.cells.map((cell) => [cell.join(), piece])));
  const covering = goals.map(({ x, y }) => owners.get(`${x},${y}`));
  if (!covering.every((piece, i) => piece && [undefined, piece.label].includes(goals[i].label))) return false;
  const body = pieces.filter((piece) => piece.body === covering[0].body);
  return !mustBeOne || (covering.every((piece) => piece.body === covering[0].body) && body.flatMap(({ cells }) => cells).length === new Set(goals.map(({ x, y }) => `${x},${y}`)).size);
}

function hasShape(cells, shape) {
  const [left, bottom] = [0, 1].map((axis) => Math.min(...cells.map((cell) => cell[axis])));
  return String(cells.map(([x, y]) => `${x - left},${y - bottom}`).sort()) === String(shape.map(String).sort());
}
