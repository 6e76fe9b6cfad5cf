import { describeAlleles, describeCarriers, describePeople, describeSource } from "./answer.js";
import { call } from "./api.js";
import { showChain } from "./chain.js";
import { amount, byId, code, element, fill, hint, number, queries, table } from "./dom.js";
import { choice, isChosen } from "./filters.js";
import { remember } from "./history.js";
import { plotAlong } from "./plot.js";
import { callAndWatch } from "./steps.js";
import { keep, kept } from "./tab.js";

const counting = byId("count-page");
const box = byId("listing-text");
/** What the table shows: its question, and the gateway's latest reply. */
let shown;
let busy = false;

function cellsOf({ variant, problem, carriers }, hasGenotypes) {
  const interval = carriers?.interval && !carriers.belowFloor ? ` (${carriers.interval.text})` : "";
  const cells = [code(variant), problem ?? (carriers?.share ?? carriers?.text ?? "") + interval];
  if (!hasGenotypes) return cells;
  const genotypes = carriers?.genotypes;
  if (!genotypes) return [...cells, "", "", ""];
  return [...cells, genotypes.homozygous.text, describeAlleles(genotypes), genotypes.alleleFrequency?.text ?? ""];
}

function describeGene({ name, carriers }, total) {
  const variants = `${amount(total, "variant", "variants")} of the panel`;
  if (!carriers) return element("p", {}, `${name} holds ${variants}.`);
  const count = element("strong", { id: "gene-count" }, carriers.text);

  return element("p", { class: "result" }, count, ` ${describeCarriers(carriers)} any of the ${variants} in ${name}`);
}

/** The buttons stay in the page, so that they keep the focus. */
function drawControls() {
  const reply = shown?.reply;
  counting.hidden = !reply || reply.unanswered === 0 || shown.question.text !== box.value;
  byId("pager").hidden = !reply || reply.total <= reply.pageSize;
  if (!reply) return;
  counting.textContent = `Count these, for ${reply.cost > 0 ? queries(reply.cost) : "free"}`;
  const first = shown.question.page * reply.pageSize;
  const last = first + reply.rows.length;
  byId("previous").setAttribute("aria-disabled", first === 0);
  byId("next").setAttribute("aria-disabled", last >= reply.total);
  byId("place").textContent = `${number(first + 1)} to ${number(last)} of ${number(reply.total)}`;
}

function draw() {
  drawControls();
  if (!shown) return fill(byId("listing"));
  const { reply } = shown;
  const headings = ["Variant", "Carriers", ...(reply.genotypes ? ["Homozygous", "Alleles", "Frequency"] : [])];
  const rows = reply.rows.map((row) => cellsOf(row, reply.genotypes));
  const caveats = new Set(reply.rows.filter((row) => row.caveat).map((row) => `Mind ${row.variant}: ${row.caveat}.`));
  return fill(
    byId("listing"),
    element("p", { id: "listing-setting" }, `In ${describeSource(reply)}, among ${describePeople(reply.among)}`),
    reply.gene && describeGene(reply.gene, reply.total),
    reply.stretch && plotAlong(reply.stretch, reply.rows, byId("listing-form").clientWidth),
    element("div", { class: "scrolls", tabindex: 0 }, table(headings, rows)),
    ...[...caveats].map(hint),
  );
}

function setShown(next) {
  shown = next;
  keep("listing", shown?.question);
  draw();
}

/** The table would otherwise seem to be of the people now chosen. */
export function clearListing() {
  setShown(undefined);
  fill(byId("listing-problem"));
}

async function show(question, work) {
  if (busy) return;
  busy = true;
  byId("listing-card").setAttribute("aria-busy", true);
  fill(byId("listing-problem"));
  fill(byId("listing-progress"));
  try {
    const reply = await work();
    if (isChosen(question)) setShown({ question, reply });
  } catch (error) {
    fill(byId("listing-progress"));
    fill(byId("listing-problem"), error.message);
  }
  busy = false;
  byId("listing-card").setAttribute("aria-busy", false);
}

const list = (question) => show(question, () => call("listing", question));

/** Another question, here or elsewhere, may have paid for some of its rows. */
export async function refreshListing() {
  const before = shown;
  if (!before || busy) return;
  const reply = await call("listing", before.question).catch(() => before.reply);
  if (shown !== before || busy || reply.unanswered === before.reply.unanswered) return;
  setShown({ question: before.question, reply });
}

export async function restoreListing() {
  const question = kept("listing");
  if (!question || !isChosen(question)) return;
  box.value = question.text;
  await list(question);
}

async function countPage() {
  const { question, reply } = shown;
  const onStatus = ({ part }) => fill(byId("listing-progress"), `Query ${part + 1} of ${reply.queries}`);
  const counted = await callAndWatch("table", question, onStatus);
  const gene = counted.gene ? [{ variant: counted.gene.name, carriers: counted.gene.carriers }] : [];
  const all = [...gene, ...counted.rows];
  const parts = all.flatMap((row) => row.carriers?.parts ?? []);
  remember(counted, all);
  showChain(counted, parts);
  fill(byId("listing-progress"), !isChosen(question) && "You have chosen anew, so those counts are in the history.");
  return counted;
}

/** `onSpent` is called after each count. */
export function startListing(onSpent) {
  byId("listing-form").addEventListener("submit", (event) => {
    event.preventDefault();
    list({ ...choice(), text: box.value, page: 0 });
  });
  box.addEventListener("input", drawControls);
  counting.addEventListener("click", async () => {
    await show(shown.question, countPage);
    if (counting.hidden && [counting, document.body].includes(document.activeElement)) byId("listing").focus();
    onSpent();
  });
  for (const [button, step] of [
    [byId("previous"), -1],
    [byId("next"), 1],
  ]) {
    button.addEventListener("click", () => {
      if (button.getAttribute("aria-disabled") !== "true")
        list({ ...shown.question, page: shown.question.page + step });
    });
  }
  window.addEventListener("resize", draw);
}
