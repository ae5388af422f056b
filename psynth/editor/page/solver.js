// The solver's buttons, its progress and its result.

const POLL_MILLISECONDS = 150;
let isFollowing = false;

function solve(task) {
  return change("solve", { task, seconds: Number(byId("seconds").value) }).catch(complain);
}

function showSolver() {
  const { spec, task, outcome, unknown } = state;
  for (const button of byId("tasks").children) button.disabled = Boolean(task) || spec === null || (button.dataset.task === "complete" && !unknown.length);
  byId("needs-spec").hidden = spec !== null;
  byId("working").hidden = !task;
  document.body.classList.toggle("solving", Boolean(task));
  byId("outcome").hidden = !outcome;
  if (outcome) {
    const { status = "", message = outcome.error, scope = [], lines = [] } = outcome.result ?? {}, box = byId("outcome");
    Object.assign(box.querySelector("b"), { textContent: status, className: `badge ${status}` });
    box.querySelector("span").textContent = message;
    byId("scope").textContent = scope.map((line) => `${sentence(line)}.`).join(" ");
    box.querySelector("details").hidden = !lines.length;
    box.querySelector("ul").replaceChildren(...lines.map((line) => element("li", line)));
  }
  if (task && !isFollowing) follow();
}

// Shows each better design on the board, until the task is over.
async function follow() {
  isFollowing = true;
  shownRow = null;
  showOverlay({ shapes: [] });
  byId("verdict").classList.add("stale");
  byId("progress").textContent = `${sentence(state.task)}: starting`;
  try {
    for (let news = await ask("progress"); !news.isOver; news = await ask("progress", { designs: news.designs })) {
      byId("progress").textContent = `${sentence(state.task)}: ${news.progress.join(" · ")}`;
      if (news.picture) showPicture(news.picture);
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    }
    isFollowing = false;
    await change("state");
    await judge();
    byId("outcome").scrollIntoView({ block: "nearest" });
  } catch (refusal) {
    isFollowing = false;
    complain(refusal);
  }
}

for (const button of byId("tasks").children) button.onclick = () => solve(button.dataset.task);
byId("stop").onclick = () => ask("stop").catch(complain);
