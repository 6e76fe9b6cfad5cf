import { call } from "./api.js";
import { amount, byId, code, element, facts, fill, hint, number, shortened } from "./dom.js";

const abridged = (hex) => element("code", { title: hex }, shortened(hex));

/** Reads the query's first transaction back from the chain, so that the panel shows the record and not a claim. */
async function transactionFacts(part) {
  const [hash] = part.transactions;
  if (!hash) return [["Transactions", "Sent by an earlier attempt"]];
  const { block, events, input } = await call("transaction", { hash });
  return [
    ["Transaction", abridged(hash)],
    part.transactions.length > 1 && ["Followed by", `${number(part.transactions.length - 1)} more`],
    ["Block", number(block)],
    ["Gas", number(part.gas)],
    ["Events", [...new Set(events)].join(", ")],
    [
      `Input, ${amount(input.length / 2 - 1, "byte", "bytes")}`,
      element("code", { class: "input-data", tabindex: 0 }, input),
    ],
  ];
}

function describeQuery(part, index) {
  const body = element("div", {}, hint("Reading the chain…"));
  const details = element("details", {}, element("summary", {}, `Query ${part.queryId}`), body);
  const load = async () => {
    const rows = await transactionFacts(part).catch((error) => [["Transaction", error.message]]);
    fill(body, facts([["Answer handle", abridged(part.resultHandle)], ...rows]));
  };
  details.addEventListener("toggle", load, { once: true });
  details.open = index === 0;
  return details;
}

export function clearChain() {
  fill(byId("chain"), hint("After a query, this shows its public record: who asked and when, but not what."));
}

export function showChain(answer, account) {
  fill(
    byId("chain"),
    hint("Anyone can read this. The variant, the filters and the count appear only as handles of ciphertexts."),
    answer.carriers.parts.length > 1 && hint("Each age band is a query of its own, so their number shows."),
    answer.quota.spent === 0 && hint("Nothing was sent this time. This is the record of the earlier query."),
    facts([
      ["Asker", abridged(account)],
      ["Dataset", code(answer.dataset)],
      ["Contract", abridged(answer.contract)],
    ]),
    ...answer.carriers.parts.map(describeQuery),
  );
}
