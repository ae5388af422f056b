// The controls. `now` is an immutable snapshot, so going back is only popping the last one.

const { workspace, stateNames, diagrams, programs, period, signals, table, colours, hasExit, bond, partners, windows, pieces: sticky } = JSON.parse(byId("data").textContent);
const board = new Board(workspace, hasExit);
const rules = { step: Boolean(workspace.step), bond, merge: Boolean(workspace.merge), partners: new Map(partners) };
const assembly = new Assembly(board, rules);
const view = new View(byId("board"), board, { ...workspace, windows }, colours, editCell);
const isGate = Boolean(workspace.inputs || workspace.outputs);
const portColours = new Map(colours.ports);
const inputColumns = new Map(Object.entries(workspace.inputs ?? {}));
// The first state is the start. An object would put a name such as "10" before "00", so the order comes apart.
const states = stateNames.map((name) => [name, workspace.states[name].map(asPiece)]);
const firstResidents = workspace.pieces?.map((piece, i) => ({ ...asPiece(piece), ...sticky[i] })) ?? states[0]?.[1] ?? [];
const switchedOn = new Set();

let program = programs[0], residents = firstResidents, animation = 0;
let now, past;

function asPiece(piece) {
  const cells = cellsOf(piece);
  const colour = view.labelColours.get(piece.label) ?? (cells.length > 1 && !piece.glues ? colours.slider : colours.particle);
  return { cells, label: piece.label, colour, isSeed: Boolean(piece.seed) };
}

const picture = (pieces) => pieces.map((piece) => piece.cells.join(" ")).sort().join(";");
const stateOf = (pieces) => states.find(([, home]) => picture(home) === picture(pieces))?.[0] ?? "home";
const signalPorts = () => signals.map(({ on, off }) => (switchedOn.has(on) ? on : off)).filter((port) => port !== null);
// A gate or a list of moves ends; a bare clock goes round for ever.
const ends = isGate || Boolean(workspace.sequences);
const finished = () => !program || (hasExit && !now.pieces.length) || (ends && now.step >= program.length);

// Start again from the residents, with a particle in each port that the switches choose.
function load() {
  const fed = [...signalPorts(), ...[...inputColumns.keys()].filter((port) => port.startsWith("supply"))];
  const taken = new Set(residents.map((piece) => piece.cells.join()));
  const particles = fed
    .map((port) => ({ cells: [[inputColumns.get(port), board.size[1] - 1]], colour: portColours.get(port) }))
    .filter((particle) => !taken.has(particle.cells.join()));
  const pieces = [...residents, ...particles].map((piece, body) => ({ ...piece, body }));
  now = { pieces: bond ? assembly.bonded(pieces) : pieces, step: 0, moves: 0, exits: [], strayed: false };
  past = [];
  show();
}

// A gate that has run to its end keeps what it stored for the next input.
function nextInput() {
  if (isGate && finished() && !now.strayed) residents = now.pieces;
  load();
}

function moved(before, move) {
  if (rules.bond || rules.step || rules.merge) return assembly.moved(before, move);
  const slides = board.slides(before, move);
  return { slides, pieces: before.flatMap((piece, i) => (slides[i].port === undefined ? [shifted(piece, move, slides[i].distance)] : [])) };
}

function tilt(move) {
  const before = now.pieces, { slides, pieces } = moved(before, move);
  const expected = !finished() && move === program[now.step % program.length];
  past.push(now);
  now = {
    pieces,
    step: now.step + (expected ? 1 : 0),
    moves: now.moves + 1,
    exits: [...now.exits, ...slides.map((slide) => slide.port).filter((port) => port !== undefined)],
    strayed: now.strayed || !expected,
  };
  show();
  animate(before, slides, move);
}

function animate(before, slides, move) {
  const furthest = slides.reduce((most, slide) => Math.max(most, slide.distance), 0);
  const duration = (rules.step ? 120 : 600) / 2 ** Number(byId("speed").value), start = performance.now();
  const frame = () => {
    const progress = (performance.now() - start) / duration;
    if (progress < 1) view.draw(before.map((piece, i) => shifted(piece, move, Math.min(slides[i].distance, furthest * progress))));
    else view.draw(now.pieces);
    if (progress < 1.5) animation = requestAnimationFrame(frame);
    else if (playing) step();
  };
  frame();
}

function step() {
  if (finished()) setPlaying(false);
  else tilt(program[now.step % program.length]);
}

function editCell(x, y) {
  const occupied = [...now.pieces, ...firstResidents, ...states.flatMap(([, pieces]) => pieces)];
  if (!board.holds(x, y)) return;
  if (occupied.some((piece) => piece.cells.some((cell) => cell[0] === x && cell[1] === y))) return;
  board.toggle(x, y);
  // Earlier snapshots may have a piece where the obstacle now is.
  [past, residents] = [[], firstResidents];
  show();
}

function savedWorkspace() {
  if (!workspace.grid) return { ...workspace, obstacles: board.obstacles() };
  const rows = workspace.grid.map((row) => Array(row.length).fill("."));
  for (const [x, y] of board.obstacles()) rows[rows.length - 1 - y][x] = "#";
  return { ...workspace, grid: rows.map((row) => row.join("")) };
}

function savedText() {
  const saved = savedWorkspace();
  const inOrder = saved.states && new Proxy(saved.states, { ownKeys: () => stateNames });
  return JSON.stringify({ ...saved, states: inOrder }, null, 1);
}

function save() {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([savedText()], { type: "application/json" }));
  link.download = "workspace.json";
  link.click();
}

