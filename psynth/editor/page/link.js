// Requests to the server, and notices to the user.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const NO_SERVER = "psynth edit has stopped. Your work is kept: run the same command again, and open its new address.";

let state; // the server's, as it last gave it
let queue = Promise.resolve(), noticeTimer;

function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

function notify(...lines) {
  clearTimeout(noticeTimer);
  const text = lines.join("\n");
  Object.assign(byId("notice"), { textContent: text, hidden: !text });
  if (text !== NO_SERVER) noticeTimer = setTimeout(() => (byId("notice").hidden = true), 4000 + 60 * text.length);
}

// Rejects with the server's refusal, which has an `error`.
async function post(path, request = {}) {
  const body = JSON.stringify(request);
  const response = await fetch(path + location.search, { method: "POST", headers: { "Content-Type": "application/json" }, body })
    .catch(() => Promise.reject({ error: NO_SERVER }));
  if (!response.ok) throw await response.json();
  return response;
}

const ask = async (name, request) => (await post(`/api/${name}`, request)).json();
const complain = (refusal) => (refusal.error ? notify(refusal.error) : reportError(refusal));

// Changes go one at a time, in order, each on the drawing that the one before has left.
function change(name, request = {}) {
  const done = queue.then(async () => showState(await ask(name, { ...request, revision: state?.revision })));
  queue = done.catch(() => {});
  return done;
}

// Resolves with the value of the choice that is clicked, or with undefined.
function choose(question, choices) {
  const dialog = byId("question");
  dialog.querySelector("p").textContent = question;
  return new Promise((resolve) => {
    const buttons = [...choices, ["Cancel"]].map(([text, value]) => element("button", text, { onclick: () => (resolve(value), dialog.close()) }));
    dialog.querySelector("div").replaceChildren(...buttons);
    dialog.oncancel = () => resolve();
    dialog.showModal();
  });
}

// A change that reads a table, which may ask how it is meant.
async function changeAsking(name, request) {
  try {
    await change(name, request);
    return true;
  } catch (refusal) {
    if (!refusal.answers) throw refusal;
    const choices = refusal.answers.map(([flags, meaning]) => [`Read it as ${meaning}`, flags]);
    const flags = await choose(`${refusal.error}. The likeliest reading is first.`, choices);
    return flags !== undefined && changeAsking(name, { ...request, flags: `${request.flags ?? ""} ${flags}` });
  }
}
