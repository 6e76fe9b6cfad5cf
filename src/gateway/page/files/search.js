import { call, forPage } from "./api.js";
import { byId, element, fill } from "./dom.js";

const input = byId("variant");
const list = byId("suggestions");
const note = byId("variant-note");
let variants = [];
let active = -1;
let newest = 0;

function show(found, highlighted = -1) {
  variants = found;
  active = highlighted;
  const option = (variant, i) =>
    element("div", { role: "option", id: `suggestion-${i}`, "aria-selected": i === active }, variant);
  fill(list, ...variants.map(option)).hidden = variants.length === 0;
  input.setAttribute("aria-expanded", !list.hidden);
  input.setAttribute("aria-activedescendant", active < 0 ? "" : `suggestion-${active}`);
}

/** Also drops any search that is under way. */
export function closeSuggestions() {
  newest += 1;
  show([]);
}

function choose(variant) {
  input.value = variant;
  note.textContent = "";
  closeSuggestions();
  input.dispatchEvent(new Event("change"));
}

async function suggest() {
  closeSuggestions();
  const mine = newest;
  const found = await call("search", { dataset: byId("dataset").value, text: input.value }).catch((error) => ({
    variants: [],
    note: error.message,
  }));
  if (mine !== newest) return;
  // A list with nothing to choose would only cover the button.
  note.textContent = found.isWhole ? `This is ${found.variants[0]}` : forPage(found.note);
  show(found.isWhole ? [] : found.variants);
}

function onKey(event) {
  if (event.key === "Escape") {
    closeSuggestions();
  } else if (event.key === "Enter" && active >= 0) {
    event.preventDefault();
    choose(variants[active]);
  } else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
    event.preventDefault();
    if (list.hidden) suggest();
    else if (event.key === "ArrowDown") show(variants, (active + 1) % variants.length);
    else show(variants, (active <= 0 ? variants.length : active) - 1);
  }
}

export function startSearch() {
  input.addEventListener("input", suggest);
  input.addEventListener("click", suggest);
  input.addEventListener("keydown", onKey);
  input.addEventListener("blur", closeSuggestions);
  list.addEventListener("mousedown", (event) => {
    // Keeps the focus in the field, whose blur would close the list before the choice.
    event.preventDefault();
    if (event.target !== list) choose(event.target.textContent);
  });
}
