// page_real.js URL VARIANT COUNT: from an empty page to the count of a variant's female carriers, by keyboard alone.

import assert from "node:assert/strict";
import { checkLayouts, outcomeOf, withPage } from "./browser.js";

const [url, variant, count] = process.argv.slice(2);

await withPage(url, async (page) => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await page.locator("#dataset:focus").waitFor();
  await press("Tab");
  await page.keyboard.type(`chr${variant.split(":").slice(0, 2).join(":").slice(0, -1)}`);
  await page.getByRole("option", { name: variant }).waitFor();
  await press("ArrowDown", "Enter");
  assert.equal(await page.inputValue("#variant"), variant);
  await press("Tab", "f", "Shift+Tab", "Enter");

  await page.locator("#steps [aria-current]").waitFor();
  assert.equal(await outcomeOf(page), count);
  assert.equal(await page.locator("#steps .done").count(), 4);
  assert.match(await page.textContent("#answer"), /exact.*sex female.*1 query/);
  assert.match(await page.textContent("#chain .input-data"), /^0x[0-9a-f]{200,}$/);
  assert.match(await page.textContent("#chain"), /PackedQueryAnswered/);
  assert.match(await page.textContent("#dataset-card"), /finalized.*hospital-1/);
  await checkLayouts(page, "real");
});
