import { call } from "./api.js";
import { amount, byId, code, element, facts, fill, hint, number, shortened } from "./dom.js";

let account = "";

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

export function startChain(address) {
  account = address;
  fill(byId("chain"), hint("After a query, this shows its public record: who asked and when, but not what."));
}

/** `setting` is the gateway's reply, and `counts` are the queries behind its counts. */
export function showChain(setting, counts) {
  const parts = [...counts, ...(setting.partsOfEveryone ?? [])];
  fill(
    byId("chain"),
    hint("Anyone can read this. The variant, the filters and the count appear only as handles of ciphertexts."),
    parts.length > 1 &&
      hint(
        `It shows that there were ${parts.length} queries: one for each variant, gene, age band and number of people.`,
      ),
    parts.every((part) => !part.spentQuota) && hint("Nothing was sent this time. This is the earlier record."),
    facts([
      ["Asker", abridged(account)],
      ["Dataset", code(setting.dataset)],
      ["Contract", abridged(setting.contract)],
    ]),
    ...parts.map(describeQuery),
  );
}
