const byId = (id) => document.getElementById(id);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const clamp = (value, lowest, highest) => Math.min(Math.max(value, lowest), highest);
const pageData = () => JSON.parse(byId("data").textContent);

/** A key press that belongs to the page, not to the browser or to a field being typed in. */
function isShortcut(event) {
  return !(event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, select"));
}
