import { describePeople } from "./answer.js";
import { byId, code, element, fill, table } from "./dom.js";
import { keep, kept } from "./tab.js";

/** The rows of the CSV. */
let rows = [];

/** A leading apostrophe keeps a spreadsheet from reading text as a formula, or a name such as 1-2 or 1E5 as a value. */
function csvCell(value) {
  if (typeof value === "number") return String(value);
  const misread = /^\s*[=+\-@]|^[\t\r]|^\d[\d.e-]*$/i.test(value);
  return `"${misread ? "'" : ""}${value.replaceAll('"', '""')}"`;
}

const cellOf = (bounds) => (bounds ? (bounds.least === bounds.most ? bounds.least : bounds.text) : "");

function noteOn({ carriers, caveat, problem }) {
  const noise = carriers?.interval && `sigma ${carriers.sigma.toFixed(1)}, 95% interval ${carriers.interval.text}`;
  return [problem, noise, caveat].filter(Boolean).join("; ");
}

function rowOf(setting, counted) {
  const { variant, carriers } = counted;
  const genotypes = carriers?.genotypes;
  return {
    time: new Date().toISOString(),
    dataset: setting.dataset,
    assembly: setting.assemblyId,
    variant,
    sex: setting.among.sex,
    age: setting.among.age,
    phenotype: setting.among.phenotype,
    carriers: carriers?.exact ? carriers.least : (carriers?.text ?? "NA"),
    least: carriers?.least ?? "NA",
    most: carriers?.most ?? "NA",
    queries_spent: carriers?.parts.filter((part) => part.spentQuota).length ?? 0,
    homozygous: cellOf(genotypes?.homozygous),
    hemizygous: cellOf(genotypes?.hemizygous),
    allele_count: cellOf(genotypes?.alleleCount),
    allele_number: genotypes?.alleleNumber ?? "",
    allele_frequency: cellOf(genotypes?.alleleFrequency),
    note: noteOn(counted),
    version: setting.version,
    people: carriers?.people?.count ?? "",
  };
}

export function saveHistory() {
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)].map(
    (cells) => `${cells.map(csvCell).join(",")}\r\n`,
  );
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(lines, { type: "text/csv" }));
  link.download = "bioeth-history.csv";
  link.click();
  URL.revokeObjectURL(link.href);
}

function draw(isKept) {
  if (rows.length === 0) return;
  const cells = rows.map((row) => [
    code(row.variant),
    `${row.dataset}@${row.version}`,
    describePeople(row),
    row.carriers === "NA" ? row.note : String(row.carriers),
  ]);
  fill(
    byId("history"),
    !isKept && element("p", { class: "problem" }, "The browser has no room for more. Save this before you reload."),
    table(["Variant", "Dataset", "Among", "Carriers"], cells.reverse()),
  );
  byId("save-history").disabled = false;
}

/** `setting` is the gateway's reply, which names the dataset and the filters. */
export function remember(setting, counted) {
  rows.push(...counted.map((each) => rowOf(setting, each)));
  draw(keep("history", rows));
}

export function restoreHistory() {
  rows = kept("history") ?? [];
  draw(true);
}
