import assert from "node:assert/strict";
import { browser, enter, onPage, programOf } from "./browser.mjs";

async function clearAndType(page) {
  await page.press("#program", "Control+End");
  for (let press = 0; press < 170; press++) await page.keyboard.press("Backspace");
  await page.keyboard.type("20 + 22");
}

onPage("a reload keeps the last of many keystrokes", "", async (page, shows) => {
  await clearAndType(page);
  await page.reload();
  await shows(".value", "42");
  assert.equal(await programOf(page), "20 + 22");
});

onPage("the address and the copied link have them too", "", async (page, shows) => {
  await clearAndType(page);
  await page.waitForURL(/program=20\+%2B\+22$/, { timeout: 2000 });
  await page.click("#copy");
  await shows("#notice", "copied");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), page.url());
}, { permissions: ["clipboard-read", "clipboard-write"] });

onPage("a link shares the program and its settings", "", async (page) => {
  const program = "-- 100% & more #1\n(λx. x + 1) 2";
  await enter(page, program);
  await page.selectOption("#algorithm", "kiselyov");
  await page.waitForURL(/kiselyov/);
  const other = await browser.newPage();
  await other.goto(page.url());
  await other.locator(".value", { hasText: "3" }).waitFor();
  assert.deepEqual([await programOf(other), await other.inputValue("#algorithm")], [program, "kiselyov"]);
  assert.ok(await other.isHidden("#notice"));
  await other.close();
});

// A link as the first release wrote it. It must open for ever.
const RELEASED_LINK = "language=lambda&algorithm=curry&notation=ski&evaluation=lazy&view=derivation&length=7&program=%CE%BBx.+f+x";

onPage("a released link opens with its program and settings", RELEASED_LINK, async (page, shows) => {
  await shows("#derivation", "S (K f) I");
  assert.equal(await programOf(page), "λx. f x");
  const settings = ["#language", "#algorithm", "#notation", "#evaluation"].map((menu) => page.inputValue(menu));
  assert.deepEqual(await Promise.all(settings), ["lambda", "curry", "ski", "lazy"]);
  assert.ok(await page.isHidden("#notice"));
});

onPage("a program too long for a link survives a reload", "program=1", async (page, shows) => {
  await enter(page, `${`# ${"λ ".repeat(30)}\n`.repeat(5000)}(s 6)`);
  await shows("#notice", "too long for a link");
  await page.reload();
  await shows(".value", "7");
});

for (const fragment of ["length=9&program=(s+1", "program=%E2%8", "language=cobol&program=1", "view=constructor&program=1", "xyz"]) {
  onPage(`the damaged link #${fragment} gives a message`, fragment, (page, shows) => shows("#notice", "damaged"));
}

onPage("an example keeps the algorithm and notation, and can be undone", "algorithm=curry&notation=ski&program=41", async (page, shows) => {
  for (const undo of [() => page.click("#notice button"), () => page.goBack(), () => page.press("#program", "Control+z").then(() => page.press("#program", "Control+z"))]) {
    await page.selectOption("#example", "1");
    await page.selectOption("#example", "0");
    await shows(".value", "49");
    assert.deepEqual([await page.inputValue("#algorithm"), await page.inputValue("#notation")], ["curry", "ski"]);
    await undo();
    await shows(".value", "41");
    assert.equal(await page.inputValue("#language"), "mini");
  }
});

onPage("a reload that has taken an older address gives what was on screen", "program=1", async (page, shows) => {
  await enter(page, "(+ 20 22)");
  await page.evaluate(() => history.replaceState(null, "", "#program=1"));
  await page.evaluate(() => addEventListener("beforeunload", () => history.replaceState(null, "", "#program=2")));
  await page.reload();
  await shows(".value", "42");
  await page.waitForURL(/20\+22/);
});
