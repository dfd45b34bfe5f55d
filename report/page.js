// Draws the data of excerpt.go. The user's text enters the page only as text nodes.
"use strict";

/**
 * @typedef {{i: number, s: number, h?: number, t?: string[], d?: number[], m?: number[][], l?: number[]}} Community
 * @typedef {{n: string, k?: string, y?: number, g: number, c: number[]}} GraphNode
 * @typedef {{x: number, y: number, r: number, lines: string[], slices: number[][], tip: string, chosen: boolean, open: () => void}} Disc
 */

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
/** @type {Community[]} */
const communities = data.communities;
/** @type {GraphNode[]} */
const nodes = data.nodes;
const drawing = byId("drawing");

// Words and elements

const count = (n, one, many = one + "s") => `${n.toLocaleString("en")} ${n === 1 ? one : many}`;
const percent = (thousandths) => (thousandths < 10 ? "<1%" : `${Math.round(thousandths / 10)}%`);
const title = (c) => communities[c].t?.join(", ") ?? `Community ${communities[c].i}`;
const pairs = (list) => Array.from({ length: list.length / 2 }, (_, i) => list.slice(2 * i, 2 * i + 2));
const palette = ["#4e8fd9", "#f29b3c", "#55b36f", "#e2645f", "#a27fd0", "#45b9c4", "#d8bf3e", "#e88bb8", "#a67c5b", "#8fb23c"];
const colour = (c) => palette[c] ?? `hsl(${(c * 137.508) % 360} 55% ${52 + 8 * (c % 3)}%)`;

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS(drawing.namespaceURI, tag), attributes, children);
const quiet = (text, tag = "p") => html(tag, { class: "quiet" }, text);

/** Returns the shapes of a pie, from pairs of a community and its share. */
function pie(slices, r) {
  if (slices.length === 1) return [svg("circle", { r, fill: colour(slices[0][0]) })];
  const total = slices.reduce((sum, [, share]) => sum + share, 0);
  const rim = (turn) => `${r * Math.sin(2 * Math.PI * turn)} ${-r * Math.cos(2 * Math.PI * turn)}`;
  let turn = 0;
  return slices.map(([c, share]) => {
    const from = rim(turn);
    turn += share / total;
    return svg("path", { d: `M0 0L${from}A${r} ${r} 0 ${+(2 * share > total)} 1 ${rim(turn)}Z`, fill: colour(c) });
  });
}

function link(slices, text, open) {
  const mark = svg("svg", { class: "mark", viewBox: "-7 -7 14 14", "aria-hidden": true }, ...pie(slices, 7));
  const element = html(open ? "button" : "span", { class: "link" }, mark, html("bdi", {}, text));
  element.onclick = open;
  return element;
}
const nodeLink = (u, from) => link(pairs(nodes[u].c), nodes[u].n, () => go(from ?? home(u), u));
const communityLink = (c) => link([[c, 1]], title(c), c < data.mapped ? () => go(c) : null);
const list = (rows) => html("ul", {}, ...rows.map(([left, right]) => html("li", {}, left, quiet(right, "span"))));

/** Returns the strongest community in which a node is drawn, or else that is on the map. */
function home(u) {
  const mapped = pairs(nodes[u].c).map(([c]) => c).filter((c) => c < data.mapped);
  return mapped.find((c) => communities[c].m.some(([v]) => v === u)) ?? mapped[0];
}

// The drawing, which zooms and pans

/** @type {Disc[]} */
let discs = [];
let world, labels, drawnFor;
const view = { x: 0, y: 0, scale: 1 };

function draw(what, newDiscs, links) {
  discs = newDiscs;
  const lines = links.map(([a, b, width]) =>
    svg("line", { x1: discs[a].x, y1: discs[a].y, x2: discs[b].x, y2: discs[b].y, "stroke-width": width }));
  drawing.classList.toggle("dense", lines.length > 400);
  const shapes = discs.map((d, at) => {
    const g = svg("g", { class: d.chosen ? "disc chosen" : "disc", transform: `translate(${d.x} ${d.y})` },
      svg("title", {}, d.tip), ...pie(d.slices, d.r), svg("circle", { r: d.r }));
    g.onclick = () => dragged || d.open();
    const light = (on) => links.forEach(([a, b], i) => (a === at || b === at) && lines[i].classList.toggle("lit", on));
    g.onpointerenter = () => light(true);
    g.onpointerleave = () => light(d.chosen);
    if (d.chosen) light(true);
    return g;
  });
  drawing.replaceChildren((world = svg("g", {}, ...lines, ...shapes)), (labels = svg("g", {})));
  if (what === drawnFor) place();
  else fit();
  drawnFor = what;
}

function fit() {
  const { width, height } = drawing.getBoundingClientRect();
  const box = discs.length ? world.getBBox() : { x: 0, y: 0, width: 1, height: 1 };
  view.scale = Math.max(Math.min((width - 110) / box.width, (height - 80) / box.height, 2), 0.01);
  view.x = width / 2 - view.scale * (box.x + box.width / 2);
  view.y = height / 2 - view.scale * (box.y + box.height / 2);
  place();
}

