import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { downloaded, onPage } from "./browser.mjs";

const sheetFile = fileURLToPath(new URL("../../class/sheet.toml", import.meta.url));
const command = fileURLToPath(new URL("../../../target/debug/kapsi", import.meta.url));
const LINK = { view: "exercises", sheet: readFileSync(sheetFile, "utf8"), program: "" };
const box = (label) => `[aria-label='Working for question ${label}']`;

onPage("workings are marked line by line, and the command marks the saved file alike", LINK, async (page, shows) => {
  await page.fill(box("1"), "S K K x\n→ K x (K x)");
  await shows(".verdicts", /✓ rightS K K x✓ right→ K x \(K x\)\S/);
  await page.fill(box("1"), "S K K x\n→ K x (K x)\n→ x");
  await page.fill(box("2"), "\n(λx y. x y) y z\n→ (λy. y y) z\n→ z z");
  await shows(".wrong", /→ \(λy\. y y\) z.*captur/);
  await shows(".unread", "→ z z");
  await page.fill(box("3b"), "λf x. f (x x)\n=> C B (S I I)");
  await shows("#total", "5 of 10");
  await page.reload();
  await shows("#total", "5 of 10");
  const marked = spawnSync(command, ["check", "--sheet", sheetFile, await downloaded(page, "#save-answers"), "--format", "csv"]);
  assert.match(marked.stdout.toString(), /,2,0,0,3,5\s*$/);
});

onPage("a lecturer's link has the sheet and no answers", LINK, async (page, shows) => {
  await page.fill(box("1"), "S K K x\n→* x");
  await page.click("#sheet-box summary");
  await page.click("#copy-sheet");
  await shows("#notice", "copied");
  const link = new URLSearchParams((await page.evaluate(() => navigator.clipboard.readText())).split("#")[1]);
  assert.deepEqual([link.get("sheet"), link.get("answers")], [LINK.sheet, null]);
  await page.fill("#sheet", "[[question]]\nreduc = 'x'");
  await shows("#sheet-problem", "line 2 of the sheet");
}, { permissions: ["clipboard-read", "clipboard-write"] });

onPage("only the attempt that counts is called right", LINK, async (page, shows) => {
  await page.fill(box("1"), "S K K x\n→ banana\nS K K x\n→* x");
  await shows("#total", "2 of 10");
  assert.deepEqual(await page.locator(".right code").allTextContents(), ["S K K x", "→* x"]);
});

onPage("undoing an example keeps the answers written since", LINK, async (page, shows) => {
  await page.selectOption("#example", "1");
  await page.click("[data-view=exercises]");
  await page.fill(box("1"), "S K K x\n→* x");
  await page.click("#undo");
  await page.reload();
  await shows("#total", "2 of 10");
});

const exam = (name) => readFileSync(new URL(`../../exam/${name}`, import.meta.url), "utf8");
const EXAM = { view: "exercises", sheet: exam("sheet.toml"), program: "XOR := λp q. p (NOT q) q" };

onPage("every kind of question is marked", EXAM, async (page, shows) => {
  for (const answer of exam("scripts/careful.lc").split("\n\n")) await page.fill(box(answer[0]), answer.slice(3));
  await shows("#total", "12 of 12");
  await page.fill(box("6"), "y");
  await shows(".wrong", /left out/);
  await shows("#total", "11 of 12");
});

onPage("a link for students has no hidden equation and no model answer", EXAM, async (page, shows) => {
  await shows("#total", "0 of 12");
  await page.click("#sheet-box summary");
  await page.click("#copy-sheet");
  await shows("#notice", "copied");
  const link = new URLSearchParams((await page.evaluate(() => navigator.clipboard.readText())).split("#")[1]);
  assert.match(link.get("sheet"), /XOR TRUE TRUE/);
  assert.doesNotMatch([...link.values()].join(), /XOR FALSE|NOT q|f \(g x\)/);
}, { permissions: ["clipboard-read", "clipboard-write"] });

const ENDLESS = { view: "exercises", sheet: '[[question]]\nlabel = "1"\nshow = "Y (λr x. r (f x)) a = Y (λr x. r (g x)) a"', program: "" };

onPage("an undecided line says what happened, and names no setting", ENDLESS, async (page, shows) => {
  await page.fill(box("1"), "Y (λr x. r (f x)) a\n→* Y (λr x. r (g x)) a");
  await shows(".wrong", /\? undecided.*could not be checked .* reduces for ever/);
});
