// A line for each candidate, drawn at the size of its box so that the text stays legible on a phone.

const LINE_COLOURS = [
  "#ececec", "#6fb1e8", "#e8a94f", "#63c7a0", "#d98cb9", "#d6d65a",
  "#9d7fe8", "#e0604f", "#8c8c8c", "#3d6fd6", "#a8764a", "#4f9e3d",
];

function addShape(parent, kind, attributes, text = "") {
  const shape = document.createElementNS(parent.namespaceURI, kind);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.textContent = text;
  return parent.appendChild(shape);
}

/** About four round steps that span the values. */
function roundTicks(values) {
  const [lowest, highest] = [Math.min(0, ...values), Math.max(0, ...values)];
  const rough = (highest - lowest || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  const first = Math.floor(lowest / step);
  const count = Math.max(1, Math.ceil(highest / step) - first) + 1;
  return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(6)));
}

/** `series` is a list of [name, values], with null where a figure is undefined. */
function drawChart(svg, key, numbers, series) {
  const { width, height } = svg.getBoundingClientRect();
  const [left, right, top, bottom] = [52, width - 24, 10, height - 26];
  const ticks = roundTicks(series.flatMap(([, values]) => values).filter((value) => value !== null));
  const along = (value, range, from, to) => from + ((to - from) * (value - range[0])) / (range.at(-1) - range[0]);
  const x = (number) => along(number, numbers, left, right);
  const y = (value) => along(value, ticks, bottom, top);
  svg.replaceChildren();
  key.replaceChildren();
  for (const tick of ticks) {
    addShape(svg, "line", { x1: left, x2: right, y1: y(tick), y2: y(tick) });
    addShape(svg, "text", { x: left - 10, y: y(tick) + 4, "text-anchor": "end" }, tick);
  }
  const every = Math.ceil((numbers.length * 64) / (right - left));
  for (const number of numbers.filter((_, index) => index % every === 0)) {
    addShape(svg, "text", { x: x(number), y: height - 4, "text-anchor": "middle" }, number);
  }
  series.forEach(([name, values], index) => {
    const colour = LINE_COLOURS[index % LINE_COLOURS.length];
    const dashes = index ? `7 ${3 + 3 * (index % 3)}` : ""; // a baked LUT's line often lies on its method's
    const known = numbers.map((number, at) => [number, values[at]]).filter(([, value]) => value !== null);
    const points = known.map(([number, value]) => `${x(number)},${y(value)}`).join(" ");
    addShape(svg, "polyline", { points, stroke: colour, "stroke-dasharray": dashes });
    for (const [number, value] of known) {
      const dot = addShape(svg, "circle", { cx: x(number), cy: y(value), r: 3.5, fill: colour });
      addShape(dot, "title", {}, `${name}, frame ${number}: ${value.toPrecision(4)}`);
    }
    const entry = addShape(key, "span", { class: "key" });
    addShape(entry, "i", { style: `background: ${colour}` });
    entry.append(name);
  });
}
