// Links with a sheet, as the page of the release at 15644a0 wrote them. They must open for ever.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { downloaded, onPage, programOf } from "./browser.mjs";

const sample = (path) => readFileSync(new URL(`../../../tests/samples/15644a0/${path}`, import.meta.url), "utf8");
const fragment = (name) => sample(`playground/${name}.link`).trim().split("#")[1];
const values = (page, selector) => page.$$eval(selector, (boxes) => boxes.map((box) => box.value));

onPage("a released link for students opens with its whole sheet", fragment("for-students"), async (page, shows) => {
  await shows("#total", "0 of 7.75");
  await shows("#questions h2", "Week 3: reduction & abstraction");
  assert.deepEqual(await page.locator("#questions > pre").allTextContents(), ["TWICE := λfx. f (f x)", "SWAP := λxy. y x"]);
  assert.deepEqual(await values(page, ".question textarea"), ["S K K x\n", "(λxy. xy) y z\n", "TWICE g a\n", "λxy. yx\n", "λfx. f (xx)\n"]);
  assert.equal(await page.inputValue("#sheet"), sample("sheets/every-key.toml"));
  assert.ok((await programOf(page)).endsWith("(λx. x * x) (3 + 4)\n"));
  assert.ok(await page.isHidden("#notice"));
});

onPage("a released link with answers has their marks, and saves the same file", fragment("answered"), async (page, shows) => {
  await shows("#total", "6 of 7.75");
  assert.deepEqual(await page.locator(".score").allTextContents(), ["2 of 2", "0 of 1.5", "0 of 0.25", "3 of 3", "1 of 1"]);
  assert.deepEqual(await page.locator(".wrong > code").allTextContents(), ["→ (λy. y y) z"]);
  assert.equal(readFileSync(await downloaded(page, "#save-answers"), "utf8"), sample("playground/answers.lc"));
  assert.ok(await page.isHidden("#notice"));
});
