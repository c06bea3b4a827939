// Whether this display can show the pictures, as far as the browser will tell.

const GAMUT_NAMES = { srgb: "sRGB", p3: "P3", rec2020: "BT.2020" };
const DISPLAY_QUERIES = ["(color-gamut: rec2020)", "(color-gamut: p3)", "(dynamic-range: high)"];

function currentDisplay() {
  const [rec2020, p3, hdr] = DISPLAY_QUERIES.map((query) => matchMedia(query).matches);
  return { gamut: rec2020 ? "rec2020" : p3 ? "p3" : "srgb", hdr };
}

/** A window can be dragged to another monitor. */
function onDisplayChange(listener) {
  for (const query of DISPLAY_QUERIES) matchMedia(query).addEventListener("change", listener);
}

/** `pictures` is a list of [name, picture]. */
function showDisplayNotice(element, pictures) {
  const { gamut, hdr } = currentDisplay();
  const shares = new Map();
  for (const [name, picture] of pictures) {
    shares.set(name, Math.max(shares.get(name) ?? 0, picture.clipped[gamut] ?? 0));
  }
  const clipped = [...shares]
    .filter(([, share]) => share > 0)
    .map(([name, share]) => `${(100 * share).toFixed(1)}% of ${name}`);
  const faults = [];
  if (clipped.length) faults.push(`${clipped.join(" and ")} lies beyond that, and is clipped on this screen.`);
  if (!hdr && pictures.some(([, picture]) => picture.hdr)) {
    faults.push("The pictures are HDR and the display is not, so the browser tone-maps them.");
  }
  const reach = `The browser reports a gamut of about ${GAMUT_NAMES[gamut]}`;
  element.classList.toggle("warning", faults.length > 0);
  element.textContent = faults.length
    ? `This display cannot show these pictures truly. ${reach}. ${faults.join(" ")}`
    : `${reach} for this display, which holds these pictures.`;
}
