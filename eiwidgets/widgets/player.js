// Plays frames of a simulation. It asks Python for a batch whenever its queue runs low, so frames
// never pile up, a pause is immediate, and nothing is computed for a picture that nobody sees.

const TRACE_SPAN = 8; // time units

/** The frames and the clock, which all views of one widget share. */
class Reel {
  constructor(model) {
    this.model = model;
    this.views = new Set();
    this.frames = [];
    this.now = -1; // the index of the frame on show
    this.clock = 0;
    this.askedAt = null;
    this.delay = 0.05; // seconds that a request spends travelling
    this.wait = 0.1; // seconds from a request to its frames
    this.supply = Infinity; // time units that arrive in a second
    model.on("msg:custom", (batch, buffers) => this.receive(batch, buffers[0]));
    model.on("change:playing", () => this.wake());
  }

  get frame() {
    return this.frames[this.now];
  }

  /** A node's level now. In play, it moves evenly from one sample to the next. */
  level(node, kind) {
    const [from, to] = [this.frame, this.frames[this.now + 1]];
    if (!to || !this.model.get("playing")) return from.level(node, kind);
    const part = (this.clock - from.t) / (to.t - from.t);
    const next = (to.level(node, kind) * to.batch.limit) / from.batch.limit;
    return (1 - part) * from.level(node, kind) + part * next;
  }

  get speed() {
    return Math.min(this.model.get("speed"), 0.95 * this.supply);
  }

  receive(batch, buffer) {
    const { byteOffset, byteLength } = buffer;
    const numbers = new Int16Array(buffer.buffer.slice(byteOffset, byteOffset + byteLength));
    const size = numbers.length / batch.times.length;
    const frames = batch.times.map((t, k) => ({
      t,
      batch,
      share: batch.shares[k],
      level: (node, kind = 0) => numbers[k * size + batch.kinds * node + kind] / 1024,
    }));
    if (batch.recap) {
      [this.frames, this.now, this.clock] = [frames, frames.length - 1, frames.at(-1)?.t ?? 0];
    } else if (this.frame) {
      const took = (performance.now() - this.askedAt) / 1000;
      const supply = (frames.at(-1).t - this.frames.at(-1).t) / took;
      if (this.askedAt !== null) {
        this.wait = took;
        this.delay += 0.3 * (clamp(took - batch.seconds, 0, 1) - this.delay);
        // A full batch says nothing of how much more could have come.
        const known = Number.isFinite(this.supply) ? this.supply : supply;
        this.supply = batch.full ? Infinity : (known + supply) / 2;
      }
      this.frames.push(...frames);
    }
    this.askedAt = null;
    if (batch.recap) this.redraw();
    this.wake();
  }

  redraw() {
    this.views.forEach((view) => view.draw());
  }

  wake() {
    if (this.ticking) return;
    this.ticking = true;
    requestAnimationFrame((time) => this.tick(time, time));
  }

  tick(time, before) {
    const playing = this.model.get("playing");
    if (!playing || !this.frame || ![...this.views].some((view) => view.visible)) {
      this.ticking = false;
      if (this.played) this.model.send({ action: "seen", t: this.frame?.t });
      this.played = false;
      this.redraw();
      return;
    }
    this.played = true;
    const [shown, end] = [this.clock, this.frames.at(-1).t];
    this.clock = Math.min(this.clock + Math.min((time - before) / 1000, 0.1) * this.speed, end);
    while (this.frames[this.now + 1]?.t <= this.clock) this.now++;
    while (this.frames[0].t < this.clock - TRACE_SPAN && this.now > 0) {
      this.frames.shift();
      this.now--;
    }
    if (this.askedAt === null && (end - this.clock) / this.speed < 1.3 * this.wait + 0.1) {
      this.askedAt = performance.now();
      this.model.send({ action: "more", t: this.frame.t, seconds: Math.max(0.25, 3 * this.delay) });
    }
    if (this.clock !== shown) this.redraw();
    requestAnimationFrame((next) => this.tick(next, time));
  }
}

const concentration = (offset) => `${+(0.5 + offset).toFixed(10)}`;

/** The recent x of the chosen nodes, scrolling to the left. */
function drawTraces(strip, frames, chosen, { scene, theme }) {
  const { pen, width, height } = strip;
  const [left, top, bottom, { t, batch }] = [46, 6, height - 20, frames.at(-1)];
  const offsets = chosen.map((i) => frames.map((frame) => frame.level(i) * frame.batch.limit));
  const reach =
    batch.limit * Math.ceil(Math.max(1.1, ...offsets.flat().map((o) => Math.abs(o) / batch.limit)));
  const y = (offset) => (top + bottom) / 2 - ((offset / reach) * (bottom - top)) / 2;
  const faint = { size: 10, colour: "#888", align: "right" };
  pen.beginPath();
  for (const offset of [-reach, 0, reach]) {
    pen.moveTo(left, y(offset));
    pen.lineTo(width, y(offset));
    strip.text(offset ? concentration(offset) : "x = ½", left - 5, y(offset), {
      ...faint,
      width: 40,
    });
  }
  strip.stroke(strip.ink, 1, 0.15);
  const note = chosen.length ? `last ${TRACE_SPAN} time units` : "Click nodes for traces";
  strip.text(note, width, height - 8, { ...faint, width: 150 });
  const room = Math.min((width - left - 95) / chosen.length, 70); // for each name in the key
  chosen.forEach((i, k) => {
    const look = { size: 11, colour: theme.accents[k], align: "left", width: room - 4 };
    strip.text(`● ${scene.labels[i]}`, left + room * k, height - 8, look);
    pen.beginPath();
    frames.forEach((frame, n) => {
      const age = Math.min((t - frame.t) / TRACE_SPAN, 1);
      pen.lineTo(width - age * (width - left), y(offsets[k][n]));
    });
    strip.stroke(theme.accents[k], 1.6);
  });
}

