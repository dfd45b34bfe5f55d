// The script of a report. It draws the data that data.go defines, which Go has laid out already.
//
// The address holds the view: the map, a community, or a node or via node within one. A click changes the address,
// and showView draws the page from that. The user's text enters the page only as text nodes, never as markup.
"use strict";

// ---- Data ----

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

/** The values of keyKind in data.go. */
const TEXT_KEY = 0;
const OMITTED_KEY = 2;

/** Turns [a, b, c, d] into [[a, b], [c, d]]. */
const pairs = (flat) => Array.from({ length: flat.length / 2 }, (_, i) => flat.slice(2 * i, 2 * i + 2));

// The JSON has one-letter keys to keep the page small, and here they get their names. Throughout this script, c is an
// index in communities, u is one in nodes, and v is one in viaNodes. A label is an index in data.labels, and 0 is none.
// A share is a coefficient in thousandths.

const communities = data.communities.map((json) => ({
  id: json.i,
  size: json.s,
  sharedCount: json.h ?? 0,
  titleNames: json.t,
  namesake: json.n,
  userTitle: json.u,
  unranked: json.r ?? false,
  labelCounts: json.b ?? [],
  neighbours: (json.e ?? []).map(([other, connections, shared]) => ({ other, connections, shared })),
  disc: json.d,
  members: (json.m ?? []).map(([u, x, y]) => ({ u, x, y })),
  via: (json.v ?? []).map(([v, x, y, joined]) => ({ v, x, y, joined })),
  links: pairs(json.l ?? []),
}));

const nodes = data.nodes.map((json) => ({
  name: json.n,
  key: json.k, // undefined if it is the name
  keyKind: json.y ?? TEXT_KEY,
  keyLabel: data.keyLabels?.[json.q ?? 0], // undefined unless keys go by label
  label: json.b ?? 0,
  degree: json.g,
  viaDegree: json.v ?? 0,
  memberships: pairs(json.c).map(([c, share]) => ({ c, share })), // strongest first
}));

const viaNodes = data.via.map((json) => ({ name: json.n, label: json.b ?? 0, degree: json.g, roles: [] }));
communities.forEach(({ via }, c) => via.forEach(({ v, joined }) => viaNodes[v].roles.push({ c, joined })));
for (const { roles } of viaNodes) roles.sort((p, q) => q.joined - p.joined);

const hasVia = data.viaNoun !== undefined;
const hasDegrees = data.hasEdges || hasVia;

const canOpen = (c) => c < data.openable;

/** Returns the strongest community in which a node is drawn, or else its strongest that can be opened, if any. */
function homeCommunity(u) {
  const openable = nodes[u].memberships.map(({ c }) => c).filter(canOpen);
  return openable.find((c) => communities[c].members.some((member) => member.u === u)) ?? openable[0];
}

// ---- Text and colours ----

const withCommas = (n) => n.toLocaleString("en");
const counted = (n, singular, plural = singular + "s") => `${withCommas(n)} ${n === 1 ? singular : plural}`;
const countedCommunities = (n) => counted(n, "community", "communities");
const percent = (share) => (share < 10 ? "<1%" : `${Math.round(share / 10)}%`);
const withLabel = ({ name, label }) => (label ? `${name} (${data.labels[label]})` : name);
const joinedOf = (joined, c) => `${withCommas(joined)} of ${counted(communities[c].size, "member")}`;

/** What an edge among members is, and what connects two communities. */
const EDGE_NOUN = data.similarPairs ? "similar pair" : "relationship";
const CONNECTION_NOUN = data.connectsByVia ? data.viaNoun : EDGE_NOUN;

function communityTitle(c) {
  const { id, userTitle, namesake, titleNames } = communities[c];
  if (userTitle) return userTitle;
  if (!titleNames) return `Community ${id}`;
  return (namesake ? `${namesake}: ` : "") + titleNames.join(", ");
}

const PALETTE = [
  "#4e8fd9", "#f29b3c", "#55b36f", "#e2645f", "#a27fd0", "#45b9c4", "#d8bf3e", "#e88bb8", "#a67c5b", "#8fb23c",
];
/** Not the golden angle, which the layout's spiral uses: the colours would then form a wheel that means nothing. */
const HUE_STEP_DEGREES = 360 * (Math.SQRT2 - 1);

/** The largest communities have the palette. The others take hues that keep consecutive ones far apart. */
function colour(c) {
  if (c < PALETTE.length) return PALETTE[c];
  const hue = (c * HUE_STEP_DEGREES) % 360;
  const lightness = 52 + 8 * (c % 3);
  return `hsl(${hue} 55% ${lightness}%)`;
}

// ---- Elements ----

const drawing = byId("drawing");

