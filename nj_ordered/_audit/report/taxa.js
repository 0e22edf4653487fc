// The table of taxa. A click on a row finds the taxon in the tree.
fillTable(
  byId("taxa"),
  data.taxa,
  [
    { title: "taxon", key: (taxon) => taxon.name, left: true },
    { title: "missing calls", key: (taxon) => taxon.missing, text: (taxon) => `${(100 * taxon.missing).toFixed(1)}%` },
    { title: "repeated changes", key: (taxon) => taxon.repeated },
    { title: "private states", key: (taxon) => taxon.private },
    { title: `own branch (${data.unit})`, key: lengthOf, text: (taxon) => figure(lengthOf(taxon)) },
    { title: "suspect", key: (taxon) => taxon.suspect, text: (taxon) => taxon.why, left: true },
  ],
  (a, b) => b.suspect - a.suspect || b.missing - a.missing,
  (taxon) => find([taxon.name]),
);
