// Draws a network. The editor's and the player's scripts are appended to this one.

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function element(parent, tag, className = "", text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.className = className;
  child.textContent = text;
  return child;
}

/** A canvas that keeps up with its width, the screen's resolution and the theme. */
class Surface {
  constructor(parent, height, redraw) {
    this.canvas = element(parent, "canvas");
    if (height) this.canvas.style.height = `${height}px`;
    this.pen = this.canvas.getContext("2d");
    this.width = 0;
    const update = () => {
      const style = getComputedStyle(this.canvas);
      [this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight];
      this.ink = style.color;
      this.font = style.fontFamily;
      this.paper = style.getPropertyValue("--jp-layout-color1") || "white";
      this.accent = style.getPropertyValue("--jp-brand-color1") || "royalblue";
      this.canvas.width = this.width * devicePixelRatio;
      this.canvas.height = this.height * devicePixelRatio;
      if (this.width) redraw();
    };
    const sizes = new ResizeObserver(update);
    // JupyterLab hides the page while it changes theme. Observing afresh reports once it is back.
    const observe = () => {
      sizes.disconnect();
      sizes.observe(this.canvas);
    };
    observe();
    this.watchers = [sizes, new MutationObserver(observe)];
    this.watchers[1].observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
  }

  clear() {
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.pen.clearRect(0, 0, this.width, this.height);
    this.pen.lineCap = this.pen.lineJoin = "round";
  }

  stroke(colour, width, alpha = 1, dash = []) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha });
    this.pen.setLineDash(dash);
    this.pen.stroke();
    this.pen.globalAlpha = 1;
  }

  text(text, x, y, { size = 11, colour = this.ink, align = "center", width = 90, halo } = {}) {
    const font = `${size}px ${this.font}`;
    Object.assign(this.pen, { font, fillStyle: colour, textAlign: align, textBaseline: "middle" });
    const shown = text.length > 24 ? `${text.slice(0, 23)}…` : text;
    if (halo) {
      Object.assign(this.pen, { strokeStyle: this.paper, lineWidth: 3 }).setLineDash([]);
      this.pen.strokeText(shown, x, y, width);
    }
    this.pen.fillText(shown, x, y, width);
  }

  pointer(event) {
    const box = this.canvas.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  dispose() {
    this.watchers.forEach((watcher) => watcher.disconnect());
  }
}

class Network extends Surface {
  constructor(parent, model, redraw) {
    super(parent, model.get("height"), redraw);
    this.model = model;
    this.theme = model.get("theme");
    this.canvas.setAttribute("role", "img");
    this.canvas.setAttribute("aria-label", "The network");
    // A tooltip is always plain text, and names the nodes that are too small for a label.
    this.canvas.addEventListener("pointermove", (event) => {
      this.canvas.title = this.scene?.labels[this.nodeAt(this.pointer(event))] ?? "";
    });
  }

  /** Whether the nodes are few enough for each to have its name. */
  get detailed() {
    return this.model.get("scene").xy.length <= this.theme.mostDetailed;
  }

  /** Choose the scale and centre at which the whole scene shows, with a margin in pixels. */
  fit(margin, largest) {
    const { xy, radius } = this.model.get("scene");
    const [[left, right], [bottom, top]] = [0, 1].map((k) =>
      xy.length ? [Math.min, Math.max].map((end) => end(...xy.map((at) => at[k]))) : [-1, 1],
    );
    const scaleFor = (pixels, span) => {
      const room = Math.max(pixels - 2 * margin, 10);
      return Math.max(room / (span + 2 * radius), (room - 2 * largest) / span);
    };
    this.scale = Math.min(scaleFor(this.width, right - left), scaleFor(this.height, top - bottom));
    this.scale = Math.min(this.scale, (3 * largest) / radius); // or a pair would span the page
    this.centre = [(left + right) / 2, (bottom + top) / 2];
    this.place(largest);
  }

  place(largest) {
    this.scene = this.model.get("scene");
    this.radius = clamp(this.scene.radius * this.scale, 1.8, largest);
    this.points = this.scene.xy.map(([x, y]) => [
      this.width / 2 + (x - this.centre[0]) * this.scale,
      this.height / 2 - (y - this.centre[1]) * this.scale,
    ]);
    this.segments = new Map();
    this.heaviest = this.scene.links.reduce((most, link) => Math.max(most, link[2]), 0);
    this.linkWidth = clamp(14 / Math.sqrt(this.scene.links.length + 1), 0.3, 2.2);
  }

  nodeAt([x, y], except = -1) {
    let [found, nearest] = [-1, Math.max(this.radius + 3, 9)];
    this.points.forEach((at, i) => {
      const distance = Math.hypot(at[0] - x, at[1] - y);
      if (distance < nearest && i !== except) [found, nearest] = [i, distance];
    });
    return found;
  }

  /** The ends of a link. One-way links keep to their right, so that opposite ones both show. */
  ends([i, j, , oneWay]) {
    const [[x0, y0], [x1, y1]] = [this.points[i], this.points[j]];
    const length = Math.hypot(x1 - x0, y1 - y0) || 1;
    const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
    const [r, side] = [this.radius, oneWay ? Math.min(this.radius / 5, 4) : 0];
    const [sx, sy] = [-dy * side, dx * side];
    return [x0 + r * dx + sx, y0 + r * dy + sy, x1 - r * dx + sx, y1 - r * dy + sy];
  }

  traceArrow(x0, y0, x1, y1, head) {
    this.pen.moveTo(x0, y0);
    this.pen.lineTo(x1, y1);
    if (!head) return;
    const angle = Math.atan2(y1 - y0, x1 - x0);
    for (const turn of [-0.5, 0.5]) {
      this.pen.moveTo(x1, y1);
      this.pen.lineTo(x1 - head * Math.cos(angle + turn), y1 - head * Math.sin(angle + turn));
    }
  }

