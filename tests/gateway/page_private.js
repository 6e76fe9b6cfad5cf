// page_private.js URL: the page in front of the stand-in, on a dataset with differential privacy.

import assert from "node:assert/strict";
import { checkLayouts, outcomeOf, withPage } from "./browser.js";

await withPage(process.argv[2], async (page) => {
  await page.getByText("50 of 50 queries left, for everyone together").waitFor();
  await page.fill("#variant", "1:1001:A>G");
  await page.press("#ask", "Enter");
  assert.equal(await outcomeOf(page), "about 6");
  assert.match(await page.textContent("#answer"), /95% interval is 0 to 14.*sigma of 4\.0, so no carrier is certain/);
  await page.getByText("49 of 50 queries left, for everyone together").waitFor();
  await checkLayouts(page, "private");
});
