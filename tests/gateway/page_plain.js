// page_plain.js URL TOKEN_FILE: the page in front of the stand-in, with noise, a floor and hostile names.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { ask, checkLayouts, savedHistory, withPage } from "./browser.js";

const [url, tokenFile] = process.argv.slice(2);

await withPage(url, async (page) => {
  const unlock = async (token) => {
    await page.fill("#token", token);
    await page.keyboard.press("Enter");
  };

  await unlock("a-token-that-is-wrong");
  await page.getByText("That is not this gateway's token.").waitFor();
  await unlock(readFileSync(tokenFile, "utf8"));
  assert.equal(await page.textContent("#dataset-card h2"), '=1+2,"<img src=x>"');
  assert.match(await page.textContent("#dataset-card"), /<script>alert\(1\)<\/script>/);

  assert.equal(await ask(page, "NC_000001.11:g.1001A>G"), "5 to 8");
  assert.match(await page.textContent("#answer"), /true count is from 5 to 8/);
  await page.getByText("3 queries left").waitFor();
  assert.equal(await ask(page, "chrX-1001-C-A"), "fewer than 4");
  assert.match(await ask(page, "1:1002:A>G"), /not in this dataset's panel/);
  await page.getByLabel("40-49").check();
  await page.getByLabel("60+").check();
  assert.match(await page.textContent("#cost"), /Spends 2 queries/);
  assert.equal(await ask(page, "1:1001:A>G"), "1 to 7");
  await checkLayouts(page, "plain");
  assert.match(await ask(page, "1:2001:A>G"), /quota .* is spent.*wait 50 blocks/);
  assert.equal(await page.locator("main img, main script").count(), 0);

  const rows = (await savedHistory(page)).slice(1).map((row) => row.replace(/^"[^"]*",/, ""));
  const dataset = `"'=1+2,""<img src=x>""","GRCh38"`;
  const rest = `${',""'.repeat(6)},1,""`;
  assert.deepEqual(rows, [
    `${dataset},"1:1001:A>G","any","any","any","5 to 8",5,8,1${rest}`,
    `${dataset},"X:1001:C>A","any","any","any","fewer than 4",0,3,1${rest}`,
    `${dataset},"1:1001:A>G","any","40-49, 60+","any","1 to 7",1,7,2${rest}`,
    "",
  ]);

  await page.selectOption("#dataset", "closed");
  await page.getByText(/You cannot ask this dataset: .* has no grant/).waitFor();
});
