// The panel beside the map: a node's tables, and the explanation of a stale answer.

function describe({ role, cluster, id, off, asleep, cutOff, capacity, spent }) {
  const parts = [role];
  if (cluster !== NOBODY && cluster !== id) parts.push(`in the cluster of node ${cluster}`);
  if (nodes[id].group) parts.push(`of the group ${nodes[id].group}`);
  if (nodes[id].accessPoint && nodes[id].group) parts.push("wired to the sources");
  if (nodes[id].wired) parts.push("behind the access points");
  if (off) parts.push(off);
  if (asleep) parts.push("mostly asleep");
  if (cutOff) parts.push(cutOff);
  const battery = capacity === null
    ? `Mains power, ${spent.toPrecision(3)} J used.`
    : `Battery ${Math.max(0, capacity - spent).toFixed(2)} J of ${capacity.toFixed(2)} J.`;
  return html("p", {}, "Role: ", html("b", {}, parts.join(", ")), html("br"), battery);
}

function expiry({ until }, time) {
  if (until < 0) return "never";
  return until <= time ? "expired" : `in ${seconds(until - time)}`;
}

function cacheTable(rows, time) {
  return table(["Item", "Version", "Expires"], rows.map((row) => {
    const expires = expiry(row, time);
    return {
      cells: [row.item, row.outdated ? `${row.value} (outdated)` : row.value, expires],
      style: expires === "expired" ? "lapsed" : row.outdated ? "outdated" : "",
    };
  }));
}

// Lists the nodes of an item in one row, since a head knows many.
function holdersTable(rows, time) {
  const byItem = new Map();
  for (const row of rows) byItem.set(row.item, [...(byItem.get(row.item) ?? []), row]);
  const latest = (group) => group.reduce((a, b) => (a.until < 0 || (b.until >= 0 && a.until > b.until) ? a : b));
  return table(["Item", "Nodes", "Last expires"], [...byItem].map(([item, group]) => ({
    cells: [item < 0 ? "any" : item, group.map((row) => row.value).join(", "), expiry(latest(group), time)],
  })));
}

function showNode(time, state) {
  if (!state) {
    refill(byId("node"), [html("p", { class: "hint" }, "Click a node to see its role, cache and tables at this moment.")]);
    return;
  }
  const { captured, tables } = tablesAt(time, state.id);
  const parts = [describe(state)];
  if (run.names?.[state.id]) parts.unshift(html("p", {}, "In the movement file: ", html("b", {}, run.names[state.id])));
  if (time - captured > 100) parts.push(html("p", { class: "hint" }, `Tables as of ${seconds(captured)}.`));
  for (const { name, isCache, rows } of tables) {
    parts.push(html("h3", {}, name, " ", html("small", {}, rows.length || "empty")));
    if (rows.length) parts.push((isCache ? cacheTable : holdersTable)(rows, captured));
  }
  refill(byId("node"), parts);
}

// mark is a stale answer, or null to close the explanation.
function showStory(mark) {
  byId("story").hidden = !mark;
  if (!mark) return;
  const close = html("button", {}, "Close");
  close.addEventListener("click", () => showStory(null));
  const { summary, steps } = mark.story ?? { summary: [`${mark.text}. Its history is no longer on record; hopcache explain tells it.`] };
  const rows = (steps ?? []).map((step) => ({
    cells: [step.t.toFixed(3), step.to === NOBODY ? step.node : `${step.node} → ${step.to}`, step.remark ? `${step.text} [${step.remark}]` : step.text],
    style: step.lost ? "lost" : "",
  }));
  refill(byId("story"), [
    html("h3", {}, "A stale answer", close), ...summary.map((sentence) => html("p", {}, sentence)), table(["Time (s)", "Node", "What"], rows),
  ]);
  byId("inspector").scrollTop = 0;
  byId("story").firstChild.scrollIntoView({ block: "nearest" });
}
