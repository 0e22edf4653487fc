// The table of groups, and the evidence on the one that is selected.
const TIE_WORDS = { dependent: "another tie-break loses it", proved: "every tie-break keeps it", sampled: "kept by the tie-breaks tried, with no proof" };
const TIE_CELLS = { dependent: "decided\u00a0it", proved: "no\u00a0effect", sampled: "no\u00a0effect found" };
const FEW = 6, FEW_SITES = 3;

const below = (edge) => edge.node.last - edge.node.first + 1;
const sizeOf = (edge) => edge.size;
const lengthOf = (edge) => edge.units ?? edge.length;

const membersOf = (edge) => Array.from({ length: edge.size }, (_, at) => leaves[(edge.first_row + at) % data.tips]);
const namesOf = (edge) => membersOf(edge).map((leaf) => leaf.name).sort();

// A long list opens on a click, and is only then written out.
function fillList(cell, count, noun, items) {
  if (count <= (noun === "sites" ? FEW_SITES : FEW)) return cell.append(items().join(", "));
  const fold = add("details", cell), list = add("span", fold);
  fold.prepend(add("summary", fold, `${count} ${noun}`));
  fold.addEventListener("toggle", () => (list.textContent = items().join(", ")));
  fold.addEventListener("click", (event) => event.stopPropagation());
}

const sitesColumn = (title, field) => ({
  title, key: (edge) => edge[field]?.length ?? null, left: true,
  fill: (cell, edge) => fillList(cell, edge[field].length, "sites", () => edge[field]),
});

const columns = [
  { title: "step", key: (edge) => edge.step },
  { title: "trusted", key: (edge) => edge.trusted, text: (edge) => (edge.trusted ? "yes" : `no: ${edge.doubts}`), left: true },
  { title: data.unit, key: lengthOf, text: (edge) => edge.shown_length },
  { title: "lead", key: (edge) => edge.lead },
  { title: "support", key: (edge) => edge.support, text: (edge) => percent(edge.support) },
  { title: "kept by rounding", key: (edge) => edge.rounding_support, text: (edge) => percent(edge.rounding_support) },
  { title: "ties", key: (edge) => TIE_CELLS[edge.tie] + (edge.separates_identical ? "; identical taxa" : ""), left: true },
  sitesColumn("sites for", "sites_for"),
  sitesColumn("decisive sites", "decisive_sites"),
  { title: "members", key: sizeOf, left: true, fill: (cell, edge) => fillList(cell, sizeOf(edge), "taxa", () => namesOf(edge)) },
];

function mark(edge, members) {
  for (const node of nodes) {
    node.group.classList.toggle("selected", node.edge === edge);
    node.group.classList.toggle("member", members.has(node));
  }
  for (const each of edges) each.row.classList.toggle("selected", each === edge);
}

function select(edge) {
  const panel = byId("evidence"), members = new Set(membersOf(edge));
  mark(edge, members);
  view.kept = [edge.node];
  panel.replaceChildren();
  add("h3", panel, `A group of ${members.size} taxa`);
  const sites = edge.decisive_sites;
  for (const line of [
    edge.trusted && `Trusted. ${edge.standing}`,
    edge.is_doubted && `${edge.trusted === null ? "In doubt" : "Not trusted"}: ${edge.doubts}.`,
    edge.units === null ? `Length: ${edge.shown_length}` : `Length in ${data.unit}: ${edge.shown_length}`,
    `Widest distance within: ${edge.widest}`,
    `Support: ${edge.support === null ? "not measured" : percent(edge.support)}`,
    `Ties: ${TIE_WORDS[edge.tie]}`,
    edge.separates_identical && "It separates identical taxa.",
    edge.rounding_support !== null && `Redraws within the rounding that keep it: ${percent(edge.rounding_support)}`,
    sites && (sites.length ? `Lost without any one of the sites ${sites.join(", ")}` : "No single site decides it, which is no sign of support."),
    `Joined at step ${edge.step}`,
  ]) if (line) add("p", panel, line);
  const inFavour = edge.sites_for;
  if (inFavour) fillList(add("div", panel, `Sites for: ${inFavour.length ? "" : "none"}`), inFavour.length, "sites", () => inFavour);
  add("p", panel, namesOf(edge).join(", ")).id = "members";
}

const byStanding = (a, b) => b.trusted - a.trusted || b.is_doubted - a.is_doubted || Math.abs(lengthOf(b)) - Math.abs(lengthOf(a));

fillTable(byId("groups"), edges, columns, byStanding, (edge) => {
  select(edge);
  reveal();
});
