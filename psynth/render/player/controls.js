// What both players have: Play and Pause, the arrows, and the state's diagram.

const byId = (id) => document.getElementById(id);
let playing = false;

function setPlaying(value) {
  playing = value;
  byId("play").textContent = playing ? "Pause" : "Play";
}

// Every control but Play stops the playing first.
function onClick(element, action, event = "click") {
  element.addEventListener(event, () => {
    setPlaying(false);
    action();
  });
}

function showDiagram(drawing) {
  byId("diagram").hidden = !drawing;
  if (drawing) byId("diagram").src = `data:image/svg+xml,${encodeURIComponent(drawing)}`;
}

// `rewind` is called as playing begins, and goes back to the start if there is no move left to play.
function connectControls({ move, step, back, reset, rewind, choose, fit }) {
  for (const button of document.querySelectorAll("[data-move]")) onClick(button, () => move(button.dataset.move));
  onClick(byId("step"), step);
  onClick(byId("back"), back);
  onClick(byId("reset"), reset);
  onClick(byId("program"), () => choose(byId("program").value), "change");
  byId("fit").addEventListener("click", fit);
  byId("play").addEventListener("click", () => {
    setPlaying(!playing);
    if (!playing) return;
    rewind();
    step();
  });
  document.addEventListener("keydown", (event) => {
    const letter = { ArrowUp: "u", ArrowDown: "d", ArrowLeft: "l", ArrowRight: "r" }[event.key];
    if (!letter || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    setPlaying(false);
    move(letter);
  });
}
