// The comparison page: what is chosen, and the controls that choose it. Picture 0 is the reference.

const data = pageData();
const chosen = { ...data.opening, frame: 0, view: "picture" };
let showings = 0;

function markPressed(group, value) {
  for (const button of all("button", group)) button.setAttribute("aria-pressed", button.value === String(value));
}

function onPress(group, action) {
  for (const button of all("button", group)) button.addEventListener("click", () => action(button.value));
}

async function choose(changes = {}) {
  const { frame, view } = Object.assign(chosen, changes);
  const showing = ++showings;
  const { pictures, overlays } = data.frames[frame];
  for (const side of ["a", "b"]) {
    const index = chosen[side];
    byId(`pick-${side}`).value = index;
    byId(`tag-${side}`).textContent = `${side.toUpperCase()} · ${data.names[index]}`;
    byId(`picture-${side}`).src = view === "gamut" ? overlays[index] : pictures[index].uri;
  }
  markPressed(byId("views"), view);
  markPressed(byId("frames"), frame);
  for (const legend of all("[data-view]")) legend.hidden = legend.dataset.view !== view;
  const pair = [chosen.a, chosen.b];
  showDisplayNotice(byId("display"), pair.map((index) => [`“${data.names[index]}”`, pictures[index]]));
  byId("wipe").hidden = view === "difference";
  byId("layer-difference").hidden = view !== "difference";
  if (view !== "difference") return;

  byId("difference-mean").value = "";
  const { map, mean } = await differenceMap(pair.map((index) => pictures[index]), data);
  if (showing !== showings) return;
  Object.assign(byId("difference"), { width: map.width, height: map.height });
  byId("difference").getContext("2d").putImageData(map, 0, 0);
  byId("difference-mean").value = `Mean ${mean.toFixed(2)}`;
}

const swap = () => choose({ a: chosen.b, b: chosen.a });
const stepFrame = (step) => choose({ frame: clamp(chosen.frame + step, 0, data.frames.length - 1) });
const toggleFullScreen = () =>
  document.fullscreenElement ? document.exitFullscreen() : byId("viewer").requestFullscreen?.();

byId("viewer").style.setProperty("--aspect", data.aspect);
const stage = new Stage(byId("stage"), byId("wipe"), data.height, data.aspect, (zoom) =>
  markPressed(byId("zooms"), zoom),
);

const SHORTCUTS = {
  p: () => choose({ view: "picture" }),
  g: () => choose({ view: "gamut" }),
  d: () => choose({ view: "difference" }),
  s: swap,
  f: toggleFullScreen,
  "+": () => stage.zoomBy(1.5),
  "=": () => stage.zoomBy(1.5),
  "-": () => stage.zoomBy(1 / 1.5),
  0: () => stage.setZoom(FIT),
  ",": () => stepFrame(-1),
  ".": () => stepFrame(1),
  arrowleft: () => stage.setWipe(stage.wipe - 0.02),
  arrowright: () => stage.setWipe(stage.wipe + 0.02),
};
data.names.slice(1, 10).forEach((_, index) => (SHORTCUTS[index + 1] = () => choose({ b: index + 1 })));

document.addEventListener("keydown", (event) => {
  const action = SHORTCUTS[event.key.toLowerCase()];
  if (!action || !isShortcut(event)) return;
  event.preventDefault();
  action();
});
for (const side of ["a", "b"]) {
  byId(`pick-${side}`).addEventListener("change", (event) => choose({ [side]: Number(event.target.value) }));
}
byId("swap").addEventListener("click", swap);
byId("full-screen").addEventListener("click", toggleFullScreen);
byId("full-screen").hidden = !document.fullscreenEnabled;
onPress(byId("views"), (view) => choose({ view }));
onPress(byId("zooms"), (zoom) => stage.setZoom(Number(zoom)));
onPress(byId("frames"), (frame) => choose({ frame: Number(frame) }));
all("#frames img").forEach((image, index) => (image.src = data.frames[index].pictures[0].uri));
onDisplayChange(() => choose());

if (byId("chart")) {
  const draw = () => {
    const series = data.figures.map((figures, index) => [data.names[index + 1], figures[byId("pick-figure").value]]);
    drawChart(byId("chart"), byId("chart-key"), data.numbers, series);
  };
  byId("pick-figure").addEventListener("change", draw);
  new ResizeObserver(draw).observe(byId("chart").parentElement);
}

stage.setZoom(FIT);
choose();
