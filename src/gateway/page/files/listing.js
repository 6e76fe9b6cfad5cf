import { call } from "./api.js";
import { amount, byId, code, element, fill, hint, number, queries, table } from "./dom.js";
import { chosenFilters } from "./filters.js";
import { remember } from "./history.js";
import { plotAlong } from "./plot.js";
import { callAndWatch } from "./steps.js";

const counting = byId("count-page");
/** What the table shows: its question, and the gateway's latest reply. */
let shown;
let busy = false;

function cellsOf({ variant, inPanel, carriers }, hasGenotypes) {
  const interval = carriers?.interval && !carriers.belowFloor ? ` (${carriers.interval.text})` : "";
  const cells = [code(variant), inPanel ? (carriers?.text ?? "") + interval : "not in the panel"];
  if (!hasGenotypes) return cells;
  const genotypes = carriers?.genotypes;
  if (!genotypes) return [...cells, "", "", ""];
  const alleles = `${genotypes.alleleCount.text} of ${number(genotypes.alleleNumber)}`;
  return [...cells, genotypes.homozygous.text, alleles, genotypes.alleleFrequency?.text ?? ""];
}

function describeGene({ name, carriers }, total) {
  const variants = `${amount(total, "variant", "variants")} of the panel`;
  if (!carriers) return element("p", {}, `${name} holds ${variants}.`);
  const count = element("strong", { id: "gene-count" }, carriers.text);
  const people = carriers.text === "1" ? "person carries" : "people carry";
  return element("p", { class: "result" }, count, ` ${people} any of the ${variants} in ${name}`);
}

function pager({ page }, { total, pageSize, rows }) {
  if (total <= pageSize) return false;
  const turn = (label, to) => {
    const button = element("button", { type: "button" }, label);
    button.disabled = to < 0 || to * pageSize >= total;
    button.addEventListener("click", () => list({ ...shown.question, page: to }));
    return button;
  };
  const place = `${number(page * pageSize + 1)} to ${number(page * pageSize + rows.length)} of ${number(total)}`;
  return element("div", { class: "actions" }, turn("Previous", page - 1), turn("Next", page + 1), hint(place));
}

function draw() {
  if (!shown) return;
  const { question, reply } = shown;
  const headings = ["Variant", "Carriers", ...(reply.genotypes ? ["Homozygous", "Alleles", "Frequency"] : [])];
  const rows = reply.rows.map((row) => cellsOf(row, reply.genotypes));
  const caveats = new Set(reply.rows.filter((row) => row.caveat).map((row) => `Mind ${row.variant}: ${row.caveat}.`));
  fill(
    byId("listing"),
    reply.gene && describeGene(reply.gene, reply.total),
    reply.stretch && plotAlong(reply.stretch, reply.rows, byId("listing-form").clientWidth),
    element("div", { class: "scrolls", tabindex: 0 }, table(headings, rows)),
    ...[...caveats].map(hint),
    pager(question, reply),
  );
  counting.hidden = reply.queries === 0 || reply.rows.some((row) => row.carriers);
  counting.textContent = `Count these, for ${reply.cost > 0 ? queries(reply.cost) : "free"}`;
}

export function clearListing() {
  if (busy) return;
  shown = undefined;
  counting.hidden = true;
  fill(byId("listing"));
  fill(byId("listing-problem"));
}

async function show(question, work) {
  if (busy) return;
  busy = true;
  fill(byId("listing-problem"));
  try {
    shown = { question, reply: await work() };
    draw();
  } catch (error) {
    fill(byId("listing-problem"), error.message);
  }
  busy = false;
  fill(byId("listing-progress"));
}

const list = (question) => show(question, () => call("listing", question));

async function countPage() {
  const { question, reply } = shown;
  const onStatus = ({ part }) => fill(byId("listing-progress"), `Query ${part + 1} of ${reply.queries}`);
  const counted = await callAndWatch("table", question, onStatus);
  const gene = counted.gene ? [{ variant: counted.gene.name, carriers: counted.gene.carriers }] : [];
  for (const { variant, carriers } of [...gene, ...counted.rows.filter((row) => row.carriers)]) {
    const spent = carriers.parts.filter((part) => part.spentQuota).length;
    remember({ dataset: counted.dataset, assemblyId: counted.assemblyId, variant, carriers, quota: { spent } });
  }
  return counted;
}

/** `onSpent` is called after each count. */
export function startListing(onSpent) {
  byId("listing-form").addEventListener("submit", (event) => {
    event.preventDefault();
    clearListing();
    list({ dataset: byId("dataset").value, text: byId("listing-text").value, page: 0, ...chosenFilters() });
  });
  counting.addEventListener("click", () => show(shown.question, countPage).then(onSpent));
  // The table would otherwise seem to be of the people now chosen.
  byId("question").addEventListener("change", (event) => event.target.id === "variant" || clearListing());
  window.addEventListener("resize", draw);
}