  drawLinks(links, colour, alpha, dash = []) {
    const head = this.scene.links.length < 500 ? clamp(this.radius * 0.7, 4, 10) : 0;
    const few = this.scene.links.length < 150;
    // Short paths are drawn far quicker than one long path that crosses itself.
    const batch = few ? 1 : 64;
    this.pen.lineCap = few ? "round" : "butt";
    for (let first = 0; first < links.length; first += batch) {
      this.pen.beginPath();
      for (const link of links.slice(first, first + batch)) {
        if (!few && !this.segments.has(link)) this.segments.set(link, this.ends(link));
        const ends = few ? this.ends(link) : this.segments.get(link);
        this.traceArrow(ends[0], ends[1], ends[2], ends[3], link[3] && head);
      }
      const weight = few ? 0.4 + 0.6 * Math.sqrt(links[first][2] / this.heaviest) : 1;
      this.stroke(colour, this.linkWidth * weight, alpha, few ? dash : []);
    }
  }

  disc(i, extra = 0) {
    this.pen.beginPath();
    this.pen.arc(...this.points[i], this.radius * this.scene.sizes[i] + extra, 0, 2 * Math.PI);
  }

  shade(level) {
    const { palette } = this.theme;
    return palette[Math.round(((clamp(level, -1, 1) + 1) / 2) * (palette.length - 1))];
  }

  /** Draw levels of X from −1 to 1, and with those of Y, two halves and their arrows. */
  drawLevels(x, y) {
    const { links } = this.scene;
    const opposed = ([i, j]) => x[i] > 0 !== x[j] > 0;
    const agreeing = links.filter((link) => !opposed(link));
    const faint = clamp(11 / Math.sqrt(links.length), 0.3, 1);
    this.drawLinks(agreeing, this.ink, 0.4 * faint, [3, 5]);
    this.drawLinks(links.filter(opposed), this.ink, 0.8 * faint);
    this.points.forEach((_, i) => {
      if (y && this.radius >= 2.5) {
        this.drawHalf(i, x[i], -1, this.theme.x);
        this.drawHalf(i, y[i], 1, this.theme.y);
      } else this.drawWhole(i, x[i]);
    });
    if (this.detailed) this.points.forEach((_, i) => this.drawName(i));
  }

  drawWhole(i, level) {
    const [{ pen, radius }, [px, py]] = [this, this.points[i]];
    const size = radius * this.scene.sizes[i];
    pen.fillStyle = this.shade(level);
    if (size < 2.5) {
      // At this size a square looks the same, and is quicker.
      pen.fillRect(px - 0.85 * radius, py - 0.85 * radius, 1.7 * radius, 1.7 * radius);
      return;
    }
    this.disc(i);
    pen.fill();
    if (size > 3) this.stroke("#888", 0.6);
  }

  /** The upper half of a node has side −1, and the lower 1. */
  drawHalf(i, level, side, edge) {
    const [{ pen, radius }, [px, py]] = [this, this.points[i]];
    const from = side < 0 ? Math.PI : 0;
    pen.beginPath();
    pen.arc(px, py, radius * this.scene.sizes[i], from, from + Math.PI);
    pen.fillStyle = this.shade(level);
    pen.fill();
    this.stroke(edge, clamp(radius / 11, 1.2, 3));
    const size = Math.min(Math.abs(level), 1);
    const middle = py + side * radius * 0.47;
    const up = (level > 0 ? radius : -radius) * (0.13 + 0.2 * size);
    pen.beginPath();
    this.traceArrow(px, middle + up, px, middle - up, radius * 0.24);
    this.stroke(size > 0.55 ? "white" : "#222", clamp(radius / 13, 1.1, 2.6));
  }

  /** A number goes on the side away from the middle. A word there would cover the next node. */
  drawName(i) {
    const [[px, py], name, reach] = [this.points[i], this.scene.labels[i], 0.8 * this.radius];
    const right = px - this.width / 2 >= -1 ? 1 : -1;
    const below = Math.sign(py - this.height / 2 || -1);
    const look = { size: this.radius > 20 ? 12 : 10, halo: true };
    if (name.length > 2) {
      const half = Math.min(0.3 * look.size * name.length, 45);
      const x = clamp(px, half, this.width - half);
      this.text(name, x, py + below * (this.radius + 8), { ...look, width: 2 * half });
    } else {
      const align = right > 0 ? "left" : "right";
      this.text(name, px + right * (reach + 3), py + below * (reach + 5), { ...look, align });
    }
  }

  highlight(i, colour = this.accent, dash = []) {
    this.disc(i, 4);
    this.stroke(colour, 2.5, 1, dash);
  }
}

function write(part, text) {
  if (part.textContent !== text) part.textContent = text;
}

/** A title and a colour key. Returns the function that sets the title and the key's two ends. */
function legend(parent, model) {
  const line = element(parent, "div", "ei-legend");
  const title = element(line, "b");
  const key = element(line, "span");
  const [low, bar, high] = ["output", "u", "output"].map((tag) => element(key, tag));
  bar.style.background = `linear-gradient(90deg, ${model.get("theme").palette})`;
  return (...texts) => [title, low, high].forEach((part, k) => write(part, texts[k]));
}

function renderStill({ model, el }) {
  el.classList.add("ei-canvas", "ei-still");
  const label = legend(el, model);
  const network = new Network(el, model, draw);
  function draw() {
    if (!network.width) return;
    network.fit(14, 18);
    network.clear();
    network.drawLevels(network.scene.levels ?? []);
    label(network.scene.title ?? "", "−1", "1");
  }
  model.on("change:scene", draw);
  return () => network.dispose();
}
