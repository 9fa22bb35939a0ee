// The map and its legend.

const circle = (r, x = 0, y = 0) => `M${x - r},${y}a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
const segment = (a, b) => `M${a.x.toFixed(1)},${a.y.toFixed(1)}L${b.x.toFixed(1)},${b.y.toFixed(1)}`;

const SYMBOLS = {
  source: { d: "M-7,-7h14v14h-14z", class: "body marked" },
  accessPoint: { d: "M0,-9l9,16h-18z", class: "body marked" },
  head: { d: circle(7.5), class: "body marked" },
  special: { d: "M0,-9l9,9l-9,9l-9,-9z", class: "body marked" },
  gateway: { d: "M0,-8l8,8l-8,8l-8,-8z", class: "body marked" },
  plain: { d: circle(5.5), class: "body" },
  off: { d: "M-4,-4l8,8m0,-8l-8,8", class: "body off" },
};
const PLAIN_ROLES = ["node", "member", "undecided", "down"];
// The colours are Okabe and Ito's. The scheme's own families come first, and are drawn on top.
const FAMILIES = [
  { id: "items", name: "Carrying an item", stroke: "#009e73", "stroke-width": 3 },
  { id: "sources", name: "Control, from a source", stroke: "#d55e00", "stroke-width": 2 },
  { id: "nodes", name: "Control, from others", stroke: "#0072b2", "stroke-width": 2 },
  { id: "clusters", name: "Clustering", stroke: "#cc79a7", "stroke-width": 1.2 },
  { id: "routing", name: "Routing", stroke: "#222222", "stroke-width": 0.6 },
  { id: "background", name: "Background flows", stroke: "#e69f00", "stroke-width": 1.2 },
];
const CLUSTER_COLOURS = ["#3f74b5", "#ef8a1f", "#3f9b4b", "#d9444b", "#8e62c4", "#22aeb8", "#c9a400", "#e377c2", "#8c5a3c", "#26357f", "#8fbf2f", "#8f1f57"];
const NO_CLUSTER = "#8794a8";
const MOST_LINKS = 20000; // more would only paint the map grey

// Gives each term of a head the colour of the head that it follows, or else the one that is in use furthest away.
function colourHeads() {
  const changes = Array.from({ length: lastFrame + 1 }, () => []);
  for (const node of nodes) node.looks.forEach((look, i) => changes[look.frame].push({ node, look, before: node.looks[i - 1] }));
  const heads = new Map();
  const lastColour = new Map();
  changes.forEach((changed, frame) => {
    for (const { node } of changed) heads.delete(node);
    for (const { node, look, before } of changed.filter(({ look }) => look.role === "head")) {
      const nearest = CLUSTER_COLOURS.map(() => Infinity);
      for (const [other, colour] of heads) {
        nearest[colour] = Math.min(nearest[colour], Math.hypot(other.x[frame] - node.x[frame], other.y[frame] - node.y[frame]));
      }
      const inherited = lastColour.get(before?.head);
      const colour = nearest[inherited] > 2 * run.range ? inherited : nearest.indexOf(Math.max(...nearest));
      heads.set(node, colour);
      lastColour.set(node.id, colour);
      look.colour = CLUSTER_COLOURS[colour];
    }
  });
}

function symbolOf({ id, role, off, backbone, asleep }, colour = NO_CLUSTER) {
  const awake = awakeSymbolOf({ id, role, off, backbone }, colour);
  return asleep ? { ...awake, class: `${awake.class} asleep` } : awake;
}

function awakeSymbolOf({ id, role, off, backbone }, colour) {
  if (off) return { ...SYMBOLS.off, fill: "none" };
  if (id < run.sources) return { ...SYMBOLS.source, fill: "#1b2230" };
  if (nodes[id].accessPoint) return { ...SYMBOLS.accessPoint, fill: role === "head" ? colour : "#1b2230" };
  if (role === "head") return { ...SYMBOLS.head, fill: colour };
  if (backbone) return { ...SYMBOLS.gateway, fill: colour };
  return PLAIN_ROLES.includes(role) ? { ...SYMBOLS.plain, fill: colour } : { ...SYMBOLS.special, fill: "#e69f00" };
}

class NetworkMap {
  constructor(choose) {
    colourHeads();
    this.hasBackbone = nodes.some((node) => node.looks.some((look) => look.backbone));
    this.fullest = nodes.reduce((most, node) => Math.max(most, node.capacity ?? 0), 0);
    this.bounds = { left: 0, bottom: 0, right: run.area[0], top: run.area[1] };
    for (const node of nodes) node.x.forEach((x, frame) => this.include(x, node.y[frame]));
    this.sprites = nodes.map((node) => this.sprite(node));
    refill(byId("nodes"), this.sprites.map((sprite) => sprite.group));
    byId("map").addEventListener("click", (event) => choose(this.nearest(event)));
    this.listRoles();
    this.listKinds();
  }

  include(x, y) {
    const b = this.bounds;
    [b.left, b.right, b.bottom, b.top] = [Math.min(b.left, x), Math.max(b.right, x), Math.min(b.bottom, y), Math.max(b.top, y)];
  }

  sprite(node) {
    const [body, charge] = [svg("path"), svg("path")];
    const group = svg("g", { class: "node", id: `node-${node.id}` },
      svg("circle", { class: "target", r: 12 }), body, svg("text", { x: 11, y: -7 }, run.names?.[node.id] ? `${node.id} (${run.names[node.id]})` : node.id));
    if (node.capacity !== null) group.append(svg("path", { class: "battery", d: "M-7,11h14" }), charge);
    return { group, body, charge };
  }

  // Returns the node that a click means, which on a phone may be some way off.
  nearest({ clientX, clientY }) {
    const { left, top } = byId("map").getBoundingClientRect();
    let [found, least] = [NOBODY, 24];
    this.places.forEach(({ x, y }, id) => {
      const distance = Math.hypot(left + x - clientX, top + y - clientY);
      if (distance < least) [found, least] = [id, distance];
    });
    return found;
  }

  listRoles() {
    const examples = new Map();
    for (const { id, looks } of nodes) {
      const nameOf = ({ off, asleep, role }) => off ? "off the air" : nodes[id].accessPoint ? "access point" : asleep ? "mostly asleep" : role;
      for (const look of looks) examples.set(nameOf(look), symbolOf({ ...look, id }, look.head === NOBODY ? NO_CLUSTER : CLUSTER_COLOURS[0]));
    }
    if (this.hasBackbone) examples.set("link of the backbone", { d: "M-9,0h18", class: "backbone" });
    if (walls.length) examples.set("cut off", { d: circle(8), class: "cut-off", fill: "none" });
    refill(byId("roles"), [...examples].map(([name, symbol]) =>
      html("li", {}, svg("svg", { viewBox: "-10 -10 20 20" }, svg("path", symbol)), name)));
  }

  listKinds() {
    this.kinds = run.kinds.map((kind) => ({ ...kind }));
    for (const family of FAMILIES) {
      const kinds = this.kinds.filter((kind) => kind.family === family.id).sort((a, b) => b.count - a.count);
      if (kinds.length) this.listFamily(family, kinds);
    }
  }

  // A family has a switch for all its kinds, and unfolds to a switch for each.
  listFamily({ id, name, ...pen }, kinds) {
    const all = html("input", { type: "checkbox", checked: "", "aria-label": name });
    const list = html("ul", { hidden: "" });
    for (const kind of kinds) {
      kind.arrows = svg("path", pen);
      kind.rings = svg("path", { ...pen, class: "rings" });
      kind.box = html("input", { type: "checkbox", checked: "" });
      byId("messages").prepend(kind.rings, kind.arrows);
      list.append(html("li", {}, html("label", {}, kind.box, kind.name, html("small", {}, kind.count))));
    }
    all.addEventListener("change", () => kinds.forEach((kind) => (kind.box.checked = all.checked)));
    list.addEventListener("change", () => {
      all.checked = kinds.every((kind) => kind.box.checked);
      all.indeterminate = !all.checked && kinds.some((kind) => kind.box.checked);
    });
    const swatch = svg("svg", { viewBox: "0 -4 18 8" }, svg("path", { ...pen, d: "M0,0h18" }));
    const count = kinds.reduce((sum, kind) => sum + kind.count, 0);
    const unfold = html("button", { "aria-expanded": false }, swatch, name, html("small", {}, count));
    unfold.addEventListener("click", () => {
      list.hidden = !list.hidden;
      set(unfold, { "aria-expanded": !list.hidden });
    });
    byId("kinds").append(html("div", { id: `family-${id}` }, all, unfold, list));
  }

  // Fits the area into the element, with y upwards.
  fit() {
    const { width, height } = byId("map").getBoundingClientRect();
    const { left, right, bottom, top } = this.bounds;
    const margin = 18;
    this.scale = Math.max(1e-9, Math.min((width - 2 * margin) / (right - left), (height - 2 * margin) / (top - bottom)));
    this.project = ({ x, y }) => ({
      x: width / 2 + (x - (left + right) / 2) * this.scale,
      y: height / 2 - (y - (bottom + top) / 2) * this.scale,
    });
    const [corner, opposite] = [this.project({ x: left, y: top }), this.project({ x: right, y: bottom })];
    set(byId("ground"), { ...corner, width: opposite.x - corner.x, height: opposite.y - corner.y });
    const reach = run.range * this.scale;
    set(byId("ruler"), { d: `M${corner.x},${opposite.y + 6}v5h${reach}v-5` });
    set(byId("ruler-text"), { x: corner.x + reach + 6, y: opposite.y + 13 }).textContent = `radio range, ${Math.round(run.range)} m`;
    // Symbols shrink when the nodes have less than 55 pixels each way.
    this.size = Math.max(0.25, Math.min(1, Math.sqrt((width * height) / nodes.length) / 55));
  }

  // trail is how long a transmission stays in sight.
  draw(time, trail, states, chosen) {
    this.fit();
    this.places = states.map(this.project);
    byId("map").classList.toggle("batteries", byId("show-batteries").checked);
    byId("map").classList.toggle("ids", byId("show-ids").checked);
    set(byId("reach"), chosen === NOBODY || nodes[chosen].wired ? { r: 0 } : { cx: this.places[chosen].x, cy: this.places[chosen].y, r: run.range * this.scale });
    this.drawLinks(time, states);
    this.drawBackbone(time, states);
    this.drawWires();
    this.drawClusters(states);
    this.drawMessages(time, trail);
    for (const state of states) this.drawNode(state, states[state.cluster]?.colour, state.id === chosen);
  }

  drawLinks(time, states) {
    const links = byId("show-links").checked ? linksAt(time, states) : [];
    if (links.length > MOST_LINKS) byId("show-links").checked = false;
    set(byId("links"), { d: links.length > MOST_LINKS ? "" : links.map(([a, b]) => segment(this.places[a], this.places[b])).join("") });
  }

  drawBackbone(time, states) {
    const links = linksAt(time, states.filter((state) => state.backbone));
    set(byId("backbone"), { d: links.map(([a, b]) => segment(this.places[a], this.places[b])).join("") });
  }

  // Every access point has one wire, which all sources share.
  drawWires() {
    const [first, last] = [wired[0], wired.at(-1)].map((node) => this.places[node?.id]);
    if (!first) return;
    const hub = { x: (first.x + last.x) / 2, y: first.y };
    set(byId("wires"), { d: segment(first, last) + accessPoints.map(({ id }) => segment(hub, this.places[id])).join("") });
  }

  drawClusters(states) {
    const spokes = new Map();
    for (const { id, cluster, off } of states) {
      if (cluster !== NOBODY && !off) spokes.set(cluster, (spokes.get(cluster) ?? "") + segment(this.places[id], this.places[cluster]));
    }
    refill(byId("spokes"), [...spokes].map(([head, d]) => svg("path", { d, stroke: states[head].colour ?? NO_CLUSTER })));
  }

  // A broadcast is a ring that widens, and any other hop an arrow that flies to its receiver.
  drawMessages(time, trail) {
    const shapes = this.kinds.map(() => ({ arrows: "", rings: "" }));
    for (const { at, kind, sender, receiver } of hopsBetween(time - trail, time)) {
      const [from, to, age] = [this.places[sender], this.places[receiver], (time - at) / trail];
      if (!this.kinds[kind].box.checked) continue;
      if (to) shapes[kind].arrows += arrow(from, to, age);
      else shapes[kind].rings += circle((9 + 9 * age) * this.size, from.x, from.y);
    }
    this.kinds.forEach((kind, i) => {
      set(kind.arrows, { d: shapes[i].arrows });
      set(kind.rings, { d: shapes[i].rings });
    });
  }

  drawNode(state, colour, chosen) {
    const { group, body, charge } = this.sprites[state.id];
    const { x, y } = this.places[state.id];
    set(group, { transform: `translate(${x.toFixed(1)},${y.toFixed(1)}) scale(${this.size})` });
    group.classList.toggle("chosen", chosen);
    group.classList.toggle("cut-off", Boolean(state.cutOff));
    set(body, symbolOf(state, colour));
    if (state.capacity !== null) {
      const level = Math.max(0, state.capacity - state.spent) / (this.fullest || 1);
      set(charge, { d: `M-7,11h${(14 * level).toFixed(1)}`, class: level < 0.2 ? "charge low" : "charge" });
    }
  }
}

function arrow(from, to, age) {
  const along = (share) => ({ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
  const [tail, tip] = [along(0.5 * age), along(0.4 + 0.5 * age)];
  const heading = Math.atan2(to.y - from.y, to.x - from.x);
  const barb = (turn) => segment(tip, { x: tip.x - 6 * Math.cos(heading + turn), y: tip.y - 6 * Math.sin(heading + turn) });
  return segment(tail, tip) + barb(0.45) + barb(-0.45);
}
