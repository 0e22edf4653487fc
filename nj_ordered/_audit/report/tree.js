// The tree: zoom, names and the replay of the joins. Nodes are in preorder.
const byId = (id) => document.getElementById(id);
const { nodes, edges } = data;
const leaves = nodes.filter((node) => node.name !== undefined);
const PAD = 12, NAME_ROW = 7, FULL_ROW = 22, LONE_NAME = 10, MOST_TIPS_OPENED_WITH_NAMES = 250;
// Zooming keeps the nodes in `kept` in view.
const view = { row: 1, stretch: 1, width: 1, matches: [], kept: [], at: 0 };

function shape(tag, parent, className = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  element.setAttribute("class", className);
  return parent.appendChild(element);
}

function set(element, attributes) {
  for (const key in attributes) element.setAttribute(key, attributes[key]);
}

const percent = (share) => `${Math.floor(100 * share + 1e-9)}%`;
const figure = (value) => (Math.abs(value) >= 10 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(2))));
const xOf = (node) => PAD + node.x * view.width;
const yOf = (node) => PAD + node.y * view.row;

// Each node learns the rows of its first and last leaf, and the span of its children.
for (const node of [...nodes].reverse()) {
  node.first ??= node.y;
  node.last ??= node.y;
  node.edge = edges[node.step - 1];
  if (node.edge) node.edge.node = node;
  const parent = (node.above = nodes[node.parent]);
  if (parent) {
    [parent.first, parent.top] = [node.first, node.y];
    parent.last ??= node.last;
    parent.bottom ??= node.y;
  }
}

for (const node of nodes) {
  node.group = shape("g", byId("tree"), node.edge ? "inner" : "");
  node.line = shape("path", node.group, "line");
  if (node.edge) {
    node.group.dataset.step = node.step;
    node.group.style.setProperty("--step", node.color);
    node.group.addEventListener("click", () => select(node.edge));
    node.reach = shape("path", node.group, "reach");
    const { tie, trusted } = node.edge;
    node.branch = shape("path", node.group, "line");
    node.branch.classList.toggle("dependent", tie === "dependent");
    node.branch.classList.toggle("untrusted", trusted === false);
    if (tie === "dependent") node.square = shape("rect", node.group);
    if (trusted) node.dot = shape("circle", node.group);
  } else if (node.name !== undefined) {
    node.label = shape("text", node.group, "name");
    node.label.textContent = node.name;
    if (node.fill) set((node.tip = shape("circle", node.group)), { fill: node.fill, stroke: "#777", "stroke-width": 0.4 });
  }
}
const centerMark = shape("circle", byId("tree"), "center with-order");
const halos = shape("g", byId("tree"));
byId("tree").prepend(halos);

function drawBar() {
  const most = (data.height * Math.min(view.width, 140)) / view.width;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = [5, 2, 1].find((each) => each * power <= most * 1.000001) * power;
  const pixels = data.height ? (length / data.height) * view.width : 0;
  set(byId("bar"), { width: pixels + 2 });
  set(byId("bar").firstChild, { d: pixels ? `M1 2v8m0-4h${pixels}m0-4v8` : "" });
  byId("bar-text").textContent = pixels ? `${Number(length.toPrecision(1))} ${length === 1 ? data.scale_title.replace(/s\b/, "") : data.scale_title}` : "No branch has any length.";
}

function drawMatches() {
  halos.replaceChildren();
  for (const leaf of view.matches) set(shape("circle", halos, "halo"), { cx: xOf(leaf), cy: yOf(leaf), r: 6 });
}

// Where rows are too close for all names: the tips that stick out beyond their neighbours.
function tipsWithRoom() {
  const rows = Math.ceil((0.6 * LONE_NAME) / view.row), found = new Set();
  let free = 0;
  for (const leaf of leaves) {
    const near = leaves.slice(Math.max(0, leaf.y - rows), leaf.y + rows + 1);
    if (leaf.y < free || near.some((other) => other !== leaf && xOf(other) > xOf(leaf) - 3)) continue;
    found.add(leaf);
    free = leaf.y + 2 * rows;
  }
  return found;
}

