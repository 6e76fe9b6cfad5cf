import { byId, element, fill } from "./dom.js";

const bands = [...byId("ages").querySelectorAll("input")];
/** Each item lists filters that may be used together. */
let combinations = [];

export function choice() {
  return {
    dataset: byId("dataset").value,
    sex: byId("sex").value,
    ages: bands.filter((band) => band.checked).map((band) => band.value),
    phenotype: byId("phenotype").value,
    everyone: byId("everyone").checked,
  };
}

/** Whether a question is of the dataset and the people that the form now shows. */
export const isChosen = (question) =>
  Object.entries(choice()).every(([name, value]) => String(question[name]) === String(value));

export function chooseFilters({ sex, ages, phenotype, everyone }) {
  byId("everyone").checked = everyone && !byId("everyone-field").hidden;
  byId("sex").value = sex;
  for (const band of bands) band.checked = ages.includes(band.value);
  byId("phenotype").value = phenotype;
}

/** Why the chosen filters cannot be asked, if they cannot. */
export function obstacle() {
  const { sex, ages, phenotype } = choice();
  const used = [sex && "sex", ages.length > 0 && "age", phenotype && "phenotype"].filter(Boolean);
  const offered = combinations.some((together) => used.every((filter) => together.includes(filter)));
  return offered ? undefined : `This dataset cannot be filtered by ${used.join(" and ")} together.`;
}

/** Shows the filters of a dataset's panel, with none chosen, and whether it can say of how many people. */
export function offerFilters({ filters = "", terms = [] } = {}, everyone = { lack: true }) {
  byId("everyone-field").hidden = Boolean(everyone.lack);
  byId("everyone").checked = Boolean(everyone.isSpare);
  combinations = filters.split(",").map((together) => together.split("+"));
  const has = (filter) => combinations.flat().includes(filter);
  byId("sex-field").hidden = !has("sex");
  byId("ages").hidden = !has("age");
  byId("phenotype-field").hidden = !has("phenotype");
  byId("sex").value = "";
  for (const band of bands) band.checked = false;
  const options = terms.map((term) => element("option", { value: term }, term));
  fill(byId("phenotype"), element("option", { value: "" }, "Any"), ...options);
}
