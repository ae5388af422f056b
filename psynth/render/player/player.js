// The player for all but gadgets. `now` is an immutable snapshot, so going back is only popping the last one.

const { workspace, colours, states, programs, inputs, outputs, table, code, part, hasExit, bond, partners, windows } = data;
const board = new Board(workspace, hasExit);
const ownRules = { step: Boolean(workspace.step), bond, merge: Boolean(workspace.merge), partners: new Map(partners) };
const rules = { ...ownRules }, assembly = new Assembly(board, rules);
const view = new View(byId("board"));
const isGate = Boolean(workspace.inputs || workspace.outputs);
const portColours = new Map(colours.ports), inputColumns = new Map(Object.entries(workspace.inputs ?? {}));
const switchedOn = new Set();
const edits = []; // the cells that clicks have changed, in order

let program = programs[0], animation = 0;
let residents = data.residents, fromState; // what the run starts from
let now, past;

const fedPorts = () => inputs.map(([name, ports]) => ports[switchedOn.has(name) ? 0 : 1]).filter(Boolean);
const chosenRow = () => table.find((row) => row.state === (fromState?.name ?? "home") && String([...row.inputs].sort()) === String(fedPorts().sort()));
// A gate or a list of moves ends; a bare clock goes round for ever.
const ends = isGate || Boolean(workspace.sequences);
const finished = () => !program || (hasExit && !now.pieces.length) || (ends && (now.strayed || now.step >= program.length));

// Start again from these pieces, with a particle in each port that the switches choose.
function load(pieces = residents, likeliest = [fromState?.name]) {
  [residents, fromState] = [pieces, stateShown(states, pieces, likeliest)];
  const fed = [...fedPorts(), ...[...inputColumns.keys()].filter((port) => port.startsWith("supply"))];
  const taken = new Set(residents.map((piece) => piece.cells.join()));
  const particles = fed
    .map((port) => ({ cells: [[inputColumns.get(port), board.size[1] - 1]], colour: portColours.get(port) }))
    .filter((particle) => !taken.has(particle.cells.join()));
  const all = [...residents, ...particles].map((piece, body) => ({ ...piece, body }));
  now = counted({ pieces: bond ? assembly.bonded(all) : all, step: 0, moves: 0, exits: [], made: 0, strayed: false });
  past = [];
  show();
}

// A gate keeps what it has stored for the next input, if its run has ended, or has left it in a state.
function nextInput(likeliest = chosenRow()?.next_states) {
  const hasStored = isGate && now.moves && (stateShown(states, now.pieces) || (finished() && !now.strayed));
  if (hasStored) load(stateShown(states, now.pieces, likeliest)?.pieces ?? now.pieces, likeliest);
  else load();
}

function moved(before, move) {
  if (rules.bond || rules.step || rules.merge) return assembly.moved(before, move);
  const slides = board.slides(before, move);
  return { slides, pieces: before.flatMap((piece, i) => (slides[i].port === undefined ? [shifted(piece, move, slides[i].distance)] : [])) };
}

function tilt(move) {
  const before = now.pieces, { slides, pieces } = moved(before, move);
  const isDue = !finished() && move === program[now.step % program.length];
  const isIdle = rules.bond !== "rest" && slides.every(({ distance, port }) => !distance && port === undefined);
  const leaving = new Map();
  slides.forEach(({ port, distance }, i) => {
    if (port !== undefined) leaving.set(port, [...leaving.get(port) ?? [], ...shifted(before[i], move, distance).cells]);
  });
  past.push(now);
  now = counted({
    ...now,
    pieces,
    step: now.step + isDue,
    moves: now.moves + 1,
    exits: [...now.exits, ...(hasExit ? leaving.keys() : slides.map(({ port }) => port).filter((port) => port !== undefined))],
    made: now.made + [...leaving.values()].filter((cells) => part && hasShape(cells, part)).length,
    strayed: now.strayed || (Boolean(program) && !isDue && !isIdle),
  });
  show();
  animate(before, slides, move);
}