function draw() {
  const size = Math.min(12, view.row - 1), named = view.row >= NAME_ROW, shown = byId("canvas").clientWidth;
  const font = named ? size : LONE_NAME, room = 20 + 0.7 * font * leaves.reduce((most, leaf) => Math.max(most, leaf.name.length), 0);
  const dot = Math.max(1.3, Math.min(3, view.row / 3)), tip = Math.max(1.5, 0.38 * size);
  view.width = Math.max(shown / 2, shown - 2 * PAD - room) * view.stretch;
  set(byId("tree"), { width: view.width + 2 * PAD + room, height: 2 * PAD + view.row * (data.tips - 1) });
  byId("tree").style.strokeWidth = view.row < 3 ? 0.5 : 1;
  const lone = named ? null : tipsWithRoom();
  for (const node of nodes) {
    const x = xOf(node), y = yOf(node), start = xOf(node.above ?? node), middle = (start + x) / 2;
    const edge = `M${start} ${y}H${x}`;
    const fork = node.label ? "" : `M${x} ${PAD + node.top * view.row}V${PAD + node.bottom * view.row}`;
    set(node.line, { d: node.branch ? fork : edge + fork });
    if (node.reach) set(node.reach, { d: `M${start - 2} ${y}H${x + 2}` });
    if (node.branch) set(node.branch, { d: edge });
    if (node.square) set(node.square, { x: middle - dot, y: y - dot, width: 2 * dot, height: 2 * dot });
    if (node.dot) set(node.dot, { cx: middle, cy: y, r: dot });
    if (node.tip) set(node.tip, { cx: x + 2 + tip, cy: y, r: tip });
    if (node.label) set(node.label, { x: x + (node.tip ? 5 + 2 * tip : 4), y, style: named || lone.has(node) ? `font-size:${font}px` : "display:none" });
  }
  if (data.center !== null) set(centerMark, { cx: xOf(nodes[data.center]), cy: yOf(nodes[data.center]), r: 5 });
  drawBar();
  drawMatches();
}

function zoom(row, stretch = view.stretch) {
  const canvas = byId("canvas"), middle = (canvas.scrollTop + canvas.clientHeight / 2 - PAD) / view.row;
  Object.assign(view, { row: Math.min(2 * FULL_ROW, Math.max(fittingRow(), row)), stretch });
  draw();
  canvas.scrollTop = PAD + middle * view.row - canvas.clientHeight / 2;
  if (view.kept.length) scrollToKept();
}

// To the middle of them all if they fit, and else to the middle one.
function scrollToKept() {
  const canvas = byId("canvas"), middle = view.kept[view.kept.length >> 1];
  const center = (place, room) => {
    const places = view.kept.map(place).sort((a, b) => a - b);
    return places.at(-1) - places[0] < room ? (places[0] + places.at(-1)) / 2 : place(middle);
  };
  canvas.scrollTo(center(xOf, canvas.clientWidth / 2) - canvas.clientWidth / 3, center(yOf, canvas.clientHeight - 2 * PAD) - canvas.clientHeight / 2);
}

function fittingRow() {
  return Math.min(FULL_ROW, (byId("canvas").clientHeight - 2 * PAD - 1) / Math.max(1, data.tips - 1));
}

// Show all that is kept: with names if they fit, and else as large as holds them.
function reveal() {
  const span = Math.max(1, view.kept.at(-1).y - view.kept[0].y);
  zoom(Math.min(Math.max(view.row, 13), (byId("canvas").clientHeight - 4 * PAD) / span));
}

function replay() {
  const step = Number(byId("step").value);
  byId("caption").textContent = data.captions[step];
  for (const node of nodes) {
    const made = node.step ?? (node.label && node.above?.step) ?? edges.length;
    node.group.classList.toggle("later", made > step);
  }
}

byId("zoom-in").addEventListener("click", () => zoom(view.row * 2));
byId("zoom-out").addEventListener("click", () => zoom(view.row / 2));
byId("wider").addEventListener("click", () => zoom(view.row, Math.min(256, view.stretch * 2)));
byId("fit").addEventListener("click", () => zoom(0, 1));
byId("order").addEventListener("change", (event) => document.body.classList.toggle("ordered", event.target.checked));
byId("step").addEventListener("input", replay);
addEventListener("resize", () => zoom(view.row));
byId("canvas").style.maxHeight = `${2 * PAD + FULL_ROW * data.tips}px`;
zoom(data.tips <= MOST_TIPS_OPENED_WITH_NAMES ? Math.max(11, fittingRow()) : 0);
byId("canvas").scrollTop = 0;
replay();
