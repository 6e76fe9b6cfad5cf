// page_listing.js URL: the table and plot in front of the stand-in, with genotypes and a floor of 2.

import assert from "node:assert/strict";
import { checkLayouts, list, outcomeOf, rowsOf, withPage } from "./browser.js";

await withPage(process.argv[2], async (page) => {
  const rows = () => rowsOf(page, "#listing");
  const count = async (cost) => {
    assert.equal(await page.textContent("#count-page"), `Count these, for ${cost}`);
    await page.click("#count-page");
    await page.locator("#count-page").waitFor({ state: "hidden" });
  };

  await page.fill("#variant", "1:1001:A>G");
  await page.press("#ask", "Enter");
  assert.equal(await outcomeOf(page), "6");
  assert.match(await page.textContent("#answer"), /0\.5714 \(8 of 14 alleles\)/);

  await list(page, "one");
  await count("4 queries");
  assert.equal(await page.textContent("#gene-count"), "3");
  assert.deepEqual(await rows(), [
    ["1:2001:A>G", "3", "0 to 1", "3 to 4 of 12", "0.25 to 0.3333"],
    ["1:2001:A>T", "fewer than 2", "", "", ""],
    ["1:3001:GTC>G", "2", "0 to 2", "2 to 4 of 14", "0.1429 to 0.2857"],
  ]);
  assert.equal(await page.locator(".plot g.certain").count(), 2);
  await checkLayouts(page, "listing");

  await list(page, "chr1:1,001-2,001");
  assert(await page.isHidden("#count-page"), "all three were counted before");
  assert.equal((await rows()).length, 3);
  await list(page, "1-1001-A-G\n1:1002:A>G\nchr1:1001:A>G");
  assert.deepEqual(
    (await rows()).map((row) => row[1]),
    ["6", "not in the panel"],
  );
  await list(page, "<b>BRCA1</b>");
  assert.match(await page.textContent("#listing-problem"), /no count for <b>BRCA1<\/b>/);
});
