// One observer's pass through every pair of every scene. The page knows candidates only by their codes.

const data = pageData();
const BLANK_MS = 250; // between sets, so that a difference is not seen as a flicker
let session = null; // { id, observer, trials, choices }
let shownAt = null; // null while no set is on show
let showings = 0;
let unsaved = false;

function shuffled(items) {
  const result = [...items];
  for (let last = result.length - 1; last > 0; last--) {
    const other = Math.floor(Math.random() * (last + 1));
    [result[last], result[other]] = [result[other], result[last]];
  }
  return result;
}

function newSession(observer) {
  const trials = data.scenes.flatMap(({ candidates }, scene) => {
    const codes = Object.keys(candidates);
    const pairs = codes.flatMap((one, index) => codes.slice(0, index).map((other) => shuffled([one, other])));
    return pairs.map(([left, right]) => ({ scene, left, right }));
  });
  const id = crypto.getRandomValues(new BigUint64Array(1))[0].toString(16).padStart(16, "0");
  return { id, observer, trials: shuffled(trials), choices: [] };
}

/** A browser may refuse storage to a local file. The test then runs, but cannot be resumed. */
function withStorage(action) {
  try {
    return action(localStorage);
  } catch {
    return null;
  }
}

const storageKey = (observer) => `regamut-study:${data.study}:${observer}`;
const finished = () => session.choices.length === session.trials.length;

function showScreen(name) {
  for (const screen of ["welcome", "trial", "done"]) byId(screen).hidden = screen !== name;
}

async function advance() {
  const showing = ++showings;
  shownAt = null;
  withStorage((storage) => storage.setItem(storageKey(session.observer), JSON.stringify(session)));
  showScreen(finished() ? "done" : "trial");
  if (finished()) {
    byId("saved").textContent = "";
    byId("save").focus();
    return;
  }
  const { scene, left, right } = session.trials[session.choices.length];
  const { reference, candidates, aspect } = data.scenes[scene];
  byId("pictures").classList.add("waiting");
  byId("pictures").style.setProperty("--aspect", aspect);
  byId("progress").textContent = `${session.choices.length + 1} of ${session.trials.length}`;
  const loads = Object.entries({ left: candidates[left], reference, right: candidates[right] }).map(
    ([id, picture]) => Object.assign(byId(id), { src: picture.uri }).decode(),
  );
  await Promise.allSettled([...loads, new Promise((resolve) => setTimeout(resolve, BLANK_MS))]);
  if (showing !== showings) return;
  byId("pictures").classList.remove("waiting");
  shownAt = performance.now();
}

function choose(side) {
  if (shownAt === null) return;
  const seconds = Math.round(performance.now() - shownAt) / 1000;
  session.choices.push({ ...session.trials[session.choices.length], chosen: side, seconds });
  unsaved = true;
  advance();
}

function takeBack() {
  if (!session.choices.pop()) return;
  unsaved = true;
  advance();
}

/** ASCII, so that a name survives an editor or a mail program that uses a legacy code page. */
function asciiJson(value) {
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, null, 1).replace(/[^\n -~]/g, escaped);
}

function save() {
  const { id, observer, choices } = session;
  const result = { ...data.resultHeader, session: id, observer, simulated: false, display: currentDisplay(), choices };
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([asciiJson(result)], { type: "application/json" }));
  link.download = `choices-${observer.replace(/[^\p{L}\p{N}]+/gu, "-")}-${id.slice(0, 6)}.json`;
  link.click();
  unsaved = false;
  byId("saved").textContent = `Sent to your downloads as ${link.download}`;
  if (finished()) withStorage((storage) => storage.removeItem(storageKey(observer)));
}

const SHORTCUTS = {
  arrowleft: () => choose("left"),
  arrowright: () => choose("right"),
  backspace: takeBack,
  s: save,
  f: () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen?.()),
};

document.addEventListener("keydown", (event) => {
  const action = SHORTCUTS[event.key?.toLowerCase()];
  if (!session || !action || !isShortcut(event)) return;
  event.preventDefault();
  if (!event.repeat) action();
});
byId("welcome").addEventListener("submit", (event) => {
  event.preventDefault();
  const observer = byId("observer").value.trim();
  session = withStorage((storage) => JSON.parse(storage.getItem(storageKey(observer)))) ?? newSession(observer);
  unsaved = session.choices.length > 0;
  byId("observer").blur();
  advance();
});
byId("again").addEventListener("click", () => {
  if (unsaved) save();
  session = null;
  byId("welcome").reset();
  showScreen("welcome");
  byId("observer").focus();
});
byId("save").addEventListener("click", save);
for (const side of ["left", "right"]) byId(side).addEventListener("click", () => choose(side));
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

const pictures = data.scenes.flatMap(({ reference, candidates }) => [
  ["a reference", reference],
  ...Object.values(candidates).map((picture) => ["a candidate", picture]),
]);
const checkDisplay = () => showDisplayNotice(byId("display"), pictures);
onDisplayChange(checkDisplay);
checkDisplay();