/** Applies the view, and labels as many of the discs in sight as have room, in their order. */
function place() {
  world.setAttribute("transform", `translate(${view.x} ${view.y}) scale(${view.scale})`);
  const { width, height } = drawing.getBoundingClientRect();
  const taken = [];
  labels.replaceChildren();
  for (const d of [...discs.filter((d) => d.chosen), ...discs.filter((d) => !d.chosen)]) {
    const r = d.r * view.scale;
    const inside = r > 30;
    const lines = d.lines.slice(0, inside ? 3 : 1).map((line) => (line.length > 24 ? [...line].slice(0, 23).join("") + "…" : line));
    const x = view.x + d.x * view.scale;
    const y = view.y + d.y * view.scale + (inside ? 0 : r + 8);
    const box = { x, y, w: 3.6 * Math.max(...lines.map((line) => line.length)) + 4, h: 8 * lines.length };
    const crowded = taken.some((o) => Math.abs(o.x - x) < o.w + box.w && Math.abs(o.y - y) < o.h + box.h);
    if (x < 0 || y < 0 || x > width || y > height || crowded || (r < (discs.length > 300 ? 16 : 6) && taken.length >= 15)) continue;
    taken.push(box);
    labels.append(...lines.map((line, i) => svg("text", { x, y: y + 4 + 15 * (i - (lines.length - 1) / 2) }, line)));
  }
}

function zoom(factor, x = drawing.clientWidth / 2, y = drawing.clientHeight / 2) {
  factor = Math.min(Math.max(view.scale * factor, 0.01), 20) / view.scale;
  Object.assign(view, { x: x - factor * (x - view.x), y: y - factor * (y - view.y), scale: view.scale * factor });
  place();
}

let grip = null;
let dragged = false;
drawing.onpointerdown = (e) => {
  grip = { x: e.clientX - view.x, y: e.clientY - view.y };
  dragged = false;
};
onpointerup = onpointercancel = () => (grip = null);
onpointermove = (e) => {
  if (!grip || (!dragged && Math.hypot(e.clientX - grip.x - view.x, e.clientY - grip.y - view.y) < 4)) return;
  dragged = true;
  Object.assign(view, { x: e.clientX - grip.x, y: e.clientY - grip.y });
  place();
};
drawing.addEventListener("wheel", (e) => {
  e.preventDefault();
  const box = drawing.getBoundingClientRect();
  zoom(Math.exp(-e.deltaY * (e.deltaMode ? 0.05 : 0.002)), e.clientX - box.left, e.clientY - box.top);
}, { passive: false });
byId("in").onclick = () => zoom(1.5);
byId("out").onclick = () => zoom(1 / 1.5);
byId("fit").onclick = onresize = fit;

// Cypher

/** A text in JSON is also one in Cypher. */
const literal = (u) => (nodes[u].y ? nodes[u].k ?? nodes[u].n : JSON.stringify(nodes[u].k ?? nodes[u].n));
const hasKey = (u) => nodes[u].y !== 2;

function cypherFor(c, u) {
  const { Overview, Community, Node } = data.queries;
  if (u !== undefined) return hasKey(u) ? Node.join(literal(u)) : "// This node's key is too long for the page.";
  if (c === undefined) return Overview;
  if (data.stored) return Community.join(String(communities[c].i));
  return Community.join(`[${communities[c].m.map(([v]) => v).filter(hasKey).map(literal).join(", ")}]`);
}

byId("copy").onclick = () => {
  getSelection().selectAllChildren(byId("cypher"));
  navigator.clipboard?.writeText(byId("cypher").textContent).catch(() => {}); // it stays selected for a copy by hand
};

// The views

function showMap() {
  const mapped = communities.slice(0, data.mapped);
  const most = Math.max(1, ...data.overlaps.map(([, , shared]) => shared));
  draw("map", mapped.map((c, at) => ({
    x: c.d[0], y: c.d[1], r: c.d[2], lines: c.t, slices: [[at, 1]], chosen: false,
    tip: `${title(at)}: ${count(c.s, "member")}`, open: () => go(at),
  })), data.overlaps.map(([a, b, shared]) => [a, b, 1 + ((data.mapped > 50 ? 3 : 7) * shared) / most]));
  const part = data.mapped < data.communityCount ? `The largest ${data.mapped} of ${count(data.communityCount, "community", "communities")}. ` : "";
  byId("legend").textContent = data.mapped
    ? `${part}A circle's area is its members, and lines are its largest overlaps. Click one to open it; scroll to zoom.`
    : "There are no communities to draw.";
  return [html("h2", {}, "Communities"), list(mapped.map((c, at) => [communityLink(at), count(c.s, "member")]))];
}

