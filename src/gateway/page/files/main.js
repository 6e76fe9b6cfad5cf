import { showAnswer } from "./answer.js";
import { call, setToken } from "./api.js";
import { clearChain, showChain } from "./chain.js";
import { showDataset } from "./dataset.js";
import { byId, element, fill, shortened } from "./dom.js";
import { chosenFilters, offerFilters, showCost } from "./filters.js";
import { remember, saveHistory } from "./history.js";
import { startListing } from "./listing.js";
import { closeSuggestions, startSearch } from "./search.js";
import { askAndWatch } from "./steps.js";

let account = "";
let asking = false;

/** Gives nothing if it fails, or if another dataset was chosen meanwhile. */
async function refreshDataset() {
  const name = byId("dataset").value;
  const dataset = await call("dataset", { dataset: name }).catch((error) => ({ error }));
  if (name !== byId("dataset").value) return undefined;
  if (dataset.error) {
    fill(byId("dataset-card"), element("p", { class: "problem" }, dataset.error.message));
    return undefined;
  }
  showDataset(dataset);
  return dataset;
}

async function chooseDataset() {
  offerFilters();
  byId("variant-note").textContent = "";
  const dataset = await refreshDataset();
  if (!dataset) return;
  offerFilters(dataset.panel);
  byId("assembly").textContent = dataset.panel ? `${dataset.panel.assemblyId}, 1-based` : "";
}

function setAsking(value) {
  asking = value;
  // A disabled button would drop the keyboard's focus.
  byId("ask").setAttribute("aria-disabled", value);
}

async function ask(event) {
  event.preventDefault();
  if (asking) return;
  setAsking(true);
  closeSuggestions();
  clearChain();
  fill(byId("answer"));
  fill(byId("problem"));
  byId("answer-card").scrollIntoView({ block: "nearest" });
  try {
    const question = { dataset: byId("dataset").value, variant: byId("variant").value, ...chosenFilters() };
    const answer = await askAndWatch(question);
    showAnswer(answer);
    showChain(answer, account);
    remember(answer);
  } catch (error) {
    fill(byId("problem"), `No count: ${error.message}`);
  }
  setAsking(false);
  await refreshDataset();
}

async function openWorkspace() {
  const overview = await call("overview");
  account = overview.address;
  byId("account").textContent = `Asking as ${shortened(overview.account)} on chain ${overview.chainId}`;
  byId("unlock").hidden = true;
  if (overview.datasets.length === 0) throw new Error("There is no dataset yet. See `bioeth dataset create --help`.");
  const options = overview.datasets
    .sort((left, right) => right.askable - left.askable)
    .map(({ name, askable }) => element("option", { value: name }, askable ? name : `${name} (closed to you)`));
  fill(byId("dataset"), ...options);
  await chooseDataset();
  byId("workspace").hidden = false;
  byId("dataset").focus();
}

async function start() {
  fill(byId("page-problem"));
  try {
    await openWorkspace();
  } catch (error) {
    if (error.status !== 401) {
      fill(byId("page-problem"), error.message);
      return;
    }
    if (!byId("unlock").hidden) fill(byId("page-problem"), "That is not this gateway's token.");
    byId("unlock").hidden = false;
    byId("token").focus();
  }
}

byId("unlock").addEventListener("submit", (event) => {
  event.preventDefault();
  setToken(byId("token").value.trim());
  byId("token").value = "";
  start();
});
byId("dataset").addEventListener("change", chooseDataset);
byId("question").addEventListener("change", showCost);
byId("question").addEventListener("submit", ask);
byId("save-history").addEventListener("click", saveHistory);
startSearch();
startListing(refreshDataset);
clearChain();
start();
