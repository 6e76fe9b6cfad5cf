import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

function findChromium() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const found = process.env.BIOETH_CHROMIUM ?? onPath.find(existsSync);
  assert(found, "install chromium, or name its program in BIOETH_CHROMIUM");
  return found;
}

/** Runs `steps` on the page at `url`, which must raise no error and load nothing from elsewhere. */
export async function withPage(url, steps) {
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  try {
    const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
    page.setDefaultTimeout(120_000);
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => request.url().includes(url) || faults.push(request.url()));
    page.on("console", (message) => /Content.Security.Policy/.test(message.text()) && faults.push(message.text()));
    await page.goto(url);
    await steps(page);
    assert.deepEqual(faults, []);
  } finally {
    await browser.close();
  }
}

/** Waits for the question that is under way, and gives its count or the reason that there is none. */
export async function outcomeOf(page) {
  await page.locator("#answer-card[aria-busy=false]").waitFor();
  return (await page.textContent("#problem")) || page.textContent("#count");
}

export async function ask(page, variant) {
  await page.fill("#variant", variant);
  await page.press("#ask", "Enter");
  return outcomeOf(page);
}

export const rowsOf = (page, within) =>
  page
    .locator(`${within} tbody tr`)
    .evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));

/** Clicks a button of the table's, and waits for what it does. */
export async function useTable(page, button) {
  await page.click(button);
  await page.locator("#listing-card[aria-busy=false]").waitFor();
}

export async function list(page, text) {
  await page.fill("#listing-text", text);
  await useTable(page, "#list");
}

export async function savedHistory(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.press("#save-history", "Enter")]);
  return readFileSync(await download.path(), "utf8").split("\r\n");
}

/** Fails if the page scrolls sideways, wide or narrow. With BIOETH_SCREENSHOTS, saves both views in that folder. */
export async function checkLayouts(page, name) {
  for (const width of [1200, 360]) {
    await page.setViewportSize({ width, height: 800 });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    const folder = process.env.BIOETH_SCREENSHOTS;
    if (folder) await page.screenshot({ path: join(folder, `${name}-${width}.png`), fullPage: true });
  }
}
