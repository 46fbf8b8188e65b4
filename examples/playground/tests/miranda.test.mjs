import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { enter, onPage } from "./browser.mjs";

const script = (program, more = {}) => ({ language: "miranda", program, ...more });
const calculator = readFileSync(new URL("../../miranda/calculator.m", import.meta.url), "utf8");

onPage("a script's main is run, typed, compiled and drawn", script("twice f x = f (f x)\nmain = twice (* 3) 2"), async (page, shows) => {
  await shows("#results", /^18\n$/);
  await shows("#types", "twice :: (*->*)->*->*");
  assert.ok(await page.isHidden("#input-box"));
  await page.waitForSelector("#stop:disabled");
  await page.press("#picture", "End");
  await shows("#term", /^18$/);
  await page.click("[data-view=combinators]");
  await shows("#forms", "twice = S B I");
  await page.click("[data-view=derivation]");
  await shows("#derivation", "S B I");
});

onPage("a script's comments, literals and keywords are told apart", script(`f x' = ['"'] -- "a||b", if x' || why`), async (page) => {
  const coloured = page.locator("#program .cm-line span[class^=ͼ]");
  await coloured.first().waitFor();
  assert.deepEqual(await coloured.allTextContents(), [`'"'`, '"a||b"', "if", "|| why"]);
});

onPage("endless output is cut short, and a fault keeps what came before it", script("main = [1..]"), async (page, shows) => {
  await shows("#results", /^\[1,2,3,.*perhaps for ever$/s);
  assert.ok(await page.isHidden("#error"));
  await enter(page, 'main = "so far " ++ error "no further"');
  await shows("#error", "no further");
  await shows("#results", /^so far $/);
});

onPage("a script reads the input box", script(calculator, { input: "x = 6\nx * 7" }), async (page, shows) => {
  await shows("#results", /^x = 6\nit = 42\n$/);
  await page.fill("#input", "2 ^ 70");
  await shows("#results", "it = 1180591620717411303424");
});

onPage("a script's type error is located, and a missing main is asked for", script("main = 1 + True"), async (page, shows) => {
  await shows(".cm-lintRange-error", "True");
  await enter(page, "one = 1");
  await shows("#error", "main");
  assert.doesNotMatch(await page.textContent("#error"), /-e|[{⟦]/);
});
