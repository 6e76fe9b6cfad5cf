// page_answers.js URL: single questions in front of the stand-in, with two datasets and a quota of 6.

import assert from "node:assert/strict";
import { ask, outcomeOf, rowsOf, withPage } from "./browser.js";

const url = process.argv[2];
const allele = "1:1001:A>G";

await withPage(url, async (page) => {
  const control = (path) => fetch(`${url}/${path}`);
  const isInView = (selector) =>
    page.locator(selector).evaluate((node) => {
      const { top, bottom } = node.getBoundingClientRect();
      return top >= 0 && bottom <= window.innerHeight + 1;
    });

  await page.selectOption("#phenotype", "HP:0000011");
  assert.equal(await ask(page, allele), "1");
  await page.getByText("5 queries left").waitFor();
  await page.getByText("Free, since this was asked before.").waitFor();

  // A reload, and Back.
  for (const leave of [() => page.reload(), () => page.goto(`${url}/info`).then(() => page.goBack())]) {
    await leave();
    assert.match(await page.textContent("#answer:has(#count)"), /1 person carries.*phenotype HP:0000011, in cardio/);
    assert.equal(await page.inputValue("#phenotype"), "HP:0000011");
    assert.deepEqual(await rowsOf(page, "#history"), [[allele, "cardio@1", "phenotype HP:0000011", "1"]]);
  }

  assert.match(await ask(page, "1:1001:A>"), /No count.*last answer is below/s);
  assert.equal(await page.textContent("#count"), "1");

  // Another choice during a count.
  await page.selectOption("#phenotype", "");
  for (const change of [() => page.selectOption("#sex", "male"), () => page.selectOption("#dataset", "neuro")]) {
    await control("hold");
    await page.fill("#variant", allele);
    await page.press("#ask", "Enter");
    await page.locator("#steps [aria-current]").waitFor();
    await change();
    await control("release");
    await page.getByText("that count is in the history").waitFor();
    assert.equal(await page.locator("#count").count(), 0);
  }
  assert.deepEqual((await rowsOf(page, "#history")).slice(0, 2), [
    [allele, "cardio@1", "sex male", "2"],
    [allele, "cardio@1", "everyone", "6"],
  ]);
  await page.selectOption("#dataset", "cardio");
  await page.getByText("3 queries left").waitFor();

  await control("down");
  assert.equal(
    await ask(page, "1:2001:A>G"),
    "No count: cannot reach coprocessor 1. Whoever runs this gateway can help.",
  );
  await control("up");

  // A phone.
  await page.setViewportSize({ width: 360, height: 640 });
  await page.getByLabel("40-49").check();
  await page.getByLabel("60+").check();
  await page.fill("#variant", "1:2001");
  await page.getByRole("option", { name: "1:2001:A>T" }).waitFor();
  const suggestions = await page.locator("#suggestions").boundingBox();
  const button = page.locator("#ask");
  assert(suggestions.y + suggestions.height <= (await button.boundingBox()).y);
  await page.fill("#variant", "chr1-1001-A-G");
  await page.getByText(`This is ${allele}`).waitFor();
  await button.click();
  assert.equal(await outcomeOf(page), "3");
  assert(await isInView("#answer .result"));
  assert.equal(await page.evaluate(() => document.activeElement.id), "ask");

  assert.match(await ask(page, "1:2001:A>G"), /quota.*is spent/);
  await page.getByLabel("60+").uncheck();
  assert.equal(await ask(page, "1:2001:A>G"), "1");
  await page.getByText("0 queries left; the next in 50 blocks").waitFor();
  assert.equal(await ask(page, allele), "2", "what is paid for needs no quota");
});