// The snapshot with its count, which is read between cycles. Cycles tell like readouts apart only if all is as designed.
function counted(snapshot) {
  if (!code) return snapshot;
  const { pieces, step, strayed } = snapshot, isAtStart = picture(pieces) === picture(data.residents);
  if (strayed) return isAtStart ? counted({ ...snapshot, step: 0, strayed: false }) : { ...snapshot, count: "?" };
  if (step % program.length) return snapshot;
  const shown = countsShown(code, readoutBits(workspace.readout ?? [], pieces));
  const isAsDesigned = data.countsRightly && !edits.length && rules.step === ownRules.step;
  const likeliest = isAtStart ? 0 : isAsDesigned ? step / program.length % code.length : null;
  return { ...snapshot, count: shown.length === 1 ? shown[0] : shown.includes(likeliest) ? likeliest : "?" };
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

function editCell([x, y]) {
  setPlaying(false);
  const isTaken = [data.residents, ...states.map(({ pieces }) => pieces)].flat().some(({ cells }) => cells.some((cell) => cell[0] === x && cell[1] === y));
  const isPort = (y === 0 && board.ports.d.has(x)) || (y === board.size[1] - 1 && board.ports.u.has(x));
  if (!byId("editing").checked || !board.holds(x, y) || isTaken || isPort) return;
  board.toggle(x, y);
  edits.push([x, y]);
  load(data.residents);
}

function undoEdits(count) {
  for (const cell of edits.splice(edits.length - count)) board.toggle(...cell);
  load(data.residents, []);
}

function savedWorkspace() {
  if (!workspace.grid) return { ...workspace, obstacles: board.obstacles() };
  const rows = workspace.grid.map((row) => Array(row.length).fill("."));
  for (const [x, y] of board.obstacles()) rows[rows.length - 1 - y][x] = "#";
  return { ...workspace, grid: rows.map((row) => row.join("")) };
}

// The first state is the start, and an object would put a name such as "10" before "00".
function savedText() {
  const saved = savedWorkspace();
  const inOrder = saved.states && new Proxy(saved.states, { ownKeys: () => data.stateOrder });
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
  const next = finished() ? "" : `, next ${program[now.step % program.length]}`;
  const reached = workspace.goals && coversGoals(workspace, now.pieces) ? ": goals reached" : "";
  byId("status").textContent = `${board.size.join("×")}, move ${now.moves}${next}${tally()}${reached}`;
  const strayed = now.strayed ? `The run has left its script. ${ends ? "Play" : "Reset"} starts that again.` : "";
  const edited = edits.length ? ` Cells changed here: ${edits.length}. Reset puts them back.` : "";
  byId("warning").textContent = (strayed + edited).trim();
  byId("back").disabled = !past.length && !edits.length;
  byId("step").disabled = finished();
  byId("play").disabled = !program;
  if (code) showCount();
  if (isGate) showPorts();
  if (states.length > 1) showState();
}

function tally() {
  if (rules.merge) return `, ${now.pieces.length} left`;
  if (!hasExit) return "";
  const others = now.exits.length - now.made;
  return part ? `, ${now.made} made${others ? `, ${others} gone that ${others > 1 ? "are" : "is"} not the part` : ""}` : `, ${others} gone by the exit`;
}

function showCount() {
  const bits = readoutBits(workspace.readout ?? [], now.pieces), isBetween = !now.strayed && now.step % program.length > 0;
  byId("count").textContent = now.count;
  byId("count").classList.toggle("stale", isBetween);
  const shown = bits.length && !windows.length ? `readout ${bits.join("")}, cell 0 first` : "";
  byId("readout").textContent = isBetween ? "as the last cycle left it" : shown;
  if (windows.length) showDisplay(bits);
}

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

function showPorts() {
  [...byId("inputs").children].forEach((button, i) => {
    const [name] = inputs[i];
    button.setAttribute("aria-pressed", switchedOn.has(name));
    button.textContent = `${name} = ${+switchedOn.has(name)}`;
  });
  for (const lamp of byId("outputs").children) lamp.classList.toggle("lit", now.exits.includes(lamp.dataset.port));
  const isOver = now.moves > 0 && finished() && !now.strayed;
  const values = outputs.map(([name, ports]) => {
    const used = now.exits.filter((port) => ports.includes(port));
    return `${name} = ${used.length > 1 || used.length < ports.length - 1 ? "?" : +used.includes(ports[0])}`;
  });
  byId("result").textContent = isOver ? values.join(", ") : now.strayed ? "none, off the script" : "after the last move";
  byId("result").classList.toggle("stale", !isOver);
  const row = chosenRow();
  table.forEach((each, i) => byId("rows").rows[i].classList.toggle("lit", each === row));
}

// The state that the run starts from; and once all that was fed has left, or the run is over, the one on the board.
function showState() {
  const after = now.moves ? stateShown(states, now.pieces, chosenRow()?.next_states) : undefined;
  const before = fromState?.name ?? "?";
  byId("state").textContent = after || (now.moves && finished()) ? `${before} → ${after?.name ?? "?"}` : before;
  showDiagram((after ?? (now.moves && finished() ? undefined : fromState))?.diagram);
}

function portElement(port) {
  const element = document.createElement("span");
  element.textContent = port.replace(/^~/, "");
  element.dataset.port = port;
  element.classList.toggle("negated", port.startsWith("~"));
  return element;
}

for (const [name] of inputs) {
  onClick(byId("inputs").appendChild(document.createElement("button")), () => {
    const likeliest = chosenRow()?.next_states ?? [];
    if (!switchedOn.delete(name)) switchedOn.add(name);
    nextInput(likeliest);
  });
}
for (const port of Object.keys(workspace.outputs ?? {})) byId("outputs").appendChild(portElement(port)).classList.add("lamp");
for (const row of table) {
  const line = byId("rows").insertRow();
  line.insertCell().textContent = row.label;
  line.insertCell().append(...row.outputs.map(portElement));
  if (states.length > 1) line.insertCell().textContent = `→ ${row.next_states.length < states.length ? row.next_states.join(" or ") : "any"}`;
  onClick(line, () => {
    switchedOn.clear();
    for (const port of row.inputs) switchedOn.add(port);
    load(states.find(({ name }) => name === row.state)?.pieces ?? data.residents, [row.state]);
  });
}
programs.forEach((_, i) => byId("program").add(new Option(`target ${i + 1}`, i)));
view.setBoard(board, data);
followPointers(view, { tap: editCell });
connectControls({
  move: tilt,
  step,
  back() {
    if (!past.length) return undoEdits(1);
    now = past.pop();
    show();
  },
  reset: () => undoEdits(edits.length),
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
byId("unit-steps").checked = rules.step;
byId("unit-steps").addEventListener("change", (event) => {
  rules.step = event.target.checked;
  if (code) load();
});
byId("bond").value = bond;
byId("bond").addEventListener("change", (event) => (rules.bond = event.target.value));
for (const [glue, others] of workspace.glue_pairs ? partners : []) {
  if (!others.length) continue;
  const line = byId("pairs").appendChild(document.createElement("p"));
  line.textContent = `${glue} sticks to ${others.join(", ")}`;
  line.style.borderLeft = `12px solid ${view.glueColours.get(glue)}`;
}
byId("outlines").addEventListener("change", (event) => {
  view.showsOutlines = event.target.checked;
  show();
});
const keys = [
  [isGate, "Set the inputs, and press Play."],
  [[...inputs, ...outputs].some(([, ports]) => ports.length > 1), "A port with a bar over its name stands for 0."],
  [workspace.readout && !windows.length, "A yellow cell reads 1 when a particle is on it."],
  [workspace.goals, "The dashed rings are goals, to be covered all at once."],
  [hasExit, "Red tiles stick to blue ones, and parts leave by the gap in the ring."],
  [rules.merge, "Particles that meet become one."],
];
byId("key").textContent = keys.flatMap(([applies, text]) => (applies ? text : [])).join(" ");
const sections = {
  gate: isGate, counter: code, machine: states.length > 1, table: table.length, glues: workspace.glue_pairs,
  "bond-choice": bond, "outline-choice": workspace.outlines, "program-choice": programs.length > 1,
};
for (const [id, isShown] of Object.entries(sections)) byId(id).hidden = !isShown;
load();
