import { byId, code, element, facts, fill, number, queries, table } from "./dom.js";

/** A filter that was not used is "any". */
export function describePeople({ sex, age, phenotype }) {
  const used = Object.entries({ sex, age, phenotype }).filter(([, value]) => value !== "any");
  return used.map(([filter, value]) => `${filter} ${value}`).join("; ") || "everyone";
}

export function describeSource({ dataset, version, assemblyId }) {
  return `${dataset}, version ${version}, on ${assemblyId}`;
}

function describeCertainty({ carriers, noiseBound, floor }) {
  if (carriers.exact) return "This count is exact.";
  if (carriers.interval) {
    return (
      `The 95% interval is ${number(carriers.interval.least)} to ${number(carriers.interval.most)}. To protect its people, ` +
      `the dataset adds noise with a sigma of ${carriers.sigma.toFixed(1)}, so no carrier is certain.`
    );
  }
  const causes = [
    noiseBound > 0 && `adds noise of 0 to ${number(noiseBound - 1)}`,
    floor > 0 && `withholds counts below ${number(floor)}`,
  ];
  return (
    `The true count is from ${number(carriers.least)} to ${number(carriers.most)}. To protect its people, the dataset ` +
    `${causes.filter(Boolean).join(" and ")}${carriers.parts.length > 1 ? " in each band" : ""}.`
  );
}

/** A keyed dataset has no called alleles. */
export const describeAlleles = ({ alleleCount, alleleNumber }) =>
  alleleNumber === null ? alleleCount.text : `${alleleCount.text} of ${number(alleleNumber)}`;

/** What follows a count, in words. */
export function describeCarriers({ text, people }) {
  if (people) return `of ${people.text} people ${text === "1" ? "carries" : "carry"}`;
  return text === "1" ? "person carries" : "people carry";
}

function genotypeFacts(genotypes) {
  const { homozygous, hemizygous, alleleNumber, alleleFrequency } = genotypes;
  const bound = alleleNumber === null ? "; a lower bound, as if everyone had been read there" : "";
  return [
    alleleFrequency && ["Frequency", `${alleleFrequency.text} (${describeAlleles(genotypes)} alleles${bound})`],
    !alleleFrequency && alleleNumber === null && ["Alleles", describeAlleles(genotypes)],
    ["Homozygous", homozygous.text],
    hemizygous.least > 0 && ["Hemizygous", hemizygous.text],
  ];
}

export function showAnswer(answer) {
  const { carriers, spent } = answer;
  const headline = element(
    "p",
    {},
    element("strong", { id: "count" }, carriers.text),
    ` ${describeCarriers(carriers)} `,
    code(answer.variant),
  );
  const bands = carriers.parts.map((part) => [part.age, part.text]);
  fill(
    byId("answer"),
    element("div", { class: "result" }, headline, element("p", { id: "certainty" }, describeCertainty(answer))),
    facts([
      ...(carriers.genotypes ? genotypeFacts(carriers.genotypes) : []),
      ["Among", `${describePeople(answer.among)}, in ${describeSource(answer)}`],
      answer.caveat && ["Mind", answer.caveat],
      ["Spent", spent > 0 ? queries(spent) : "Nothing: this question was asked before"],
    ]),
    bands.length > 1 && table(["Age band", "Carriers"], bands),
  );
}
