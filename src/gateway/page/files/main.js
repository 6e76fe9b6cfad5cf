import { call, setToken } from "./api.js";
import { startChain } from "./chain.js";
import { showDataset } from "./dataset.js";
import { byId, element, fill, shortened } from "./dom.js";
import { choice, chooseFilters, offerFilters } from "./filters.js";
import { restoreHistory, saveHistory } from "./history.js";
import { clearListing, refreshListing, restoreListing, startListing } from "./listing.js";
import { clearAnswer, restoreAnswer, showCost, startQuestion } from "./question.js";
import { startSearch } from "./search.js";
import { keep, keepFor, kept } from "./tab.js";

const refreshMilliseconds = 30_000;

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
  offerFilters(dataset.panel, dataset.everyone);
  byId("assembly").textContent = dataset.panel ? `${dataset.panel.assemblyId}, 1-based` : "";
}

/** Quota returns with time, and other programs spend it. */
function refreshAll() {
  if (byId("workspace").hidden || document.hidden) return;
  refreshDataset();
  refreshListing();
  showCost();
}

async function onChoice({ target }) {
  if (target.id === "variant") return;
  clearAnswer();
  clearListing();
  if (target.id === "dataset") await chooseDataset();
  keep("choice", choice());
  showCost();
}

async function openWorkspace() {
  const overview = await call("overview");
  keepFor(overview.address);
  startChain(overview.address);
  restoreHistory();
  byId("account").textContent = `Asking as ${shortened(overview.account)} on chain ${overview.chainId}`;
  byId("unlock").hidden = true;
  if (overview.datasets.length === 0) throw new Error("This gateway serves no dataset yet.");
  const options = overview.datasets
    .sort((left, right) => right.askable - left.askable)
    .map(({ name, askable }) => element("option", { value: name }, askable ? name : `${name} (closed to you)`));
  fill(byId("dataset"), ...options);
  const earlier = kept("choice");
  const isStillThere = overview.datasets.some(({ name }) => name === earlier?.dataset);
  if (isStillThere) byId("dataset").value = earlier.dataset;
  await chooseDataset();
  if (isStillThere) chooseFilters(earlier);
  keep("choice", choice());
  restoreAnswer();
  showCost();
  byId("workspace").hidden = false;
  byId("dataset").focus();
  await restoreListing();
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
byId("question").addEventListener("change", onChoice);
byId("save-history").addEventListener("click", saveHistory);
startSearch();
startQuestion(refreshAll);
startListing(refreshAll);
window.addEventListener("focus", refreshAll);
setInterval(refreshAll, refreshMilliseconds);
start();
