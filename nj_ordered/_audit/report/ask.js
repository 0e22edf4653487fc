// The search, and the answer about the taxa that it finds. It follows questions/answer.py.
const MOST_NAMES = 5;
const fold = (text) => text.normalize("NFC").trim().toLowerCase();
const count = (number) => number.toLocaleString("en");
const phrase = (key, parts = {}) => data.phrases[key].replace(/\{(\w+)\}/g, (_, name) => parts[name]);
const inNameOrder = (some) => [...some].sort((a, b) => (a.name > b.name) - (a.name < b.name));

function listed(some, limit = 3) {
  const names = inNameOrder(some).map((leaf) => leaf.name);
  return names.length > limit + 1 ? `${names.slice(0, limit).join(", ")} and ${count(names.length - limit)} more` : names.join(", ");
}

// A whole name comes first, then a metadata value, alone or as column=value, then part of a name.
function exactly(term) {
  const named = leaves.filter((leaf) => leaf.name === term);
  if (named.length) return named;
  const wanted = fold(term), alike = leaves.filter((leaf) => fold(leaf.name) === wanted);
  if (alike.length) return alike;
  for (const { title, values } of data.columns) {
    const having = leaves.filter((leaf) => values[leaf.y] && [fold(values[leaf.y]), fold(`${title}=${values[leaf.y]}`)].includes(wanted));
    if (having.length) return having;
  }
  return [];
}

// Names may hold commas and spaces, so text is split only if it finds nothing whole.
function lookUp(text, unknown, separators = [/[;\t]/, /,/, /\s+/]) {
  let found = exactly(text);
  if (!found.length) found = leaves.filter((leaf) => fold(leaf.name).includes(fold(text)));
  if (found.length) return found;
  if (!separators.length) unknown.push(text);
  const terms = separators.length ? text.split(separators[0]).map((term) => term.trim()) : [];
  return terms.filter(Boolean).flatMap((term) => lookUp(term, unknown, separators.slice(1)));
}

// Each edge's count of the asked taxa below it, from a running total along the leaves.
function standing(asked) {
  const totals = [0];
  for (const leaf of leaves) totals.push(totals.at(-1) + asked.has(leaf));
  let own, obstacle, holder;
  for (const edge of edges) {
    const size = below(edge), inside = totals[edge.node.last + 1] - totals[edge.node.first];
    const outside = asked.size - inside, others = data.tips - size - outside;
    if (Math.min(inside, outside, size - inside, others) > 0 && !(obstacle?.rank > edge.rank)) obstacle = edge;
    if (inside && outside) continue;
    const held = inside ? size : data.tips - size;
    if (held === asked.size) own = edge;
    if (!(holder?.held <= held)) holder = { held, edge, isBelow: inside > 0 };
  }
  return { own, obstacle, holder };
}

function obstacleLines(asked, obstacle, holder) {
  const group = new Set(membersOf(obstacle));
  const parts = { asked: [...group].filter((leaf) => asked.has(leaf)), others: [...group].filter((leaf) => !asked.has(leaf)), rest: [...asked].filter((leaf) => !group.has(leaf)) };
  const lines = [phrase("obstacle", { asked: listed(parts.asked), others: listed(parts.others), rest: listed(parts.rest) }), ...obstacle.evidence];
  if (!holder) return [...lines, phrase("no holder")];
  const { first, last } = holder.edge.node;
  const intruders = leaves.filter((leaf) => !asked.has(leaf) && (leaf.y >= first && leaf.y <= last) === holder.isBelow);
  return [...lines, phrase("intruders", { count: count(intruders.length), names: listed(intruders, MOST_NAMES) })];
}

let triangle;

function distanceLines(asked) {
  if (!data.distances) return [phrase("no distances")];
  triangle ??= atob(data.distances.cells);
  const found = {}, everyone = inNameOrder(leaves);
  for (const a of inNameOrder(asked)) {
    for (const b of everyone) {
      if (a === b) continue;
      const high = Math.max(a.y, b.y), at = high * (high - 1) + 2 * Math.min(a.y, b.y);
      const place = triangle.charCodeAt(at) + 256 * triangle.charCodeAt(at + 1);
      const [key, sign] = asked.has(b) ? ["widest", 1] : ["nearest", -1];
      if (!found[key] || sign * (place - found[key].place) > 0) found[key] = { place, distance: data.distances.words[place], first: a.name, second: b.name };
    }
  }
  return ["widest", "nearest"].filter((key) => found[key]).map((key) => phrase(key, found[key]));
}

function isClade(asked) {
  const rows = [...asked].map((leaf) => leaf.y).sort((a, b) => a - b);
  return rows.at(-1) - rows[0] + 1 === rows.length && nodes.some((node) => node.first === rows[0] && node.last === rows.at(-1));
}

function answer(asked) {
  const outside = data.tips - asked.size, parts = { count: count(asked.size) };
  if (asked.size === 1 || outside < 2) return [phrase(asked.size === 1 ? "one" : outside ? "all but one" : "all"), ...distanceLines(asked)];
  const { own, obstacle, holder } = standing(asked), isMeasured = edges[0].trusted !== null;
  if (own) {
    const verdict = !isMeasured ? "unmeasured group" : own.trusted ? "trusted" : "untrusted";
    const key = data.rooted ? !isClade(asked) && "no clade" : outside < asked.size && "other side";
    const otherSide = key ? [phrase(key, { count: count(outside) })] : [];
    return [phrase(verdict, parts), ...otherSide, ...own.evidence, ...distanceLines(asked)];
  }
  const verdict = !isMeasured ? "unmeasured" : obstacle.trusted ? "contradicted" : "possible";
  return [phrase(verdict, parts), ...obstacleLines(asked, obstacle, holder), ...distanceLines(asked)];
}

function show(found, unknown = []) {
  const asked = new Set(found), panel = byId("evidence");
  Object.assign(view, { matches: leaves.filter((leaf) => asked.has(leaf)), at: 0 });
  view.kept = view.matches;
  mark(null, new Set());
  for (const leaf of leaves) leaf.group.classList.toggle("match", asked.has(leaf));
  panel.replaceChildren();
  if (unknown.length) add("p", panel, `Not found: ${unknown.join(", ")}`).className = "caution";
  if (asked.size) answer(asked).forEach((line, index) => add(index ? "p" : "h3", panel, line));
  byId("found").textContent = asked.size ? `${count(asked.size)} found${asked.size > 1 ? ", Enter for the next" : ""}` : unknown.length ? "No such taxon" : "";
  if (asked.size) reveal();
  else draw();
}

function search() {
  const text = byId("search").value.trim(), unknown = [];
  show(text ? lookUp(text, unknown) : [], unknown);
}

function showNext() {
  if (!view.matches.length) return;
  view.kept = [view.matches[view.at]];
  byId("found").textContent = `${view.at + 1} of ${count(view.matches.length)}`;
  view.at = (view.at + 1) % view.matches.length;
  reveal();
}

function find(names) {
  byId("search").value = names.join("; ");
  show(names.flatMap(exactly));
}

byId("search").addEventListener("input", search);
byId("search").addEventListener("keydown", (event) => event.key === "Enter" && showNext());
if (data.asked.length) find(data.asked);
