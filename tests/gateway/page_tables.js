// page_tables.js URL: pasted lists in front of the stand-in, with genotypes.

import assert from "node:assert/strict";
import { list, rowsOf, savedHistory, useTable, withPage } from "./browser.js";

const url = process.argv[2];

await withPage(url, async (page) => {
  const carriers = async () => (await rowsOf(page, "#listing")).map((row) => row[1]);
  const absent = Array.from({ length: 23 }, (_, i) => `2,${i + 1},A,G`);
  const text = ["chrom,pos,ref,alt", "1,1001,A,G", "1,oops", ...absent, "1,2001,A,G"].join("\n");

  await list(page, text);
  assert.deepEqual((await carriers()).slice(0, 3), ["", "not read as a variant", "not in the panel"]);
  await page.fill("#listing-text", "1:2001:A>T");
  assert(await page.isHidden("#count-page"), "that list has left the box");
  await page.fill("#listing-text", text);
  await useTable(page, "#count-page");
  await page.locator("#listing:focus").waitFor();
  assert.equal(await page.textContent("#listing-setting"), "In cardio, version 1, on GRCh38, among everyone");

  await useTable(page, "#next");
  assert.equal(await page.textContent("#count-page"), "Count these, for 1 query");
  assert.equal(await page.evaluate(() => document.activeElement.id), "next");
  await useTable(page, "#previous");
  assert.equal((await carriers())[0], "6");
  await page.reload();
  await page.locator("#listing table").waitFor();
  assert.equal((await carriers())[0], "6");
  await list(page, "NOGENE");
  assert.match(await page.textContent("#listing-problem"), /no count for NOGENE/);
  assert.equal((await carriers())[0], "6");

  const saved = await savedHistory(page);
  assert.match(saved[0], /"allele_count","allele_number","allele_frequency","note","version","people"$/);
  assert.match(saved[1], /"1:1001:A>G","any","any","any",6,6,6,1,2,0,8,14,0\.5714\d*,"",1,""$/);
  assert.match(saved[3], /"2:1:A>G",.*"NA","NA","NA",0,.*"not in the panel",1,""$/);

  // Another choice during a count.
  await list(page, "1:2001-3001");
  await fetch(`${url}/hold`);
  await page.click("#count-page");
  await page.getByText("Query 1 of 3").waitFor();
  await page.selectOption("#sex", "female");
  await fetch(`${url}/release`);
  await page.getByText("those counts are in the history").waitFor();
  assert.deepEqual(await carriers(), []);
  assert.match(await page.textContent("#chain"), /there were 3 queries/);
});
