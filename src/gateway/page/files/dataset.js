import { forPage } from "./api.js";
import { amount, byId, element, facts, fill, number, queries, shortened } from "./dom.js";

function describeQuota({ left, lifetimeLeft, waitBlocks }) {
  if (left === null) return "No limit";
  const wait = waitBlocks ? `; the next in ${amount(waitBlocks, "block", "blocks")}` : "";
  const inAll = lifetimeLeft !== null && lifetimeLeft !== left ? `, and ${number(lifetimeLeft)} in all` : "";
  return `${queries(left)} left${inAll}${wait}`;
}

function describeLimits({ rateLimit, lifetimeCap }) {
  const limits = [
    rateLimit && `${queries(rateLimit.queries)} in any ${amount(rateLimit.blocks, "block", "blocks")}`,
    lifetimeCap && `${queries(lifetimeCap)} in all`,
  ];
  return limits.filter(Boolean).join("; ") || "None";
}

function describeContributors({ contributors }) {
  const names = contributors.map(({ label, uploaded }) => shortened(label) + (uploaded ? "" : " (no upload)"));
  return names.join(", ") || "None yet";
}

function describePanel({ variants, assemblyId }) {
  return `${variants === null ? "Any variant" : amount(variants, "variant", "variants")} on ${assemblyId}`;
}

// Upwards, so that no promise looks better than it is.
function thousandths(epsilon) {
  return Math.ceil(1000 * epsilon - 1e-9) / 1000;
}

function describePrivacy({ epsilon, delta, honest, epsilonAlone }) {
  const alone = thousandths(epsilonAlone);
  const condition = honest > 1 ? `, if ${honest} hospitals are honest; epsilon ${alone} if only one is` : "";
  return `Epsilon ${thousandths(epsilon)}, delta ${delta}${condition}`;
}

function describeNoise({ privacy, noiseBound }) {
  if (privacy) return `Gaussian, with a sigma of ${privacy.sigma.toFixed(1)} people`;
  return noiseBound ? `0 to ${number(noiseBound - 1)} is added to each count` : "None";
}

export function showDataset(dataset) {
  const { about, everyone, panel, privacy, floor } = dataset;
  const budgetLeft = dataset.quota?.budgetLeft ?? privacy?.budgetLeft;
  const title = element("h2", {}, dataset.name);
  fill(
    byId("dataset-card"),
    element("div", { class: "heading" }, title, element("span", { class: "badge" }, dataset.state)),
    dataset.refusal && element("p", { class: "problem" }, `You cannot ask this dataset: ${forPage(dataset.refusal)}`),
    about.description && element("p", { id: "description" }, about.description),
    facts([
      about.contact && ["Contact", element("a", { href: about.contactUrl, rel: "noreferrer" }, about.contact)],
      about.conditions.length > 0 && ["Use", about.conditions.join("; ")],
      ["Version", String(dataset.version)],
      panel && ["Panel", describePanel(panel)],
      panel?.genes > 0 && ["Genes", number(panel.genes)],
      panel && ["Counts", panel.genotypes ? "Carriers, genotypes and allele frequencies" : "Carriers"],
      everyone?.lack && ["People", `No number: ${everyone.lack}`],
      panel && ["Filters", panel.filters.replaceAll(",", "; ").replaceAll("+", " with ") || "None"],
      ["Tier", dataset.tier],
      ["Coordinator", shortened(dataset.coordinator)],
      ["Contributors", describeContributors(dataset)],
      ["Uploads", `${dataset.completeUploads} complete, of at least ${Math.max(dataset.minContributors, 1)} required`],
      ["Access", dataset.openAccess ? "Open to anyone" : "By the coordinator's grant"],
      privacy && ["Privacy", describePrivacy(privacy)],
      privacy && ["Budget", `${number(budgetLeft)} of ${queries(privacy.budget)} left, for everyone together`],
      ["Noise", describeNoise(dataset)],
      ["Floor", floor ? `Counts below ${number(floor)} are withheld` : "None"],
      ["Limits", describeLimits(dataset)],
      ["Your quota", describeQuota(dataset.quota)],
    ]),
  );
}
