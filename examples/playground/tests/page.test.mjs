import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { enter, file, onPage, programOf } from "./browser.mjs";
import { ENDLESS } from "./lecture.mjs";

test("the page is under 2.5 MB", () => assert.ok(readFileSync(file).length < 2.5e6));

onPage("languages, algorithms, notations and bases can be switched", { program: "(x -> * x x)" }, async (page, shows) => {
  await page.click("[data-view=combinators]");
  await shows("#forms", /turnersize 3\(ψ \* \$\)/);
  await page.selectOption("#notation", "ski");
  await shows("#forms", "S * I");
  await page.selectOption("#language", "lambda");
  await enter(page, "λx. x");
  await page.selectOption("#basis", "SK");
  await shows("#forms", "S K K");
  await page.selectOption("#basis", "BCKW");
  await page.waitForSelector("#stop:disabled");
  assert.equal(await page.locator("#forms .ending").count(), 0);
  await page.press("#program", "Control+a");
  await page.click("[aria-label='Type lambda']");
  await page.keyboard.type("x. f x");
  await page.click("[data-view=derivation]");
  await shows("#derivation .rule", "-- η");
  await page.selectOption("#algorithm", "lift");
  await shows("#derivation", "R1");
});

onPage("the editor completes, matches brackets and undoes", { language: "lambda", program: "" }, async (page, shows) => {
  await page.click("#program");
  await page.keyboard.type("(\\lam");
  await shows(".cm-tooltip-autocomplete", "λ");
  await page.keyboard.press("Tab");
  await page.keyboard.type("x. \\lambda");
  await page.keyboard.press("Tab");
  await page.keyboard.type("y. x)");
  assert.equal(await programOf(page), "(λx. λy. x)");
  await shows(".cm-matchingBracket", "(");
  await page.keyboard.press("Control+z");
  assert.notEqual(await programOf(page), "(λx. λy. x)");
});

onPage("an error's button scrolls to its place, and the editor keeps its height", "program=1", async (page, shows) => {
  const { height } = await page.locator("#editor").boundingBox();
  await enter(page, `𝑎 = 1\n(+ 𝑎 nope)${"\n1".repeat(200)}`);
  await shows("#error", "unknown name `nope`");
  await page.click("#error button");
  await shows(".cm-lintRange-error", /^nope$/);
  await page.waitForFunction(() => document.querySelector(".cm-scroller").scrollTop < 50);
  assert.equal(await page.evaluate(() => getSelection().toString()), "nope");
  assert.equal((await page.locator("#editor").boundingBox()).height, height);
});

onPage("a warning is shown, and offers its setting", { language: "lambda", program: "(λxy.yx) a b" }, async (page, shows) => {
  await shows(".cm-lintRange-warning", "x");
  assert.doesNotMatch(await page.textContent("#error"), /--/);
  await page.click("#error p button");
  await shows(".value", /^b a$/);
});

onPage("the language that a text seems to be in is offered", { program: "f x = if x = 0 then 1 else 2\nf 0" }, async (page, shows) => {
  await page.click("#error button:has-text('ISWIM')");
  await shows(".value", /^1$/);
});

onPage("the opening example's evaluation goes with its text", "", async (page, shows) => {
  assert.equal(await page.inputValue("#evaluation"), "lazy");
  await enter(page, "(λx. 1) (1 / 0)");
  await shows("#error", "division by zero");
  await page.keyboard.press("Control+z");
  assert.deepEqual([await page.inputValue("#evaluation"), await page.isVisible("#notice")], ["lazy", false]);
  await enter(page, "(λx. 1) (1 / 0)");
  await page.click("#notice button");
  await shows(".value", /^1$/);
});

onPage("results stand with their statements and types", { language: "iswim", program: "w x = x x\nsq x = x * x\nsq 7" }, async (page, shows) => {
  await shows(".result", /^sq 749 : Int$/);
  await shows("#types", /w has no typesq : Int -> Int/);
});

onPage("a run-time error is located", { language: "iswim", program: "f xs = 1 + head xs\nf nil" }, async (page, shows) => {
  await shows(".cm-lintRange-error", "head");
  await shows("#error", "called at 2:1: f nil");
});

onPage("an endless program is not blamed on the page", { language: "iswim", program: "f n = 1 + f n\nf 0" }, async (page, shows) => {
  await shows("#error", "endless");
  assert.doesNotMatch(await page.textContent("#error"), /page|--|⟦/);
});

onPage("a filter reads the input box", { language: "lazyk", program: "SI(K(KI))", input: "brain" }, async (page, shows) => {
  await shows("#results", /^rain$/);
  await page.fill("#input", "flake");
  await shows("#results", /^lake$/);
});

onPage("Stop ends an endless run, and so does typing", { program: `1\n${ENDLESS}` }, async (page, shows) => {
  await shows(".value", "1");
  await page.click("#stop");
  await shows("#status", "stopped");
  await page.click("#run");
  await shows("#status", "running");
  await enter(page, "(* 6 7)");
  await shows(".value", "42");
  await enter(page, ENDLESS);
  await page.waitForFunction(() => !document.querySelector(".value"));
});

onPage("a view of many statements is cut short", "view=combinators&program=1", async (page, shows) => {
  await enter(page, "(+ 1 2)\n".repeat(5000));
  await shows("#forms h3", /^kiselyov.*: (3, ){9}3$/);
  assert.ok((await page.textContent("#forms")).length < 100_000);
});

onPage("names stay text", { program: "<img> = (x -> s x)\n(<img> 1)" }, async (page, shows) => {
  await shows("#picture text", "<img>");
  await shows("#types", "<img>");
  for (const view of ["combinators", "derivation"]) {
    await page.click(`[data-view=${view}]`);
    await shows(`#${view}`, "<img>");
  }
  await enter(page, "<img/src=x>");
  await shows("#error", "<img/src=x>");
  assert.equal(await page.locator("img:not(.cm-widgetBuffer)").count(), 0);
});

onPage("it fits a phone", "", async (page, shows) => {
  await shows("#count", "0 of 4");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
}, { viewport: { width: 360, height: 740 } });

onPage("every result before an endless statement shows", { program: `${"(+ 1 2)\n".repeat(140)}${ENDLESS}` }, async (page) => {
  await page.locator(".value").nth(139).waitFor();
});

onPage("a size stands only beside the form that it is the size of", { language: "lambda", view: "combinators", program: "λx y. y x" }, async (page, shows) => {
  await shows("#forms h3", "turnersize 2");
  for (const notation of ["unlambda", "iota", "jot"]) {
    await page.selectOption("#notation", notation);
    await page.waitForSelector("#stop:disabled");
    assert.doesNotMatch(await page.textContent("#forms"), /size/);
  }
});

onPage("an example's kind of input goes with its text", "", async (page, shows) => {
  await page.selectOption("#example", { label: "Reversing the input" });
  await page.selectOption("#language", "lambda");
  await enter(page, "S K K x");
  await shows(".value", /^x$/);
});

onPage("a view that is stopped says so", { language: "lambda", program: "I" }, async (page, shows) => {
  for (const [view, note] of [["combinators", "#forms"], ["derivation", "#derivation"], ["graph", "#ending"]]) {
    await page.evaluate((view) => {
      document.querySelector(`[data-view=${view}]`).click();
      dispatchEvent(new KeyboardEvent("keydown", { key: "Escape" }));
    }, view);
    await shows(note, "it was stopped");
  }
});
