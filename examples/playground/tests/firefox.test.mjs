// The main jobs again, in headless Firefox: the one that FIREFOX names, or else `firefox-esr` or `firefox` on the PATH.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { after, test } from "node:test";
import puppeteer from "puppeteer-core";
import { ENDLESS, lecture } from "./lecture.mjs";

const file = new URL("../../../target/playground/index.html", import.meta.url);
const browser = await puppeteer.launch({
  browser: "firefox",
  executablePath: process.env.FIREFOX ?? execSync("command -v firefox-esr || command -v firefox").toString().trim(),
  // Present fills the screen, whatever the size of the window.
  env: { ...process.env, MOZ_HEADLESS_WIDTH: "1280", MOZ_HEADLESS_HEIGHT: "720" },
});
after(() => browser.close());

async function opened(settings) {
  const page = await browser.newPage();
  await page.goto(`${file}#${new URLSearchParams(settings)}`);
  const shows = (selector, text) =>
    page.waitForFunction((selector, text) => document.querySelector(selector)?.textContent.includes(text), { polling: 50 }, selector, text);
  return { page, shows };
}

test("Firefox steps by keys, and an arrow changes no menu", async () => {
  const { page, shows } = await opened({});
  await shows("#count", "0 of 4");
  await page.focus("#language");
  await page.keyboard.press("ArrowRight");
  await shows("#count", "1 of 4");
  assert.equal(await page.$eval("#language", (menu) => menu.value), "iswim");
});

test("Firefox keeps the last of many keystrokes", async () => {
  const { page, shows } = await opened({});
  await shows("#results", "49");
  await page.focus("#program");
  for (let press = 0; press < 4; press++) await page.keyboard.press("ArrowDown");
  for (let press = 0; press < 170; press++) await page.keyboard.press("Backspace");
  await page.keyboard.type("20 + 22");
  await page.reload();
  await shows("#results", "20 + 2242");
});

test("Firefox marks a working", async () => {
  const { page, shows } = await opened({ view: "exercises", sheet: "[[question]]\nlabel = '1'\nreduce = 'K a b'", program: "" });
  await shows("#total", "0 of 1");
  await page.focus(".question textarea");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.type("-> a");
  await shows("#total", "1 of 1");
});

test("Firefox presents every step whole", async () => {
  const { page, shows } = await opened({ language: "miranda", program: "main = take 3 (map (*2) [1..])" });
  await page.setViewport({ width: 1280, height: 720 });
  await shows("#count", "0 of 140");
  await page.click("#present");
  assert.equal(await lecture(page), 141);
  await page.close();
});

test("Firefox leaves full screen on Esc, and the run goes on", async () => {
  const { page, shows } = await opened({ program: `1\n${ENDLESS}` });
  await shows("#results", "1");
  await page.click("#present");
  await page.waitForFunction(() => document.fullscreenElement, { polling: 50 });
  await page.keyboard.press("Escape");
  await page.waitForFunction(() => !document.fullscreenElement && !document.querySelector(".presenting"), { polling: 50 });
  assert.equal(await page.$eval("#status", (status) => status.textContent), "running…");
  await page.close();
});
