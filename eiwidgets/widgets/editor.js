// Turns gestures into edits. Python applies them, and sends the new scene back.

const ARROWS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] };

function renderEditor({ model, el }) {
  el.classList.add("ei-canvas");
  const network = new Network(el, model, refit);
  const { canvas } = network;
  const hint = element(el, "div", "ei-hint");
  hint.setAttribute("aria-live", "polite");
  canvas.className = "ei-paper";
  canvas.tabIndex = 0;
  canvas.setAttribute("role", "application");
  canvas.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes the keys for its cells

  // Items are numbered: the nodes first, then the links. -1 is none.
  let [selected, cursor, drag, hover, fitted, keyboard] = [-1, -1, null, null, null, false];
  const nodes = () => network.points.length;
  const linkOf = (item) => network.scene.links[item - nodes()];
  const world = ([x, y]) => [
    network.centre[0] + (x - network.width / 2) / network.scale,
    network.centre[1] - (y - network.height / 2) / network.scale,
  ];
  const inside = ([x, y]) => [clamp(x, 12, network.width - 12), clamp(y, 12, network.height - 12)];

  function refit() {
    fitted = null;
    update();
  }

  // The view holds still while one draws, and is fitted again only to a new network or layout.
  function update() {
    if (!network.width) return;
    const { fit, xy } = model.get("scene");
    const [margin, largest] = xy.length <= 8 ? [network.height / 8, 24] : [12, 16];
    if (fit !== fitted) network.fit(margin, largest);
    fitted = fit;
    network.place(16);
    if (network.detailed) network.radius = Math.max(network.radius, 10);
    selected = model.get("selected");
    cursor = Math.min(cursor, nodes() + network.scene.links.length - 1);
    draw();
  }

  function draw() {
    const { pen, points, scene, radius } = network;
    network.clear();
    network.segments.clear(); // a node may be on the move
    network.drawLinks(scene.links, network.ink, scene.links.length > 1500 ? 0.25 : 0.65);
    for (const link of scene.links.length < 60 ? scene.links : []) {
      const [x0, y0, x1, y1] = network.ends(link);
      const aside = 11 / (Math.hypot(x1 - x0, y1 - y0) || 1);
      const at = [(x0 + x1) / 2 - (y1 - y0) * aside, (y0 + y1) / 2 + (x1 - x0) * aside];
      if (link[2] !== 1) network.text(`${+link[2].toPrecision(3)}`, ...at);
    }
    if (hover && !drag && points[selected]) {
      pen.beginPath();
      network.traceArrow(...points[selected], ...hover);
      network.stroke(network.accent, 1.5, 0.7, [3, 5]);
    }
    points.forEach((at, i) => {
      network.disc(i);
      pen.fillStyle = network.paper;
      pen.fill();
      network.stroke(network.ink, radius > 6 ? 1.5 : 1, 0.8);
      if (radius >= 9) network.text(scene.labels[i], ...at, { width: 1.8 * radius });
    });
    mark(selected, false);
    if (keyboard) mark(cursor, true);
    write(hint, advice());
  }

  function mark(item, dotted) {
    if (network.points[item]) network.highlight(item, network.accent, dotted ? [2, 5] : []);
    if (!linkOf(item)) return;
    network.pen.beginPath();
    network.traceArrow(...network.ends(linkOf(item)));
    network.stroke(network.accent, 7, 0.45, dotted ? [4, 10] : []);
  }

  function advice() {
    const { labels } = network.scene;
    const [here, link] = [keyboard ? cursor : selected, linkOf(selected)];
    const name = (item) =>
      linkOf(item)
        ? `Link ${labels[linkOf(item)[0]]} – ${labels[linkOf(item)[1]]}`
        : `Node ${labels[item]}`;
    const subject = here < 0 ? "" : `${name(here)}. `;
    if (keyboard) {
      return `${subject}N adds, ← → go round, Enter selects and links, Shift + arrows move, Delete removes, D turns a link.`;
    }
    if (link) return `${subject}Set its weight or direction, or delete it.`;
    if (selected >= 0) return `${subject}Click another node to link the two, or delete it.`;
    return "Click to add a node. Click two nodes to link them. Drag to move. Keyboard: press an arrow.";
  }

  function itemAt(point) {
    const node = network.nodeAt(point);
    if (node >= 0) return node;
    let [found, nearest] = [-1, 9];
    network.scene.links.forEach((link, k) => {
      const [x0, y0, x1, y1] = network.ends(link);
      const [dx, dy, px, py] = [x1 - x0, y1 - y0, point[0] - x0, point[1] - y0];
      const along = clamp((px * dx + py * dy) / (dx * dx + dy * dy), 0, 1);
      const distance = Math.hypot(px - along * dx, py - along * dy);
      if (distance < nearest) [found, nearest] = [nodes() + k, distance];
    });
    return found;
  }

  const send = (action, ...values) => model.send({ action, values });

  function select(item) {
    selected = item;
    model.set("selected", item);
    model.save_changes();
  }

  function choose(item) {
    const joining = item !== selected && network.points[item] && network.points[selected];
    const first = selected;
    select(joining || item === selected ? -1 : item);
    if (joining) send("link", first, item);
  }

  function add(point) {
    select(-1);
    send("add", ...world(inside(point)));
  }

  /** The spot on a grid that is farthest from every node and from the edges. */
  function freeSpot() {
    const spots = Array.from({ length: 81 }, (_, k) => [
      (network.width * ((k % 9) + 1)) / 10,
      (network.height * (Math.floor(k / 9) + 1)) / 10,
    ]);
    const room = ([x, y]) =>
      Math.min(
        1.5 * Math.min(x, y, network.width - x, network.height - y),
        ...network.points.map((at) => Math.hypot(at[0] - x, at[1] - y)),
      );
    return spots.reduce((best, spot) => (room(spot) > room(best) ? spot : best));
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    const from = network.pointer(event);
    const item = itemAt(from);
    drag = { from, item, home: network.points[item], moved: false };
    keyboard = false;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    hover = network.pointer(event);
    if (drag) {
      drag.moved ||= Math.hypot(hover[0] - drag.from[0], hover[1] - drag.from[1]) > 5;
      if (drag.moved && drag.home) network.points[drag.item] = inside(hover);
    }
    canvas.style.cursor = itemAt(hover) < 0 ? "copy" : "pointer";
    if (drag || selected >= 0) draw();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (!drag) return;
    const [{ item, home, moved }, point] = [drag, network.pointer(event)];
    const target = network.nodeAt(point, item);
    drag = null;
    if (!moved) item < 0 ? add(point) : choose(item);
    else if (home && target >= 0 && network.radius >= 9) {
      network.points[item] = home; // dropping a node on another links them
      send("link", item, target);
    } else if (home) send("move", item, ...world(inside(point)));
    draw();
  });
  for (const type of ["pointerleave", "pointercancel"]) {
    canvas.addEventListener(type, () => {
      drag = hover = null;
      draw();
    });
  }
  // JupyterLab would move the focus to the cell.
  canvas.addEventListener("mousedown", (event) => event.stopPropagation());

  canvas.addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    const arrow = ARROWS[key];
    const items = nodes() + network.scene.links.length;
    const item = keyboard && cursor >= 0 ? cursor : selected;
    if (event.ctrlKey || event.metaKey) {
      if (key !== "z" && key !== "y") return;
      send(key === "y" || event.shiftKey ? "redo" : "undo");
    } else if (arrow && event.shiftKey && network.points[item]) {
      network.points[item] = inside(network.points[item].map((at, k) => at + 12 * arrow[k]));
      send("move", item, ...world(network.points[item]));
    } else if (arrow) {
      const step = arrow[0] + arrow[1];
      const from = cursor < 0 && step < 0 ? 0 : cursor;
      cursor = items ? (from + step + items) % items : -1;
      keyboard = true;
    } else if (key === "n") {
      [cursor, keyboard] = [-1, true];
      add(freeSpot());
    } else if ((key === "enter" || key === " ") && item >= 0) choose(item);
    else if (key === "delete" || key === "backspace") send("delete", item);
    else if (key === "d") send("turn", item);
    else if (key === "escape") select(-1);
    else return;
    event.preventDefault();
    event.stopPropagation();
    draw();
  });

  model.on("change:scene", update);
  model.on("change:selected", update);
  return () => network.dispose();
}

export default { render: renderEditor };