function show() {
  cancelAnimationFrame(animation);
  view.draw(now.pieces);
  const covers = (piece, x, y) => piece.cells.some((cell) => cell[0] === x && cell[1] === y);
  const reached = workspace.goals?.every(({ x, y, label }) =>
    now.pieces.some((piece) => covers(piece, x, y) && (label === undefined || label === piece.label))) && (!workspace.one_piece || isOnePiece());
  const next = finished() ? "" : `, next ${program[now.step % program.length]}`;
  const tally = hasExit ? `, ${new Set(now.exits).size} made` : rules.merge ? `, ${now.pieces.length} left` : "";
  byId("status").textContent = `${board.size.join("×")}, move ${now.moves}${next}${tally}${reached ? ": goals reached" : ""}`;
  byId("back").disabled = !past.length;
  byId("step").disabled = finished();
  byId("play").disabled = !program;
  if (period) {
    byId("count").textContent = now.strayed ? "?" : Math.floor(now.step / program.length) % period;
    const bits = (workspace.readout ?? []).map(([x, y]) => +now.pieces.some((p) => p.cells.length === 1 && covers(p, x, y)));
    if (windows.length) showDisplay(bits);
    else byId("readout").textContent = bits.length ? `readout ${bits.join("")}, cell 0 first` : "";
  }
  if (states.length > 1) showState();
  const asserted = signalPorts().sort().join(" "), state = stateOf(residents);
  [...byId("inputs").children].forEach((button, i) => {
    button.setAttribute("aria-pressed", switchedOn.has(signals[i].on));
    button.textContent = `${signals[i].on} = ${+switchedOn.has(signals[i].on)}`;
  });
  for (const lamp of byId("outputs").children) lamp.classList.toggle("lit", now.exits.includes(lamp.dataset.port));
  [...byId("table").rows].forEach((line, i) =>
    line.classList.toggle("lit", table[i].state === state && [...table[i].inputs].sort().join(" ") === asserted));
}

// Of goals that are covered: whether one body does that, and covers nothing else.
function isOnePiece() {
  const goals = new Set(workspace.goals.map(({ x, y }) => `${x},${y}`));
  const bodies = new Set(now.pieces.filter(({ cells }) => cells.some((cell) => goals.has(cell.join()))).map(({ body }) => body));
  return bodies.size === 1 && now.pieces.filter(({ body }) => bodies.has(body)).flatMap(({ cells }) => cells).length === goals.size;
}

// The state that a run starts from, and once it has ended the one that it leaves.
// The windows' cells as they stand on the board, a canvas pixel for each.
function showDisplay(bits) {
  const canvas = byId("display"), pen = canvas.getContext("2d");
  [canvas.width, canvas.height] = [windows.reduce((sum, [, , across]) => sum + across + 2, 0), windows[0][3] + 2];
  canvas.hidden = false;
  pen.fillStyle = colours.dark;
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.fillStyle = colours.lit;
  let start = 1;
  for (const [left, bottom, across, up] of windows) {
    workspace.readout.forEach(([x, y], i) => {
      if (bits[i] && left <= x && x < left + across) pen.fillRect(start + x - left, bottom + up - y, 1, 1);
    });
    start += across + 2;
  }
}

function showState() {
  const before = stateOf(residents), after = finished() && !now.strayed ? stateOf(now.pieces) : null;
  byId("machine").hidden = false;
  byId("state").textContent = after === null ? before : `${before} → ${after}`;
  showDiagram(diagrams[stateNames.indexOf(after ?? before)]);
}

function portElement(port) {
  const element = document.createElement("span");
  element.textContent = port.replace(/^~/, "");
  element.dataset.port = port;
  element.classList.toggle("negated", port.startsWith("~"));
  return element;
}

for (const { on } of signals) {
  onClick(byId("inputs").appendChild(document.createElement("button")), () => {
    if (!switchedOn.delete(on)) switchedOn.add(on);
    nextInput();
  });
}
for (const port of Object.keys(workspace.outputs ?? {})) byId("outputs").appendChild(portElement(port)).classList.add("lamp");
for (const row of table) {
  const line = byId("table").insertRow();
  line.insertCell().textContent = row.label;
  line.insertCell().append(...row.outputs.map(portElement));
  onClick(line, () => {
    switchedOn.clear();
    for (const port of row.inputs) switchedOn.add(port);
    residents = states.find(([name]) => name === row.state)?.[1] ?? firstResidents;
    load();
  });
}
programs.forEach((_, i) => byId("program").add(new Option(`target ${i + 1}`, i)));
connectControls({
  move: tilt,
  step,
  back() {
    now = past.pop();
    show();
  },
  reset() {
    residents = firstResidents;
    load();
  },
  rewind() {
    if (finished()) nextInput();
  },
  choose(number) {
    program = programs[number];
    load();
  },
  fit: () => view.fit(),
});
onClick(byId("save"), save);
byId("board").addEventListener("click", () => setPlaying(false));
byId("unit-steps").checked = rules.step;
byId("unit-steps").addEventListener("change", (event) => (rules.step = event.target.checked));
byId("bond").value = bond;
byId("bond").addEventListener("change", (event) => (rules.bond = event.target.value));
for (const [glue, others] of workspace.glue_pairs ? partners : []) {
  if (!others.length) continue;
  const line = byId("pairs").appendChild(document.createElement("p"));
  line.textContent = `${glue} sticks to ${others.join(", ")}`;
  line.style.borderLeft = `12px solid ${view.glueColours.get(glue)}`;
}
byId("glues").hidden = !workspace.glue_pairs;
byId("bond-choice").hidden = !bond;
byId("outlines").addEventListener("change", (event) => {
  view.showsOutlines = event.target.checked;
  show();
});
byId("outline-choice").hidden = !workspace.outlines;
byId("gate").hidden = !isGate;
byId("counter").hidden = !period;
byId("program-choice").hidden = programs.length < 2;
load();
