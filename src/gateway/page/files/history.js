import { describePeople, filtersOf } from "./answer.js";
import { byId, code, fill, table } from "./dom.js";

const entries = [];

/** A leading apostrophe keeps a spreadsheet from reading text as a formula, or a name such as 1-2 or 1E5 as a value. */
function csvCell(value) {
  if (typeof value === "number") return String(value);
  const misread = /^\s*[=+\-@]|^[\t\r]|^\d[\d.e-]*$/i.test(value);
  return `"${misread ? "'" : ""}${value.replaceAll('"', '""')}"`;
}

function rowOf({ time, answer }) {
  const { carriers } = answer;
  return {
    time: time.toISOString(),
    dataset: answer.dataset,
    assembly: answer.assemblyId,
    variant: answer.variant,
    ...filtersOf(answer),
    carriers: carriers.exact ? carriers.least : carriers.text,
    least: carriers.least,
    most: carriers.most,
    queries_spent: answer.quota.spent,
  };
}

export function saveHistory() {
  const rows = entries.map(rowOf);
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)].map(
    (cells) => `${cells.map(csvCell).join(",")}\r\n`,
  );
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(lines, { type: "text/csv" }));
  link.download = "bioeth-history.csv";
  link.click();
  URL.revokeObjectURL(link.href);
}

export function remember(latest) {
  entries.push({ time: new Date(), answer: latest });
  const rows = entries.map(({ answer }) => [
    code(answer.variant),
    answer.dataset,
    describePeople(answer),
    answer.carriers.text,
  ]);
  fill(byId("history"), table(["Variant", "Dataset", "Among", "Carriers"], rows.reverse()));
  byId("save-history").disabled = false;
}
