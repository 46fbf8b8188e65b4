import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { onPage } from "./browser.mjs";
import { ENDLESS, lecture } from "./lecture.mjs";

const FACTORIAL = { language: "iswim", program: "Y (λf n. if n = 0 then 1 else n * f (n - 1)) 3" };
const TAKE = { language: "miranda", program: "main = take 3 (map (*2) [1..])" };
const command = fileURLToPath(new URL("../../../target/debug/kapsi", import.meta.url));

for (const [evaluation, settings] of [["strict", FACTORIAL], ["lazy", { ...FACTORIAL, evaluation: "lazy", beta: "on" }], ["lazy", TAKE]]) {
  onPage(`each ${evaluation} step of ${settings.program} is whole and legible at 1280 × 720`, settings, async (page, shows) => {
    await shows("#count", /^0 of \d+$/);
    await page.click("#present");
    await shows("#evaluation-name", `${evaluation} evaluation`);
    await shows("#key", "the next redex");
    assert.ok((await lecture(page)) > 40);
  });
}

onPage("Esc leaves full screen, and only the next one stops the run", { program: `1\n${ENDLESS}` }, async (page, shows) => {
  // A browser may leave full screen itself, and then pass the key on or not.
  for (const byBrowser of [false, true]) {
    await page.click("#present");
    await page.waitForFunction(() => document.fullscreenElement);
    if (byBrowser) await page.evaluate(() => document.exitFullscreen());
    await page.keyboard.press("Escape");
    await page.waitForFunction(() => !document.fullscreenElement && !document.querySelector(".presenting"));
    assert.equal(await page.textContent("#status"), "running…");
  }
  await page.waitForTimeout(500);
  await page.keyboard.press("Escape");
  await shows("#status", "stopped");
});

onPage("the β steps keep level with the graph", { ...FACTORIAL, beta: "on" }, async (page, shows) => {
  await shows("#count", /^0 of 50$/);
  assert.equal(await page.locator("#beta-steps .step").count(), 1);
  for (const [step, term] of [["7", "→ if false then"], ["47", "→ 3 * (2 * (1 * 1))"], ["49", "→ 3 * 2 "], ["50", "→ 6 "]]) {
    await page.locator("#step").fill(step);
    await shows("#beta-steps .step:last-child", term);
  }
});

onPage("a click opens a box, and another closes it", { ...FACTORIAL, step: "3" }, async (page, shows) => {
  await shows("#count", /^3 of 50$/);
  const box = page.locator("[data-box]", { hasText: "B (if) (C (=) 0)" });
  const id = await box.getAttribute("data-box");
  await box.click();
  await shows("#picture text", /^if$/);
  await shows("#count", /^3 of 50$/);
  await page.click(`[data-box='${id}']`);
  await box.waitFor();
  await page.check("#whole");
  await page.locator("#picture rect.box").first().waitFor({ state: "detached" });
});

onPage("the stand-alone stepper counts each expression's steps, and opens its boxes", "", async (page, shows) => {
  const stepper = (...texts) => execFileSync(command, ["trace", "--lang", "iswim", "--format", "html", ...texts.flatMap((text) => ["-e", text])]).toString();
  await page.goto("about:blank");
  await page.setContent(stepper("S K K x", "K a b", FACTORIAL.program));
  const seen = [];
  for (let press = 0; press < 8; press++) {
    seen.push(`${await page.textContent("#expression :checked")}, ${await page.textContent("#count")}`);
    await page.keyboard.press("Space");
  }
  assert.deepEqual(seen.slice(2, 5), ["1: S K K x, step 2 of 2", "2: K a b, step 0 of 1", "2: K a b, step 1 of 1"]);
  await page.locator("[data-box]").first().click();
  await shows("#picture text", /^if$/);
  assert.equal(await page.locator("[data-box]").count(), 0);
});
