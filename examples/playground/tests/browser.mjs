// Drives the built page in headless Chromium: the one that CHROMIUM names, or else `chromium` on the PATH.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { after, test } from "node:test";
import { chromium } from "playwright-core";

export const file = new URL("../../../target/playground/index.html", import.meta.url);
export const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim(),
  args: ["--disable-gpu", "--disable-background-networking"],
});
after(() => browser.close());

/** Runs a test on a page of its own, which may neither throw nor ask the network for anything. */
export function onPage(name, settings, steps, options = {}) {
  test(name, async () => {
    const page = await browser.newPage(options);
    const faults = [];
    page.setDefaultTimeout(20_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => /^(file|blob|data):/.test(request.url()) || faults.push(request.url()));
    await page.goto(`${file}#${typeof settings === "string" ? settings : new URLSearchParams(settings)}`);
    await page.waitForSelector("main:not([inert])");
    const shows = (selector, hasText) => page.locator(selector).filter({ hasText }).first().waitFor();
    try {
      await steps(page, shows);
    } finally {
      await page.close();
      assert.deepEqual(faults, []);
    }
  });
}

/** The program, as far as the editor has it on screen. */
export async function programOf(page) {
  return (await page.locator("#program .cm-line").allTextContents()).join("\n");
}

/** Replaces the program, as a paste would. */
export async function enter(page, program) {
  await page.press("#program", "Control+a");
  await page.$eval("#program", (editor, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, program);
}

export async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return download.path();
}
