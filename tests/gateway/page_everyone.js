// page_everyone.js URL: the denominator, rsIDs and a dataset's description.

import assert from "node:assert/strict";
import { ask, checkLayouts, list, rowsOf, useTable, withPage } from "./browser.js";

await withPage(process.argv[2], async (page) => {
  await page.locator("#dataset:focus").waitFor();
  assert.equal(await page.textContent("#description"), "Hearts <b>and</b> minds");
  assert.equal(await page.getAttribute("#dataset-card a", "href"), "mailto:access@example.org");
  assert.match(await page.textContent("#dataset-card"), /biomedical research \(DUO:0000006\)/);

  await page.fill("#variant", "rs11");
  await page.getByText("Spends 2 queries, with 1 for the number of people").waitFor();
  await ask(page, "rs11");
  assert.match(await page.textContent("#answer"), /^6 of 7 people carry 1:1001:A>G.*2 queries/);
  await list(page, "rs22\nNM_9.1:c.4del");
  await useTable(page, "#count-page");
  assert.deepEqual(await rowsOf(page, "#listing"), [
    ["1:2001:A>G", "3 of 7"],
    ["1:2001:A>T", "1 of 7"],
    ["NM_9.1:c.4del", "on a transcript; convert it to genomic HGVS"],
  ]);
  await checkLayouts(page, "everyone");

  // Its quota is small, so nothing is asked unbidden.
  await page.selectOption("#dataset", "exomes");
  await page.getByText("Any variant on GRCh38").waitFor();
  await ask(page, "1:2001:A>T");
  assert.match(await page.textContent("#answer"), /^1 person carries.*Alleles1/);
  await page.check("#everyone");
  await ask(page, "1:1001:A>G");
  assert.match(await page.textContent("#answer"), /^6 of 7 people.*at least 0.5714 \(8 alleles; a lower bound/);
});
