import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { downloaded, enter, onPage } from "./browser.mjs";

const FACTORIAL = { language: "iswim", program: "fac n = if n = 0 then 1 else n * fac (n - 1)\nfac 1\nfac 3" };

onPage("keys step from anywhere outside the editor, and change no menu", "", async (page, shows) => {
  await shows("#count", /^0 of 4$/);
  await page.press("#language", "ArrowRight");
  await shows("#count", "1 of 4");
  assert.equal(await page.inputValue("#language"), "iswim");
  await page.press("#run", "End");
  await shows("#term", /^49$/);
  await page.press("#program", "Home");
  await page.press("#copy", "PageUp");
  await shows("#term mark", "7 * 7");
  assert.match(readFileSync(await downloaded(page, "#save"), "utf8"), /^<svg [^]*7 \* 7[^]*<\/svg>$/);
});

onPage("the expression and step survive tabs, notations and reloads", FACTORIAL, async (page, shows) => {
  await page.selectOption("#expression", "1");
  await shows("#count", /^0 of 43$/);
  await page.locator("#step").fill("20");
  await page.click("[data-view=derivation]");
  await page.selectOption("#notation", "greek");
  await page.click("[data-view=graph]");
  await shows("#count", /^20 of 43$/);
  await page.reload();
  await shows("#count", /^20 of 43$/);
});

onPage("it presents, zooms and pans, with the redex in view", { ...FACTORIAL, expression: "1", step: "26" }, async (page, shows) => {
  await shows("#count", /^26 of 43$/);
  await page.click("#present");
  assert.ok(await page.isHidden("#editor"));
  for (let press = 0; press < 6; press++) await page.keyboard.press("+");
  const pane = await page.locator("#picture").boundingBox();
  const redex = await page.locator("g.m").first().boundingBox();
  assert.ok(pane.width > 860 && redex.width > 60 && redex.y > pane.y && redex.y < pane.y + pane.height);
  await page.mouse.move(600, 400);
  await page.mouse.down();
  await page.mouse.move(600, 450, { steps: 2 });
  assert.equal(Math.round((await page.locator("g.m").first().boundingBox()).y - redex.y), 50);
  await page.keyboard.press("Escape");
  await page.waitForSelector("#editor");
});

onPage("a cut is told at its step alone", { language: "iswim", program: "f n = f (n + 1)\nf 0" }, async (page, shows) => {
  await shows("#count", /^0 of \d+$/);
  assert.ok(await page.isHidden("#ending"));
  await page.press("#picture", "End");
  await shows("#ending", "at most 1000 steps");
});

onPage("β steps stand beside the graph", { language: "lambda", program: "(λx. f x x) a" }, async (page, shows) => {
  await page.check("#beta");
  await page.press("#picture", "End");
  await shows("#beta-steps", "→ f a a  -- β");
});

onPage("each example runs, and each of its graphs reaches its result", "program=41", async (page, shows) => {
  const examples = (await page.locator("#example option").count()) - 1;
  assert.ok(examples > 10);
  for (let example = 0; example < examples; example++) {
    await page.selectOption("#example", String(example));
    await page.click("[data-view=graph]");
    await page.waitForSelector("#stop:disabled");
    await shows("#results", /\S/);
    assert.ok(await page.isHidden("#error"), `example ${example}`);
    for (let expression = 0; expression < (await page.locator("#expression option").count()); expression++) {
      if (expression > 0) await page.selectOption("#expression", String(expression));
      await page.waitForSelector("#stop:disabled");
      await page.press("#picture", "End");
      await shows("#rule", "no rule applies");
    }
  }
});

onPage("the last graph is called the result only if it is", { language: "lambda", program: "K (I a)" }, async (page, shows) => {
  await shows("#rule", /^no rule applies: a run prints λx\. a$/);
  await enter(page, "a");
  await shows("#rule", "this is the result");
  await page.selectOption("#language", "iswim");
  await shows("#ending", "unknown name `a`");
  assert.equal(await page.textContent("#rule"), "");
});

onPage("an old graph is marked, and its zoom goes with it", FACTORIAL, async (page, shows) => {
  await shows("#count", /^0 of \d+$/);
  const width = () => page.getAttribute("#picture svg", "width");
  await page.selectOption("#expression", "1");
  await shows("#count", /^0 of 43$/);
  const fitting = await width();
  await page.click("#zoom-in");
  assert.notEqual(await width(), fitting);
  const atOnce = await page.$eval("#expression", (menu) => {
    menu.value = "0";
    menu.dispatchEvent(new Event("input"));
    return [document.querySelector("#graph").ariaBusy, document.querySelector("#count").textContent];
  });
  assert.deepEqual(atOnce, ["true", "drawing…"]);
  await page.selectOption("#expression", "1");
  await shows("#count", /^0 of 43$/);
  assert.deepEqual([await width(), await page.getAttribute("#graph", "aria-busy")], [fitting, "false"]);
});

onPage("Basis and Input leave the step", { language: "lambda", program: "S K K I", step: "1" }, async (page, shows) => {
  await page.selectOption("#io", "bits");
  await page.click("[data-view=combinators]");
  await page.selectOption("#basis", "SK");
  await page.click("[data-view=graph]");
  await shows("#count", /^1 of 2$/);
});

onPage("a graph is not blamed for another statement", { language: "iswim", program: "foo\n1 + 1", expression: "1", step: "1" }, async (page, shows) => {
  await shows("#count", /^1 of 1$/);
  assert.deepEqual([await page.textContent("#rule"), await page.textContent("#ending")], ["no rule applies", ""]);
});

onPage("a far step is drawn before those that lead to it", { language: "iswim", program: "Y (λf n. if n = 0 then 1 else n * f (n - 1)) 100", step: "990" }, async (page) => {
  await page.waitForFunction(() => document.querySelector("#picture svg") && document.querySelector("#count").textContent === "drawing…");
});
