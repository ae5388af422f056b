// Showing the server's state, the switch between drawing and playing, and the keys.

function showState(next) {
  const isNew = next.revision !== state?.revision, isFirst = !state, oldRobot = state?.robot;
  const { backdrop: { workspace }, file, task } = state = next;
  if (isNew) overlay = { shapes: [] };
  showPicture(state);
  document.title = `${file.name}${file.canSave && !file.isSaved ? " •" : ""} – psynth`;
  byId("name").textContent = file.name;
  byId("saved").textContent = !file.canSave ? "kept as a draft" : file.isSaved ? "saved" : "not saved";
  for (const control of document.querySelectorAll(".changes")) control.disabled = Boolean(task);
  for (const control of document.querySelectorAll(".draws, #settings input")) control.disabled = !canDraw();
  byId("undo").disabled ||= !state.canUndo;
  byId("redo").disabled ||= !state.canRedo;
  byId("play-mode").disabled = Boolean(task);
  const values = { size: view.board.size.join("x"), clock: workspace.clock ?? "", cycles: workspace.cycles ?? 1 };
  for (const [id, value] of Object.entries(values)) if (document.activeElement !== byId(id)) byId(id).value = value;
  if (state.robot !== oldRobot) byId("robot").value = state.robot;
  byId("spec").textContent = state.spec ?? "";
  byId("change-spec").textContent = state.spec === null ? "Give it one" : "Change";
  if (isFirst) pick("wall");
  showTools();
  showSolver();
  if (state.remarks.length || isNew) notify(...state.remarks);
  if (isNew && !task) judge();
  if (isNew && !byId("player").hidden) play();
}

function setMode(isPlaying) {
  byId("drawing").hidden = isPlaying;
  byId("player").hidden = !isPlaying;
  byId("draw-mode").setAttribute("aria-pressed", !isPlaying);
  byId("play-mode").setAttribute("aria-pressed", isPlaying);
  if (!isPlaying) byId("player").contentWindow.setPlaying?.(false);
}

// The player's own page, in a frame. `key` is the arrow that led here, if one did.
async function play(key) {
  await queue;
  const frame = byId("player");
  frame.onload = () => {
    const page = frame.contentDocument;
    if (!page) return notify(NO_SERVER);
    frame.contentWindow.focus();
    page.addEventListener("keydown", (event) => event.key === "Escape" && (setMode(false), window.focus()));
    if (key) page.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  };
  frame.contentWindow.location.replace(`/player${location.search}`);
  setMode(true);
}

const travel = (way) => !byId(way).disabled && change(way).catch(complain);

function onKey(event) {
  const isTyping = event.target.matches("input, textarea"), isCommand = event.ctrlKey || event.metaKey, key = event.key.toLowerCase();
  if (!state || state.task || document.querySelector("dialog[open]")) return;
  const selectAll = () => (pick("select"), (selection = [0, 0, ...view.board.size]), showTools());
  const hasText = isTyping || !getSelection().isCollapsed;
  const commands = { s: save, ...!isTyping && { z: () => travel(event.shiftKey ? "redo" : "undo"), y: () => travel("redo") }, ...!hasText && { a: selectAll, c: copy, v: paste } };
  const keys = { delete: clear, backspace: clear, escape: () => (setMode(false), showRow(null), (selection = null), pick(tool === "paste" ? "select" : tool)) };
  const action = isCommand ? commands[key] : tiltOf(event) ? () => play(event.key) : !isTyping && keys[key];
  if (!action) return;
  event.preventDefault();
  action();
}

const setting = (request) => edit(request).then((isDone) => isDone || change("state").catch(complain));

byId("size").onchange = () => setting({ do: "resize", size: byId("size").value });
byId("clock").onchange = byId("cycles").onchange = () => setting({ do: "clock", clock: byId("clock").value, cycles: Number(byId("cycles").value) });
for (const input of byId("settings").querySelectorAll("input")) input.onkeydown = (event) => event.key === "Enter" && input.blur();
for (const way of ["undo", "redo"]) byId(way).onclick = () => travel(way);
byId("draw-mode").onclick = () => setMode(false);
byId("play-mode").onclick = () => play();
document.addEventListener("keydown", onKey);
change("state").catch(complain);
