import { byId, element, fill, queries } from "./dom.js";

const bands = [...byId("ages").querySelectorAll("input")];
/** Each item lists filters that may be used together. */
let combinations = [];

export function chosenFilters() {
  return {
    sex: byId("sex").value,
    ages: bands.filter((band) => band.checked).map((band) => band.value),
    phenotype: byId("phenotype").value,
  };
}

export function showCost() {
  const { sex, ages, phenotype } = chosenFilters();
  const used = [sex && "sex", ages.length > 0 && "age", phenotype && "phenotype"].filter(Boolean);
  const offered = combinations.some((together) => used.every((filter) => together.includes(filter)));
  byId("cost").textContent = offered
    ? `Spends ${queries(Math.max(ages.length, 1))}${ages.length > 1 ? ", one a band" : ""}. Asking again is free.`
    : `This dataset cannot be filtered by ${used.join(" and ")} together.`;
}

/** Shows the filters of a dataset's panel, with none chosen. */
export function offerFilters({ filters = "", terms = [] } = {}) {
  combinations = filters.split(",").map((together) => together.split("+"));
  const has = (filter) => combinations.flat().includes(filter);
  byId("sex-field").hidden = !has("sex");
  byId("ages").hidden = !has("age");
  byId("phenotype-field").hidden = !has("phenotype");
  byId("sex").value = "";
  for (const band of bands) band.checked = false;
  const options = terms.map((term) => element("option", { value: term }, term));
  fill(byId("phenotype"), element("option", { value: "" }, "Any"), ...options);
  showCost();
}
