// The viewer's geometry: wipe, zoom and pan. It sets CSS variables and knows nothing of what is shown.

const FIT = 0;
const MOST_ZOOM = 32;

class Stage {
  zoom = FIT; // device pixels for each row of the picture
  centre = { x: 0.5, y: 0.5 }; // as shares of the picture
  wipe = 0.5; // as a share of the stage
  pointers = new Map();

  constructor(element, handle, rows, aspect, onZoom) {
    Object.assign(this, { element, handle, rows, aspect, onZoom });
    new ResizeObserver(() => this.layOut()).observe(element);
    element.addEventListener("pointerdown", (event) => this.press(event));
    element.addEventListener("pointermove", (event) => this.drag(event));
    element.addEventListener("lostpointercapture", (event) => this.pointers.delete(event.pointerId));
    element.addEventListener("dblclick", (event) => {
      this.setZoom(this.zoom === FIT ? Math.max(1, Math.ceil(2 * this.fitZoom)) : FIT, event);
    });
    element.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // a trackpad's pinch sets ctrlKey; a plain wheel scrolls
      event.preventDefault();
      this.zoomBy(Math.exp(-clamp(event.deltaY, -30, 30) / 100), event);
    }, { passive: false });
  }

  get fitZoom() {
    const { clientWidth, clientHeight } = this.element;
    return (Math.min(clientHeight, clientWidth / this.aspect) * devicePixelRatio) / this.rows;
  }

  get size() {
    const height = ((this.zoom || this.fitZoom) * this.rows) / devicePixelRatio;
    return { width: height * this.aspect, height };
  }

  zoomBy(factor, about) {
    const zoom = Math.min((this.zoom || this.fitZoom) * factor, MOST_ZOOM);
    this.setZoom(zoom > this.fitZoom ? zoom : FIT, about);
  }

  /** Keeps the part of the picture that is under the pointer `about` in place. */
  setZoom(zoom, about) {
    const before = this.size;
    this.zoom = zoom;
    if (about) {
      const box = this.element.getBoundingClientRect();
      this.centre.x += (about.clientX - box.left - box.width / 2) * (1 / before.width - 1 / this.size.width);
      this.centre.y += (about.clientY - box.top - box.height / 2) * (1 / before.height - 1 / this.size.height);
    }
    this.layOut();
    this.onZoom(zoom);
  }

  setWipe(share) {
    this.wipe = clamp(share, 0, 1);
    this.layOut();
  }

  press(event) {
    if (event.button !== 0) return;
    this.element.setPointerCapture(event.pointerId);
    this.wiping = event.target === this.handle || this.zoom === FIT;
    this.pointers.set(event.pointerId, event);
    this.drag(event);
  }

  drag(event) {
    const last = this.pointers.get(event.pointerId);
    if (!last) return;
    this.pointers.set(event.pointerId, event);
    const finger = [...this.pointers.values()].find((other) => other !== event);
    if (finger) {
      const span = (from) => Math.hypot(from.clientX - finger.clientX, from.clientY - finger.clientY) || 1;
      this.zoomBy(span(event) / span(last), finger);
    } else if (this.wiping) {
      const box = this.element.getBoundingClientRect();
      this.setWipe((event.clientX - box.left) / box.width);
    } else {
      this.centre.x -= (event.clientX - last.clientX) / this.size.width;
      this.centre.y -= (event.clientY - last.clientY) / this.size.height;
      this.layOut();
    }
  }

  layOut() {
    const { width, height } = this.size;
    if (!(height > 0)) return; // not laid out yet
    const { clientWidth, clientHeight, style, classList } = this.element;
    const place = (axis, room, extent) => {
      const margin = Math.min(0.5, room / extent / 2);
      this.centre[axis] = clamp(this.centre[axis], margin, 1 - margin);
      return Math.round((room / 2 - this.centre[axis] * extent) * devicePixelRatio) / devicePixelRatio;
    };
    const [x, y] = [place("x", clientWidth, width), place("y", clientHeight, height)];
    for (const [name, length] of Object.entries({ x, y, width, height, wipe: this.wipe * clientWidth })) {
      style.setProperty(`--${name}`, `${length}px`);
    }
    classList.toggle("zoomed", this.zoom !== FIT);
    classList.toggle("magnified", this.zoom >= 2);
    this.handle.setAttribute("aria-valuenow", Math.round(100 * this.wipe));
  }
}