/** Gives an element its attributes and children. A child that is a string becomes a text node. */
function populate(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function html(tag, attributes, ...children) {
  return populate(document.createElement(tag), attributes, children);
}

function svg(tag, attributes, ...children) {
  return populate(document.createElementNS(drawing.namespaceURI, tag), attributes, children);
}

const heading = (text) => html("h2", {}, text);
const quietText = (text, tag = "p") => html(tag, { class: "quiet" }, text);

/** Returns a list from rows of an element on the left and a remark on the right. */
function remarkList(rows) {
  return html("ul", {}, ...rows.map(([element, remark]) => html("li", {}, element, quietText(remark, "span"))));
}

// ---- Shapes. Colour stands for the community, so a node's label is told by its shape. ----

/** Returns a regular polygon with the area of the unit circle. Its first corner is at a turn clockwise from the top. */
function regularPolygon(sides, firstCorner) {
  const angle = (2 * Math.PI) / sides;
  return { sides, firstCorner, cornerDistance: Math.sqrt(angle / Math.sin(angle)) };
}

const CIRCLE = null;
const DIAMOND = regularPolygon(4, 0);
/** The shapes of labels 1, 2 and 3, which are the commonest. */
const LABEL_SHAPES = [CIRCLE, regularPolygon(4, 1 / 8), regularPolygon(3, 0)];
const OTHER_LABELS_SHAPE = regularPolygon(5, 0);

function shapeOf(label) {
  if (!data.mixedLabels) return CIRCLE;
  return label >= 1 && label <= LABEL_SHAPES.length ? LABEL_SHAPES[label - 1] : OTHER_LABELS_SHAPE;
}

/** Returns the point on the rim of a shape at a turn clockwise from the top, as path data. */
function rimPoint(shape, radius, turn) {
  let distance = radius;
  if (shape !== CIRCLE) {
    const halfAngle = Math.PI / shape.sides;
    const alongSide = ((turn - shape.firstCorner + 1) * shape.sides) % 1;
    distance *= (shape.cornerDistance * Math.cos(halfAngle)) / Math.cos((2 * alongSide - 1) * halfAngle);
  }
  return `${distance * Math.sin(2 * Math.PI * turn)} ${-distance * Math.cos(2 * Math.PI * turn)}`;
}

const cornerTurns = ({ sides, firstCorner }) => Array.from({ length: sides }, (_, i) => firstCorner + i / sides);

/** Returns the element of a whole shape around the origin. */
function outline(shape, radius, attributes) {
  if (shape === CIRCLE) return svg("circle", { r: radius, ...attributes });
  const points = cornerTurns(shape).map((turn) => rimPoint(shape, radius, turn));
  return svg("polygon", { points: points.join(" "), ...attributes });
}

/** Returns the path data of the slice of a shape between two turns. */
function slicePath(shape, radius, from, to) {
  const at = (turn) => rimPoint(shape, radius, turn);
  if (shape === CIRCLE) return `M0 0L${at(from)}A${radius} ${radius} 0 ${to - from > 0.5 ? 1 : 0} 1 ${at(to)}Z`;
  const corners = cornerTurns(shape).filter((turn) => from < turn && turn < to);
  return `M0 0L${[from, ...corners, to].map(at).join("L")}Z`;
}

/**
 * A look is a shape and its slices, each {c, share}, which go clockwise from the top. Without slices, it is hollow.
 * @typedef {{shape: ?object, slices: {c: number, share: number}[]}} Look
 */
const nodeLook = (u) => ({ shape: shapeOf(nodes[u].label), slices: nodes[u].memberships });
const communityLook = (c) => ({ shape: CIRCLE, slices: [{ c, share: 1 }] });
const VIA_LOOK = { shape: DIAMOND, slices: [] };

/** Returns the elements of a look, around the origin. */
function pie({ shape, slices }, radius) {
  if (slices.length === 0) return [outline(shape, radius, { class: "hollow" })];
  if (slices.length === 1) return [outline(shape, radius, { fill: colour(slices[0].c) })];

  const total = slices.reduce((sum, { share }) => sum + share, 0);
  let turn = 0;
  return slices.map(({ c, share }) => {
    const from = turn;
    turn += share / total;
    return svg("path", { d: slicePath(shape, radius, from, turn), fill: colour(c) });
  });
}

// ---- Links and the legend ----

const mark = (...shapes) => svg("svg", { class: "mark", viewBox: "-7 -7 14 14", "aria-hidden": true }, ...shapes);
const pieMark = (look) => mark(...pie(look, look.shape === CIRCLE ? 7 : 6));
const labelTag = (label) => (label ? [" ", html("bdi", { class: "tag" }, data.labels[label])] : []);

/** Returns a name with a small pie before it and a label after it. It is a button unless onClick is null. */
function pieLink(look, { name, label }, onClick) {
  const children = [pieMark(look), html("bdi", {}, name), ...labelTag(label)];
  const element = html(onClick ? "button" : "span", { class: "link" }, ...children);
  element.onclick = onClick;
  return element;
}

/** Returns a link that shows a node within community c, or by default within its home community. */
function nodeLink(u, c) {
  return pieLink(nodeLook(u), nodes[u], () => goTo({ c: c ?? homeCommunity(u), u }));
}

/** Returns a link that shows a via node within community c, or by default within the one where it joins most. */
function viaLink(v, c = viaNodes[v].roles[0].c) {
  return pieLink(VIA_LOOK, viaNodes[v], () => goTo({ c, v }));
}

function communityLink(c) {
  return pieLink(communityLook(c), { name: communityTitle(c) }, canOpen(c) ? () => goTo({ c }) : null);
}

const legendEntry = (symbol, text) => html("span", { class: "entry" }, symbol, html("bdi", {}, text));

/** Returns the legend's entry for the lines of a class. */
function lineEntry(kind, text) {
  const line = svg("line", { class: kind, x1: 0, y1: 7, x2: 28, y2: 7, "stroke-width": 2.5 });
  return legendEntry(svg("svg", { class: "mark wide", viewBox: "0 0 28 14", "aria-hidden": true }, line), text);
}

function showLegend(entries, sentences) {
  byId("legend").replaceChildren(html("div", {}, ...entries), sentences.join(" "));
}

// ---- The drawing ----

/**
 * A disc is a community on the map, or a member or via node within a community.
 * @typedef {object} Disc
 * @property {number} x
 * @property {number} y
 * @property {number} radius
 * @property {string[]} label one name a line
 * @property {boolean} [namesVia] the first of them is a via node
 * @property {string} [tag] a node's label, where its shape does not tell it
 * @property {Look} look
 * @property {string} tooltip
 * @property {boolean} chosen
 * @property {() => void} onClick
 */

/** With more lines than this, they are drawn fainter. */
const DENSE_LINE_COUNT = 400;

/** @type {Disc[]} */
let discs = [];
/** What the discs show: "map", or the index of a community. */
let drawnSubject;
/** The shapes zoom and pan. The labels are in pixels, so that text keeps its size. */
let shapeLayer;
let labelLayer;
/** A point p of the layout is at the pixel (view.x + view.scale * p.x, view.y + view.scale * p.y). */
const view = { x: 0, y: 0, scale: 1 };

/**
 * Replaces the drawing. Each link is {a, b, width, kind}, where a and b are indices in newDiscs, and kind is a class.
 * If the subject stays the same, so do the zoom and the position.
 */
function draw(subject, newDiscs, links) {
  discs = newDiscs;
  const lines = links.map(linkShape);

  function highlightLines(discIndex, on) {
    links.forEach(({ a, b }, i) => {
      if (a === discIndex || b === discIndex) lines[i].classList.toggle("lit", on);
    });
  }
  const shapes = discs.map((disc, i) => discShape(disc, (on) => highlightLines(i, on)));

  shapeLayer = svg("g", {}, ...lines, ...shapes);
  labelLayer = svg("g", {});
  drawing.classList.toggle("dense", lines.length > DENSE_LINE_COUNT);
  drawing.replaceChildren(shapeLayer, labelLayer);

  const isSameSubject = subject === drawnSubject;
  drawnSubject = subject;
  if (isSameSubject) applyView();
  else fitView();
}

/** How far an overlap's line bends, as a share of its length. */
const OVERLAP_BEND = 0.15;

/** Returns the element of a link. An overlap is curved, so that it does not hide a straight line with the same ends. */
function linkShape({ a, b, width, kind }) {
  const [p, q] = [discs[a], discs[b]];
  const attributes = { class: kind, "stroke-width": width };
  if (kind !== "overlap") return svg("line", { x1: p.x, y1: p.y, x2: q.x, y2: q.y, ...attributes });

  const x = (p.x + q.x) / 2 + OVERLAP_BEND * (q.y - p.y);
  const y = (p.y + q.y) / 2 - OVERLAP_BEND * (q.x - p.x);
  return svg("path", { d: `M${p.x} ${p.y}Q${x} ${y} ${q.x} ${q.y}`, ...attributes });
}

/** Returns the element of a disc. Its lines are highlighted while it is chosen or under the pointer. */
function discShape(disc, highlight) {
  const attributes = { class: disc.chosen ? "disc chosen" : "disc", transform: `translate(${disc.x} ${disc.y})` };
  const rim = outline(disc.look.shape, disc.radius, { class: "rim" });
  const shape = svg("g", attributes, svg("title", {}, disc.tooltip), ...pie(disc.look, disc.radius), rim);

  shape.onclick = () => {
    if (!wasDragged) disc.onClick();
  };
  shape.onpointerenter = () => highlight(true);
  shape.onpointerleave = () => highlight(disc.chosen);
  if (disc.chosen) highlight(true);
  return shape;
}

function applyView() {
  shapeLayer.setAttribute("transform", `translate(${view.x} ${view.y}) scale(${view.scale})`);
  drawLabels();
}

// ---- Labels, whose lengths are in pixels ----

const MAX_LABEL_CHARACTERS = 24;
const LINE_HEIGHT = 15;
/** A disc with a larger radius holds its whole label. A smaller one has the first line below it. */
const INNER_LABEL_RADIUS = 30;
/** On the map, where discs lie close, that line is centred on a disc with a larger radius than this. */
const CENTRED_LABEL_RADIUS = 16;
/** Once this many discs have a label, the tiny ones get none. */
const ENOUGH_LABELS = 15;

const isCrowded = () => discs.length > 300;

function truncate(line) {
  if (line.length <= MAX_LABEL_CHARACTERS) return line;
  return [...line].slice(0, MAX_LABEL_CHARACTERS - 1).join("") + "…";
}

/** Breaks a title between words into at most three lines. The last takes all that is left. */
function wrap(title) {
  const lines = [];
  for (const word of title.split(/\s+/)) {
    const joined = `${lines.at(-1)} ${word}`;
    const startsLine = lines.length === 0 || (lines.length < 3 && joined.length > MAX_LABEL_CHARACTERS);
    if (startsLine) lines.push(word);
    else lines[lines.length - 1] = joined;
  }
  return lines;
}

/** Returns the ways to label a disc, best first. Each has its lines and its centre, and an estimate of its size. */
function labelChoices(disc) {
  const radius = disc.radius * view.scale;
  const names = disc.label.map((name, i) => ({ text: truncate(name), kind: i === 0 && disc.namesVia ? "via" : "" }));
  const short = disc.tag ? [names[0], { text: truncate(disc.tag), kind: "label" }] : [names[0]];
  const choice = (lines, offset) => ({
    lines,
    x: view.x + disc.x * view.scale,
    y: view.y + disc.y * view.scale + offset,
    halfWidth: Math.max(...lines.map(({ text, kind }) => (kind === "via" ? 4.1 : 3.6) * text.length)) + 4,
    halfHeight: 8 * lines.length,
  });

  const outside = radius * (disc.look.shape?.cornerDistance ?? 1) + 8 * short.length;
  const below = choice(short, outside);
  if (radius > INNER_LABEL_RADIUS) return [choice([...names, ...short.slice(1)], 0), choice(short, 0), below];
  if (drawnSubject !== "map") return [below];
  if (radius > CENTRED_LABEL_RADIUS) return [choice(short, 0), below];
  // In a crowd, a label below its disc would lie on another. It keeps room around it, so that discs still show.
  return isCrowded() ? [{ ...choice(short, 0), halfHeight: 2 * LINE_HEIGHT }] : [below];
}

function labelsCollide(p, q) {
  return Math.abs(p.x - q.x) < p.halfWidth + q.halfWidth && Math.abs(p.y - q.y) < p.halfHeight + q.halfHeight;
}

/** Labels as many visible discs as have room: the chosen one, the via nodes, and then the rest in their order. */
function drawLabels() {
  const { width, height } = drawing.getBoundingClientRect();
  const tinyRadius = isCrowded() ? 16 : 6;
  const priority = (disc) => (disc.chosen ? 2 : Number(disc.look === VIA_LOOK));
  const byPriority = [...discs].sort((p, q) => priority(q) - priority(p));

  const placed = [];
  const isOnScreen = ({ x, y }) => x >= 0 && y >= 0 && x <= width && y <= height;
  const hasRoom = (label) => isOnScreen(label) && !placed.some((other) => labelsCollide(other, label));
  for (const disc of byPriority) {
    const tooSmall = disc.radius * view.scale < tinyRadius && placed.length >= ENOUGH_LABELS;
    const label = tooSmall ? undefined : labelChoices(disc).find(hasRoom);
    if (label) placed.push(label);
  }
  labelLayer.replaceChildren(...placed.flatMap(labelTexts));
}

/** Returns a text element for each line of a label, centred on it. */
function labelTexts({ lines, x, y }) {
  const baseline = y + 4;
  const middleLine = (lines.length - 1) / 2;
  return lines.map(({ text, kind }, i) =>
    svg("text", { class: kind, x, y: baseline + LINE_HEIGHT * (i - middleLine) }, text));
}

// ---- Zooming and panning ----

const MIN_SCALE = 0.01;
const MAX_SCALE = 20;
const MAX_FITTED_SCALE = 2;
/** The pixels that fitting leaves free for labels, on both sides together. */
const FIT_MARGIN = { x: 110, y: 80 };
const BUTTON_ZOOM = 1.5;
/** A press that moves fewer pixels is a click. */
const MIN_DRAG = 4;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Centres the discs, and zooms so that all are in sight. */
function fitView() {
  const { width, height } = drawing.getBoundingClientRect();
  const box = discs.length > 0 ? shapeLayer.getBBox() : { x: 0, y: 0, width: 1, height: 1 };
  const scale = Math.min((width - FIT_MARGIN.x) / box.width, (height - FIT_MARGIN.y) / box.height);
  view.scale = clamp(scale, MIN_SCALE, MAX_FITTED_SCALE);
  view.x = width / 2 - view.scale * (box.x + box.width / 2);
  view.y = height / 2 - view.scale * (box.y + box.height / 2);
  applyView();
}

/** Zooms about the pixel (x, y), which stays where it is. */
function zoom(wantedFactor, x = drawing.clientWidth / 2, y = drawing.clientHeight / 2) {
  const factor = clamp(view.scale * wantedFactor, MIN_SCALE, MAX_SCALE) / view.scale;
  view.x = x - factor * (x - view.x);
  view.y = y - factor * (y - view.y);
  view.scale *= factor;
  applyView();
}

function zoomByWheel(event) {
  event.preventDefault();
  const zoomPerUnit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.002 : 0.05;
  const box = drawing.getBoundingClientRect();
  zoom(Math.exp(-event.deltaY * zoomPerUnit), event.clientX - box.left, event.clientY - box.top);
}

/** While the pointer is down, this is its offset from the view's origin. Otherwise it is null. */
let dragOffset = null;
/** This stays true after a drag, so that the click which ends the drag opens nothing. */
let wasDragged = false;

function startDrag(event) {
  dragOffset = { x: event.clientX - view.x, y: event.clientY - view.y };
  wasDragged = false;
}

function continueDrag(event) {
  if (!dragOffset) return;
  const x = event.clientX - dragOffset.x;
  const y = event.clientY - dragOffset.y;
  if (!wasDragged && Math.hypot(x - view.x, y - view.y) < MIN_DRAG) return;

  wasDragged = true;
  view.x = x;
  view.y = y;
  applyView();
}

function endDrag() {
  dragOffset = null;
}

// ---- Cypher ----

const hasKey = (u) => nodes[u].keyKind !== OMITTED_KEY;

/** Returns a node's key as a literal. A string in JSON is also one in Cypher. */
function keyLiteral(u) {
  const key = nodes[u].key ?? nodes[u].name;
  return nodes[u].keyKind === TEXT_KEY ? JSON.stringify(key) : key;
}

/** Returns what finds a node in a list: its key, or if keys go by label, a pair of its label and its key. */
function listItemLiteral(u) {
  const { keyLabel } = nodes[u];
  return keyLabel ? `[${JSON.stringify(keyLabel.label)}, ${keyLiteral(u)}]` : keyLiteral(u);
}

/** Returns the query for node u, or without one for community c, or without either for the map. */
function cypherFor(c, u) {
  const { Overview, Community, Node } = data.queries;
  if (u !== undefined) {
    const query = nodes[u].keyLabel?.nodeQuery ?? Node;
    return hasKey(u) ? query.join(keyLiteral(u)) : "// This node's key is too long for the page.";
  }
  if (c === undefined) return Overview;
  if (data.stored) return Community.join(String(communities[c].id));

  const keys = communities[c].members.map((member) => member.u).filter(hasKey).map(listItemLiteral);
  return Community.join(`[${keys.join(", ")}]`);
}

function copyCypher() {
  getSelection().selectAllChildren(byId("cypher"));
  // If the browser refuses the clipboard, the text is still selected for the user to copy.
  navigator.clipboard?.writeText(byId("cypher").textContent).catch(() => {});
}

// ---- The views ----

/** Where all the counts are small, no line is thick. */
const MIN_COUNT_OF_THICKEST_LINE = 6;

/** Returns the links of one kind on the map, with widths that follow their counts. */
function mapLinks(lines, kind, maxExtraWidth) {
  const highest = Math.max(1, ...lines.map(([, , count]) => count));
  const fullCount = Math.max(highest, MIN_COUNT_OF_THICKEST_LINE);
  return lines.map(([a, b, count]) => ({ a, b, kind, width: 1 + (maxExtraWidth * count) / fullCount }));
}

function mapLabel({ userTitle, namesake, titleNames }) {
  if (userTitle) return wrap(userTitle);
  return namesake ? [namesake, ...titleNames] : titleNames;
}

function drawMap() {
  const mapDiscs = communities.slice(0, data.mapped).map(({ disc: [x, y, radius], size }, c) => ({
    x,
    y,
    radius,
    label: mapLabel(communities[c]),
    namesVia: communities[c].namesake !== undefined,
    look: communityLook(c),
    tooltip: `${communityTitle(c)}: ${counted(size, "member")}`,
    chosen: false,
    onClick: () => goTo({ c }),
  }));
  showMapLegend(); // The legend takes its room before the drawing is fitted.
  const extraWidth = data.mapped > 50 ? 4 : 8;
  const connections = mapLinks(data.connections, "edge", extraWidth);
  const overlaps = mapLinks(data.overlaps, "overlap", extraWidth / 4);
  draw("map", mapDiscs, [...connections, ...overlaps]);
}

function showMapLegend() {
  if (data.mapped === 0) {
    showLegend([], ["There are no communities to draw."]);
    return;
  }
  const entries = [];
  if (data.connections.length > 0) entries.push(lineEntry("edge", `${CONNECTION_NOUN}s between them`));
  if (data.overlaps.length > 0) entries.push(lineEntry("overlap", "shared members"));

  const sentences = [];
  if (data.mapped < data.communityCount) {
    sentences.push(`The largest ${data.mapped} of ${countedCommunities(data.communityCount)}.`);
  }
  if (data.mapped < data.openable) sentences.push("A search opens the others.");
  sentences.push("A circle's area is its members.");
  if (entries.length > 0) sentences.push("Only its strongest lines are drawn.");
  showLegend(entries, [...sentences, "Click one to open it; scroll to zoom."]);
}

const lacksEdges = ({ unranked, links, size }) => unranked && links.length === 0 && size > 1;

function mapPanel() {
  const mapped = communities.slice(0, data.mapped);
  const panel = [heading("Communities")];
  if (mapped.some((community) => lacksEdges(community) && !community.userTitle)) {
    panel.push(quietText("Where the page has no relationships within a community, its title is an arbitrary sample."));
  }
  return [...panel, remarkList(mapped.map(({ size }, c) => [communityLink(c), counted(size, "member")]))];
}

/** Returns, as a percentage, how strongly a member belongs to community c. */
function percentIn(u, c) {
  return percent(nodes[u].memberships.find((membership) => membership.c === c).share);
}

/** Draws community c. The node chosen.u or the via node chosen.v stands out. */
function drawCommunity(c, chosen) {
  const { members, via, links } = communities[c];
  const memberDiscs = members.map(({ u, x, y }) => ({
    x,
    y,
    radius: nodes[u].memberships.length > 1 ? 14 : 9,
    label: [nodes[u].name],
    tag: shapeOf(nodes[u].label) === OTHER_LABELS_SHAPE ? data.labels[nodes[u].label] : "",
    look: nodeLook(u),
    tooltip: `${withLabel(nodes[u])}: ${percentIn(u, c)} in this community`,
    chosen: u === chosen.u,
    onClick: () => goTo({ c, u }),
  }));
  const viaDiscs = via.map(({ v, x, y, joined }) => ({
    x,
    y,
    radius: 9,
    label: [viaNodes[v].name],
    namesVia: true,
    tag: data.viaNoun === "via node" ? data.labels[viaNodes[v].label] : "",
    look: VIA_LOOK,
    tooltip: `${withLabel(viaNodes[v])}: joins ${joinedOf(joined, c)}`,
    chosen: v === chosen.v,
    onClick: () => goTo({ c, v }),
  }));
  const kindOf = (b) => (b < members.length || !data.hasEdges ? "edge" : "to-via");
  showCommunityLegend(communities[c]);
  draw(c, [...memberDiscs, ...viaDiscs], links.map(([a, b]) => ({ a, b, width: 1, kind: kindOf(b) })));
}

/** Returns the legend's entries for the shapes of some members. */
function shapeEntries(members) {
  const labels = [...new Set(members.map(({ u }) => nodes[u].label))].sort((p, q) => p - q);
  const entry = (shape, text) => legendEntry(mark(outline(shape, 6, { class: "plain" })), text);
  const others = labels.filter((label) => shapeOf(label) === OTHER_LABELS_SHAPE);
  const entries = labels
    .filter((label) => label !== 0 && !others.includes(label))
    .map((label) => entry(shapeOf(label), data.labels[label]));
  if (others.length > 0) {
    entries.push(entry(OTHER_LABELS_SHAPE, (others.length === 1 && data.labels[others[0]]) || "other labels"));
  }
  return entries;
}

function showCommunityLegend({ members, via, links, size, unranked }) {
  const entries = shapeEntries(members);
  if (via.length > 0) entries.push(legendEntry(pieMark(VIA_LOOK), data.viaNoun));
  if (via.length > 0 && data.hasEdges) {
    entries.push(lineEntry("edge", EDGE_NOUN), lineEntry("to-via", `to a ${data.viaNoun}`));
  }

  const sentences = [];
  if (members.length < size) {
    const which = unranked ? "those with the highest coefficients" : "the most central";
    sentences.push(`${members.length} of ${counted(size, "member")}: ${which}, and shared ones.`);
  }
  if (members.some(({ u }) => nodes[u].memberships.length > 1)) {
    sentences.push("A pie is a node that is shared, cut by its coefficients.");
  }
  if (via.length > 0) sentences.push("If a member has many lines, only its strongest are drawn.");
  else if (links.length > 0) sentences.push(`Lines are ${EDGE_NOUN}s to more central members.`);
  showLegend(entries, sentences);
}

/** Returns a heading and a list, or nothing if it is empty. A long one is folded, to keep the members in sight. */
function listSection(title, rows, maxUnfolded) {
  if (rows.length === 0) return [];
  if (rows.length <= maxUnfolded + 1) return [heading(title), remarkList(rows)];
  const folded = rows.slice(maxUnfolded);
  const more = html("details", {}, quietText(`${folded.length} more`, "summary"), remarkList(folded));
  return [heading(title), remarkList(rows.slice(0, maxUnfolded)), more];
}

const MAX_UNFOLDED_VIA = 5;
const MAX_UNFOLDED_NEIGHBOURS = 3;

function viaSection(c) {
  const rows = communities[c].via.map(({ v, joined }) => {
    const outside = viaNodes[v].degree - joined;
    return [viaLink(v, c), joinedOf(joined, c) + (outside > 0 ? `\nand ${withCommas(outside)} outside` : "")];
  });
  return listSection("Held together by", rows, MAX_UNFOLDED_VIA);
}

function neighboursSection(c) {
  const rows = communities[c].neighbours.map(({ other, connections, shared }) => {
    const remarks = [];
    if (connections > 0) remarks.push(counted(connections, CONNECTION_NOUN));
    if (shared > 0) remarks.push(counted(shared, "shared member"));
    return [communityLink(other), remarks.join("\n")];
  });
  return listSection("Strongest neighbours", rows, MAX_UNFOLDED_NEIGHBOURS);
}

function membersSection(c) {
  const { members, unranked } = communities[c];
  const list = remarkList(members.map(({ u }) => [nodeLink(u, c), percentIn(u, c)]));
  if (!unranked) return [heading("Members, most central first"), list];
  if (members.length === 1) return [heading("Members"), list];
  const reason = lacksEdges(communities[c])
    ? "The page has no relationships among these members"
    : "These members are equally well connected";
  return [heading("Members, by coefficient"), quietText(`${reason}, so the order is otherwise arbitrary.`), list];
}

function aboutCommunity({ id, size, sharedCount, labelCounts }) {
  const parts = labelCounts.map(([label, count]) => `${withCommas(count)} ${data.labels[label]}`);
  const uncounted = labelCounts.reduce((rest, [, count]) => rest - count, size);
  if (uncounted > 0) parts.push(counted(uncounted, "other"));
  const byLabel = labelCounts.length > 0 ? ` (${parts.join(", ")})` : "";
  const shares = sharedCount > 0 ? `, and shares ${withCommas(sharedCount)} of them` : "";
  return `Community ${id} has ${counted(size, "member")}${byLabel}${shares}.`;
}

function communityPanel(c) {
  return [
    heading(communityTitle(c)),
    quietText(aboutCommunity(communities[c])),
    ...viaSection(c),
    ...neighboursSection(c),
    ...membersSection(c),
  ];
}

const nodeHeading = ({ name, label }) => html("h2", {}, html("bdi", {}, name), ...labelTag(label));

function aboutNode({ key, degree, viaDegree, memberships }) {
  const has = [];
  if (data.hasEdges) has.push(counted(degree - viaDegree, data.similarPairs ? "similar node" : "neighbour"));
  if (hasVia) has.push(counted(viaDegree, data.viaNoun));
  const aboutKey = key ? `Its key is ${key}. ` : "";
  const aboutDegree = has.length > 0 ? `has ${has.join(" and ")}, and ` : "";
  return `${aboutKey}It ${aboutDegree}is in ${countedCommunities(memberships.length)}.`;
}

function nodePanel(u) {
  const rows = nodes[u].memberships.map(({ c, share }) => [
    communityLink(c),
    `${percent(share)} · ${counted(communities[c].size, "member")}`,
  ]);
  return [nodeHeading(nodes[u]), quietText(aboutNode(nodes[u])), remarkList(rows)];
}

function viaPanel(v) {
  const { degree, roles } = viaNodes[v];
  return [
    nodeHeading(viaNodes[v]),
    quietText(`It joins ${counted(degree, "node")}, and is in no community itself. It helps to hold together:`),
    remarkList(roles.map(({ c, joined }) => [communityLink(c), joinedOf(joined, c)])),
  ];
}

// ---- The address, which makes the browser's Back button work and lets a view be linked to ----

/** Shows community c, and node u or via node v, each optional. The address is #c, #c3, #c3n17, #cn17 or #c3v5. */
function goTo({ c, u, v }) {
  const nodePart = u === undefined ? "" : `n${u}`;
  const viaPart = v === undefined ? "" : `v${v}`;
  location.hash = `c${c ?? ""}${nodePart}${viaPart}`;
  byId("search").value = "";
  byId("explorer").scrollIntoView({ block: "nearest" });
  showView();
}

/** Returns the community, node and via node in the address. Each is undefined if it is absent or out of range. */
function parseAddress() {
  const [, c, u, v] = /^#c(\d+)?(?:n(\d+)|v(\d+))?$/.exec(location.hash) ?? [];
  const indexBelow = (digits, limit) => (digits !== undefined && Number(digits) < limit ? Number(digits) : undefined);
  return { c: indexBelow(c, data.openable), u: indexBelow(u, nodes.length), v: indexBelow(v, viaNodes.length) };
}

function showView() {
  const { c, u, v } = parseAddress();
  const panel = [];
  if (u !== undefined) panel.push(...nodePanel(u));
  if (v !== undefined) panel.push(...viaPanel(v));
  if (c === undefined) {
    drawMap();
    panel.push(...mapPanel());
  } else {
    drawCommunity(c, { u, v });
    panel.push(...communityPanel(c));
  }

  byId("panel").replaceChildren(...panel);
  byId("panel").scrollTop = 0;
  byId("back").hidden = c === undefined;
  byId("cypher").textContent = cypherFor(c, u);
}

// ---- Search ----

const MAX_LISTED_MATCHES = 50;

/** Removes accents and letter case. */
const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

/**
 * Returns all that a search can find: the communities with a user's title, the nodes and the via nodes.
 * An entry has its folded texts, each between line breaks, and a function that makes its row.
 */
function makeSearchEntries() {
  const entry = (texts, row) => ({ text: fold(`\n${texts.join("\n")}\n`), row });
  return [
    ...communities.flatMap(({ userTitle, size }, c) =>
      userTitle ? [entry([userTitle], () => [communityLink(c), counted(size, "member")])] : []),
    ...nodes.map(({ name, key, memberships }, u) =>
      entry([name, key ?? ""], () => [nodeLink(u), countedCommunities(memberships.length)])),
    ...viaNodes.map(({ name, degree }, v) => entry([name], () => [viaLink(v), `joins ${counted(degree, "node")}`])),
  ];
}

/** The first search makes these. */
let searchEntries;

/** Returns the entries that are the folded text, then those that begin with it, then those that hold it. */
function findEntries(wanted) {
  searchEntries ??= makeSearchEntries();
  const exact = [];
  const prefixed = [];
  const others = [];
  for (const entry of searchEntries) {
    if (entry.text.includes(`\n${wanted}\n`)) exact.push(entry);
    else if (entry.text.includes(`\n${wanted}`)) prefixed.push(entry);
    else if (entry.text.includes(wanted)) others.push(entry);
  }
  return [...exact, ...prefixed, ...others];
}

function searchPanel(matches) {
  const count = counted(matches.length, "match", "matches");
  const title = matches.length > MAX_LISTED_MATCHES ? `The first ${MAX_LISTED_MATCHES} of ${count}` : count;
  const panel = [heading(title), remarkList(matches.slice(0, MAX_LISTED_MATCHES).map(({ row }) => row()))];

  if (nodes.length < data.memberCount) {
    panel.push(quietText(
      `This page holds ${withCommas(nodes.length)} of the ${counted(data.memberCount, "node")} ` +
      `that have a community: those drawn, and ${hasDegrees ? "those with most relationships" : "some others"}.`));
  } else if (matches.length === 0) {
    panel.push(quietText("Nodes that have no community are not on this page."));
  }
  if (hasVia) panel.push(quietText(`The only ${data.viaNoun}s on this page are those that are drawn in a community.`));
  return panel;
}

function showMatches(event) {
  const wanted = fold(event.target.value.trim());
  if (wanted) byId("panel").replaceChildren(...searchPanel(findEntries(wanted)));
  else showView();
}

function openFirstMatchOnEnter(event) {
  if (event.key === "Enter" && event.target.value.trim()) byId("panel").querySelector("button")?.click();
}

// ---- The table of bridging nodes ----

const MAX_LISTED_MEMBERSHIPS = 4;

function bridgesCaption() {
  if (data.bridgeCount === 0) return "No node is in more than one community.";
  const caption = hasDegrees
    ? "Reach is a node's number of neighbours, times its share outside its strongest community."
    : "The page has no relationships, so the nodes that are most evenly shared come first.";
  if (data.bridges.length === data.bridgeCount) return caption;
  return `The top ${data.bridges.length} of ${counted(data.bridgeCount, "node")} in several communities. ${caption}`;
}

function bridgeRow(u, index) {
  const { degree, memberships } = nodes[u];
  const reach = degree * (1 - memberships[0].share / 1000);
  const belongsTo = memberships
    .slice(0, MAX_LISTED_MEMBERSHIPS)
    .map(({ c, share }) => html("div", {}, communityLink(c), " ", quietText(percent(share), "span")));
  const unlisted = memberships.length - MAX_LISTED_MEMBERSHIPS;
  if (unlisted > 0) belongsTo.push(quietText(`and ${unlisted} more`, "div"));

  const cell = (...children) => html("td", {}, ...children);
  return html("tr", {}, cell(String(index + 1)), cell(nodeLink(u)), cell(reach.toFixed(1)), cell(...belongsTo));
}

function showBridges() {
  byId("about-bridges").textContent = bridgesCaption();
  byId("bridges").classList.toggle("no-reach", !hasDegrees);
  byId("bridges").hidden = data.bridgeCount === 0;
  byId("bridges").tBodies[0].append(...data.bridges.map(bridgeRow));
}

// ---- Start ----

drawing.onpointerdown = startDrag;
window.onpointermove = continueDrag;
window.onpointerup = endDrag;
window.onpointercancel = endDrag;
drawing.addEventListener("wheel", zoomByWheel, { passive: false });
byId("in").onclick = () => zoom(BUTTON_ZOOM);
byId("out").onclick = () => zoom(1 / BUTTON_ZOOM);
byId("fit").onclick = fitView;
window.onresize = fitView;

byId("back").onclick = () => goTo({});
window.onhashchange = showView;
byId("search").oninput = showMatches;
byId("search").onkeydown = openFirstMatchOnEnter;
byId("copy").onclick = copyCypher;

showBridges();
showView();
