// The board on the canvas, with what the editor adds to it: ? cells, strokes, the selection and a row's paths.

const view = new View(byId("board"));
const previews = new Set(); // {cells, colour}: strokes that the server has not yet answered
let picture; // {backdrop, layers}: the drawing's, or the solver's best design so far
let overlay = { shapes: [] }, selection = null, cursor = null; // the last two are [x, y, width, height]

Object.assign(view, { showsGrid: true, spareRoom: 28, decorate });

const layerNames = () => picture.layers.map(([name]) => name);
const layer = () => layerNames()[byId("layer").selectedIndex] ?? layerNames()[0];

function showPicture(next) {
  const chosen = picture && layer();
  picture = next;
  byId("layer").replaceChildren(...layerNames().map((name) => new Option(name ?? "(as they stand)", "", false, name === chosen)));
  view.setBoard(new Board(picture.backdrop.workspace, picture.backdrop.hasExit), picture.backdrop);
  if (selection && !view.board.holds(selection[0] + selection[2] - 1, selection[1] + selection[3] - 1)) selection = null;
  redraw();
}

function showOverlay(next) {
  overlay = next;
  byId("showing").firstChild.textContent = `${sentence(overlay.row ?? "the run")}: pale is the start, and moves are numbered`;
  redraw();
}

function redraw() {
  const [, own] = picture.layers.find(([name]) => name === layer());
  byId("layer-choice").hidden = picture.layers.length < 2 || Boolean(overlay.pieces);
  byId("showing").hidden = !overlay.pieces;
  view.shapes = overlay.shapes;
  view.draw(overlay.pieces ? [...overlay.ghosts.map((piece) => ({ ...piece, isGhost: true })), ...overlay.pieces] : own);
}

function decorate() {
  for (const [x, y] of state && picture === state ? state.unknown : []) {
    view.block(x, y, 1, 1, "#cfe6f5d9");
    view.letter(x, y, "?", "#005a8d");
  }
  for (const [x, y] of (picture === state && state.outcome?.result?.changed) || []) view.ring(x, y, 0.36, "#00b383");
  for (const { cells, colour } of previews) for (const [x, y] of cells) view.block(x, y, 1, 1, colour);
  if (cursor) view.block(...cursor, "#0072b255");
  if (!selection) return;
  const [x, y, width, height] = selection, { pen, scale } = view;
  view.block(...selection, "#0072b222");
  pen.setLineDash([6, 4]);
  Object.assign(pen, { strokeStyle: "#0090e0", lineWidth: 2 });
  pen.strokeRect(...view.pixel(x, y + height), width * scale, height * scale);
  pen.setLineDash([]);
}
