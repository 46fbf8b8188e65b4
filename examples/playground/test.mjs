// Drives the built page in headless Chromium: the one that CHROMIUM names, or else `chromium` on the PATH.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { chromium } from "playwright-core";

const file = new URL("../../target/playground/index.html", import.meta.url);
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim(),
  args: ["--disable-gpu", "--disable-background-networking"],
});
after(() => browser.close());

const ENDLESS = "(^ (x -> % (s x) 7) (** 10 30) 0)";

/** Runs a test on a page of its own, which may neither throw nor ask the network for anything. */
function onPage(name, fragment, steps, options = {}) {
  test(name, async () => {
    const page = await browser.newPage(options);
    const faults = [];
    page.setDefaultTimeout(20_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => /^(file|blob|data):/.test(request.url()) || faults.push(request.url()));
    await page.goto(`${file}#${fragment}`);
    const shows = (selector, hasText) => page.locator(selector).filter({ hasText }).first().waitFor();
    await steps(page, shows);
    assert.deepEqual(faults, []);
    await page.close();
  });
}

test("the page is under 2 MB", () => assert.ok(readFileSync(file).length < 2e6));

onPage("it opens on an example, which runs and steps by keyboard", "", async (page, shows) => {
  await shows("#results", "49");
  await shows("#count", "0 of 4");
  await page.press("#forward", "Enter");
  await shows("#count", "1 of 4");
  for (let step = 0; step < 4; step++) await page.press("#picture", "ArrowRight");
  await shows("#term", /^49$/);
  await page.press("#picture", "ArrowLeft");
  await shows("#term mark", "7 * 7");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  assert.match(readFileSync(await download.path(), "utf8"), /^<svg [^]*>7<[^]*<\/svg>$/);
});

onPage("every example runs, and Back undoes the choice", "program=41", async (page, shows) => {
  await shows("#results", "41");
  const count = (await page.locator("#example option").count()) - 1;
  assert.ok(count > 5);
  for (let index = 0; index < count; index++) {
    await page.selectOption("#example", String(index));
    await shows("#status", "ms");
    assert.ok((await page.isHidden("#error")) && (await page.textContent("#results")), `example ${index}`);
  }
  await page.goBack();
  await shows("#results", /^41\n$/);
});

onPage("languages, algorithms and notations can be switched", "program=(x+->+*+x+x)", async (page, shows) => {
  await shows("#types", "Nat -> Nat");
  await page.click("[data-view=combinators]");
  await shows("#combinators", /turnersize 3\(ψ \* \$\)/);
  await page.selectOption("#notation", "ski");
  await shows("#combinators", "S * I");
  await page.selectOption("#language", "lambda");
  await page.fill("#program", "");
  await page.click("[aria-label='Type lambda']");
  await page.keyboard.type("x. f x");
  await page.click("[data-view=derivation]");
  await shows("#derivation", "= f  -- η");
  await page.selectOption("#algorithm", "curry");
  await shows("#derivation", "S (K f) I");
});

onPage("an error points at its place", "", async (page, shows) => {
  await shows("#results", "49");
  await page.selectOption("#language", "mini");
  await page.fill("#program", "𝑎 = 1\n(+ 𝑎 nope)");
  await shows("#error", "unknown name `nope`");
  await shows("#underlay mark", /^nope$/);
  await page.click("#error button");
  assert.equal(await page.$eval("#program", (box) => box.value.slice(box.selectionStart, box.selectionEnd)), "nope");
});

onPage("Stop ends an endless run, and so does typing", new URLSearchParams({ program: `1\n${ENDLESS}` }), async (page, shows) => {
  await shows("#results", "1");
  await page.click("#stop");
  await shows("#status", "stopped");
  assert.equal(await page.inputValue("#program"), `1\n${ENDLESS}`);
  await page.click("#run");
  await shows("#status", "running");
  await page.fill("#program", "(* 6 7)");
  await shows("#results", "42");
});

onPage("an endless run does not keep the results before it", "program=(s+41)", async (page, shows) => {
  await shows("#results", "42");
  await page.fill("#program", ENDLESS);
  await shows("#results", /^$/);
});

onPage("a reload keeps the last keystroke", "program=1", async (page, shows) => {
  await shows("#results", "1");
  await page.press("#program", "End");
  await page.keyboard.type("23456");
  await page.reload();
  await shows("#results", "123456");
});

onPage("a view of many statements is cut short", "view=combinators&program=1", async (page, shows) => {
  await shows("#results", "1");
  await page.$eval("#program", (box) => {
    box.value = "(+ 1 2)\n".repeat(5000);
    box.dispatchEvent(new Event("input"));
  });
  await shows("#combinators h3", /^kiselyov.*: (3, ){9}3$/);
  assert.ok((await page.textContent("#combinators")).length < 100_000);
});

onPage("a link shares the program and its settings", "", async (page, shows) => {
  const program = "-- 100% & more #1\n(λx. x + 1) 2";
  await shows("#results", "49");
  await page.fill("#program", program);
  await page.selectOption("#algorithm", "kiselyov");
  await page.waitForURL(/kiselyov/);
  const other = await browser.newPage();
  await other.goto(page.url());
  await other.locator("#results", { hasText: "3" }).waitFor();
  assert.deepEqual([await other.inputValue("#program"), await other.inputValue("#algorithm")], [program, "kiselyov"]);
  assert.ok(await other.isHidden("#notice"));
  await other.close();
});

// A link as the first release wrote it. It must open for ever.
const RELEASED_LINK = "language=lambda&algorithm=curry&notation=ski&evaluation=lazy&view=derivation&length=7&program=%CE%BBx.+f+x";

onPage("a released link opens with its program and settings", RELEASED_LINK, async (page, shows) => {
  await shows("#derivation", "S (K f) I");
  assert.equal(await page.inputValue("#program"), "λx. f x");
  const settings = ["#language", "#algorithm", "#notation", "#evaluation"].map((menu) => page.inputValue(menu));
  assert.deepEqual(await Promise.all(settings), ["lambda", "curry", "ski", "lazy"]);
  assert.ok(await page.isHidden("#notice"));
});

onPage("a program too long for a link survives a reload", "program=1", async (page, shows) => {
  const program = `# ${"λ ".repeat(150_000)}\n(s 6)`;
  await shows("#results", "1");
  await page.fill("#program", program);
  await shows("#notice", "too long for a link");
  await page.reload();
  await shows("#results", "7");
  assert.ok((await page.inputValue("#program")) === program);
});

for (const fragment of ["length=9&program=(s+1", "program=%E2%8", "language=cobol&program=1", "view=constructor&program=1", "xyz"]) {
  onPage(`the damaged link #${fragment} gives a message`, fragment, (page, shows) => shows("#notice", "damaged"));
}

onPage("names stay text", new URLSearchParams({ program: "<img> = (x -> s x)\n(<img> 1)" }), async (page, shows) => {
  await shows("#picture text", "<img>");
  await shows("#types", "<img>");
  for (const view of ["combinators", "derivation"]) {
    await page.click(`[data-view=${view}]`);
    await shows(`#${view}`, "<img>");
  }
  await page.fill("#program", "<img/src=x>");
  await shows("#error", "<img/src=x>");
  assert.equal(await page.locator("img").count(), 0);
});

onPage("it fits a phone", "", async (page, shows) => {
  await shows("#count", "0 of 4");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
}, { viewport: { width: 360, height: 740 } });