function renderPlayer(reel, model, el) {
  el.classList.add("ei-canvas", "ei-player");
  const set = (name, value) => {
    model.set(name, value);
    model.save_changes();
  };
  const bar = element(el, "div", "ei-transport");
  const play = element(bar, "button", "jupyter-button mod-primary");
  const step = element(bar, "button", "jupyter-button", "Step");
  const clock = element(bar, "div", "ei-clock");
  const label = legend(bar, model);
  const linkKey = element(bar, "div", "ei-legend");
  const keyEntry = (style, text) => {
    const entry = element(linkKey, "span");
    element(entry, "i", `ei-${style}`);
    return element(entry, "output", "", text);
  };
  const share = keyEntry("solid", "anti-phase");
  keyEntry("dashed", "in phase");
  const stage = element(el, "div", "ei-stage");
  const network = new Network(stage, model, refit);
  const strip = new Surface(stage, null, draw);
  const slow = element(el, "div", "ei-slow");
  const drawnAt = { traces: 0, words: 0 };

  function refit() {
    network.fit(network.detailed ? 16 : 4, 52);
    draw();
  }

  function draw() {
    const { frame } = reel;
    write(play, model.get("playing") ? "Pause" : "Play");
    if (!network.points || !strip.width) return;
    network.clear();
    const title = network.detailed ? "X above, Y below" : "X";
    if (!frame || frame.batch.scene !== network.scene.serial) {
      network.drawLevels(network.points.map(() => 0));
      strip.clear();
      label(title, "low", "high");
      write(clock, "");
      write(share, "anti-phase");
      return;
    }
    const { limit, kinds, mean } = frame.batch;
    const levels = (kind) => network.points.map((_, i) => reel.level(i, kind));
    const chosen = model.get("chosen").filter((i) => network.points[i]);
    network.drawLevels(levels(0), kinds > 1 && levels(1));
    chosen.forEach((i, k) => network.highlight(i, network.theme.accents[k]));

    // Traces and words cost the browser more than the network does, and need no such haste.
    const due = (part, interval) => {
      if (model.get("playing") && performance.now() < drawnAt[part] + interval) return false;
      return (drawnAt[part] = performance.now());
    };
    if (due("traces", 60)) {
      strip.clear();
      drawTraces(strip, reel.frames.slice(0, reel.now + 1), chosen, network);
    }
    if (!due("words", 140)) return;
    const percent = (part) => `${Math.round(100 * part)}%`.padStart(4, "\u2007");
    label(title, concentration(-limit), concentration(limit));
    write(clock, `t = ${frame.t.toFixed(2)}`);
    write(
      share,
      mean === null ? "no links" : `anti-phase ${percent(frame.share)}, mean ${percent(mean)}`,
    );
    const slowed = model.get("playing") && reel.speed < 0.9 * model.get("speed");
    const reason = `the simulation cannot keep up. ${reel.frames.at(-1).batch.advice ?? ""}`;
    write(slow, slowed ? `Slowed to speed ${reel.speed.toPrecision(2)}: ${reason}` : "");
  }

  play.onclick = () => set("playing", !model.get("playing"));
  step.onclick = () => {
    set("playing", false);
    reel.played = false;
    model.send({ action: "step", t: reel.frame?.t });
  };
  network.canvas.onpointermove = (event) => {
    network.canvas.style.cursor = network.nodeAt(network.pointer(event)) < 0 ? "" : "pointer";
  };
  network.canvas.onclick = (event) => {
    const [i, chosen] = [network.nodeAt(network.pointer(event)), model.get("chosen")];
    if (i < 0) return;
    const toggled = chosen.includes(i) ? chosen.filter((j) => j !== i) : [...chosen, i];
    set("chosen", toggled.slice(-network.theme.accents.length));
  };
  model.on("change:scene", () => network.width && refit());
  model.on("change:chosen", draw);
  model.on("change:playing", draw);

  const view = { draw, visible: true };
  const watcher = new IntersectionObserver((entries) => {
    view.visible = entries.at(-1).isIntersecting;
    reel.wake();
  });
  watcher.observe(el);
  reel.views.add(view);
  model.send({ action: "hello" });
  return () => {
    reel.views.delete(view);
    [network, strip].forEach((surface) => surface.dispose());
    watcher.disconnect();
  };
}

export default () => {
  let reel;
  return {
    initialize: ({ model }) => void (reel = new Reel(model)),
    render: ({ model, el }) => renderPlayer(reel, model, el),
  };
};