function showCommunity(at, chosen) {
  const c = communities[at];
  const share = (u) => percent(pairs(nodes[u].c).find(([other]) => other === at)[1]);
  draw(at, c.m.map(([u, x, y]) => ({
    x, y, r: nodes[u].c.length > 2 ? 14 : 9, lines: [nodes[u].n], slices: pairs(nodes[u].c), chosen: u === chosen,
    tip: `${nodes[u].n}: ${share(u)} in this community`, open: () => go(at, u),
  })), pairs(c.l ?? []).map(([a, b]) => [a, b, 1]));
  const part = c.m.length < c.s ? `${c.m.length} of ${count(c.s, "member")}: the most central, and shared ones. ` : "";
  byId("legend").textContent = `${part}A pie is a node that is shared, cut by its coefficients. Lines are relationships to more central members.`;
  const overlaps = data.overlaps.filter(([a, b]) => a === at || b === at).sort((p, q) => q[2] - p[2]).slice(0, 8);
  return [
    html("h2", {}, title(at)),
    quiet(`Community ${c.i} has ${count(c.s, "member")}, and shares ${(c.h ?? 0).toLocaleString("en")} of them.`),
    list(overlaps.map(([a, b, shared]) => [communityLink(a + b - at), `${shared} shared`])),
    html("h2", {}, "Members, most central first"),
    list(c.m.map(([u]) => [nodeLink(u, at), share(u)])),
  ];
}

function aboutNode(u) {
  const node = nodes[u];
  const memberships = pairs(node.c);
  return [
    html("h2", {}, node.n),
    quiet(`${node.k ? `Its key is ${node.k}. ` : ""}It has ${count(node.g, "neighbour")}, and is in ${count(memberships.length, "community", "communities")}.`),
    list(memberships.map(([c, share]) => [communityLink(c), `${percent(share)} · ${count(communities[c].s, "member")}`])),
  ];
}

/** The address holds the view, so the browser's Back button works and a view can be linked to. */
function go(c, u) {
  location.hash = `c${c ?? ""}${u === undefined ? "" : `n${u}`}`;
  byId("search").value = "";
  byId("explorer").scrollIntoView({ block: "nearest" });
  show();
}

function show() {
  const [, c, u] = (/^#c(\d+)?(?:n(\d+))?$/.exec(location.hash) ?? []).map((text) => text && Number(text));
  const community = c < data.mapped ? c : undefined;
  const node = u < nodes.length ? u : undefined;
  const about = community === undefined ? showMap() : showCommunity(community, node);
  byId("panel").replaceChildren(...(node === undefined ? [] : aboutNode(node)), ...about);
  byId("panel").scrollTop = 0;
  byId("back").hidden = community === undefined;
  byId("cypher").textContent = cypherFor(community, node);
}
byId("back").onclick = () => go();
onhashchange = show;

// Search

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
let searchable;
byId("search").oninput = (e) => {
  const wanted = plain(e.target.value.trim());
  if (!wanted) return show();
  searchable ??= nodes.map((node) => plain(`\n${node.n}\n${node.k ?? ""}\n`));
  const closeness = (u) => searchable[u].includes(`\n${wanted}\n`) + searchable[u].includes(`\n${wanted}`);
  const found = [[], [], []];
  searchable.forEach((text, u) => text.includes(wanted) && found[2 - closeness(u)].push(u));
  const all = found.flat();
  const part = nodes.length < data.memberCount
    ? `This page holds ${nodes.length.toLocaleString("en")} of the ${count(data.memberCount, "node")} that have a community: those drawn, and those with most relationships.`
    : "Nodes that have no community are not on this page.";
  byId("panel").replaceChildren(
    html("h2", {}, all.length > 50 ? `The first 50 of ${count(all.length, "match", "matches")}` : count(all.length, "match", "matches")),
    list(all.slice(0, 50).map((u) => [nodeLink(u), count(nodes[u].c.length / 2, "community", "communities")])),
    all.length && nodes.length === data.memberCount ? "" : quiet(part));
};
byId("search").onkeydown = (e) => {
  if (e.key === "Enter" && e.target.value.trim()) byId("panel").querySelector("button")?.click();
};

// Bridging nodes

byId("about-bridges").textContent = !data.bridgeCount ? "No node is in more than one community." :
  (data.bridges.length < data.bridgeCount ? `The top ${data.bridges.length} of ${count(data.bridgeCount, "node")} in several communities. ` : "") +
  "Reach is a node's number of neighbours, times its share outside its strongest community.";
byId("bridges").hidden = !data.bridgeCount;
byId("bridges").tBodies[0].append(...data.bridges.map((u, rank) => {
  const memberships = pairs(nodes[u].c);
  const shown = memberships.slice(0, 4).map(([c, share]) => html("div", {}, communityLink(c), " ", quiet(percent(share), "span")));
  const more = memberships.length > 4 ? quiet(`and ${memberships.length - 4} more`, "div") : "";
  const cells = [[String(rank + 1)], [nodeLink(u)], [(nodes[u].g * (1 - memberships[0][1] / 1000)).toFixed(1)], [...shown, more]];
  return html("tr", {}, ...cells.map((cell) => html("td", {}, ...cell)));
}));

show();
