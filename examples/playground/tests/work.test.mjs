// Nothing that a user has typed is lost, or goes to someone who should not have it.

import assert from "node:assert/strict";
import { enter, file, onPage, programOf } from "./browser.mjs";

const sheetWith = (term, more = "") => `${more}[[question]]\nlabel = "1"\nreduce = "${term}"\n`;
const FIRST = sheetWith("K a b");
const SECOND = sheetWith("I c");
const SECRET = `[[question]]\ndefine = "F"\nsuch_that = ["F a = a"]\nhidden = ["F secret = secret"]\nanswer = "λmodel. model"\n`;
const STUDENTS = { view: "exercises", sheet: FIRST, program: "" };
const ANSWER = ".question textarea";
const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };

const linkTo = (settings) => `${file}#${new URLSearchParams(settings)}`;
const choose = (page, label) => page.selectOption("#example", { label });

/** Has the browser go somewhere within the page, and waits until the page has heard of it. */
async function navigate(page, action, argument) {
  await page.evaluate(() => {
    window.moved = new Promise((resolve) => {
      addEventListener("hashchange", resolve, { once: true });
      setTimeout(resolve, 500);
    });
  });
  await page.evaluate(action, argument);
  await page.evaluate(() => window.moved.then(() => {}));
}
const openLink = (page, settings) => navigate(page, (link) => void (location.href = link), linkTo(settings));
const goBack = (page) => navigate(page, () => navigation.canGoBack && history.back());

async function pasteSheet(page, sheet) {
  await page.click("[data-view=exercises]");
  await page.$eval("#sheet-box", (box) => (box.open = true));
  await page.fill("#sheet", sheet);
}

/** Types into the sheet's box, a key at a time, after the first of these words. */
async function correctSheet(page, after, text) {
  await page.click("[data-view=exercises]");
  await page.$eval("#sheet-box", (box) => (box.open = true));
  await page.$eval("#sheet", (box, after) => {
    box.focus();
    box.selectionStart = box.selectionEnd = box.value.indexOf(after) + after.length;
  }, after);
  await page.keyboard.type(text);
}

const answersOn = (page) => page.$$eval(ANSWER, (boxes) => boxes.map((box) => box.value));

async function copied(page, button) {
  await page.click(button);
  await page.locator("#notice", { hasText: "copied" }).waitFor();
  return Object.fromEntries(new URLSearchParams((await page.evaluate(() => navigator.clipboard.readText())).split("#")[1]));
}

onPage("Undo brings back a sheet that an example has displaced", "", async (page) => {
  await choose(page, "Factorial");
  await pasteSheet(page, FIRST);
  await choose(page, "A sheet of exercises");
  await page.click("#undo");
  assert.equal(await page.inputValue("#sheet"), FIRST);
  assert.match(await programOf(page), /fac 3/);
});

onPage("each sheet keeps its own answers, also through a correction", STUDENTS, async (page, shows) => {
  await page.fill(ANSWER, "K a b\n→ a");
  await pasteSheet(page, SECOND);
  assert.equal(await page.inputValue(ANSWER), "I c\n");
  await page.fill(ANSWER, "I c\n→ c");
  await pasteSheet(page, `${FIRST}marks = 3`);
  assert.equal(await page.inputValue(ANSWER), "K a b\n→ a");
  await shows("#total", "3 of 3");
});

const UNLABELLED = 'title = "Week"\n[[question]]\nreduce = "I a"\n[[question]]\nreduce = "I b"\n';

onPage("answers follow their questions through corrections", { ...STUDENTS, sheet: UNLABELLED }, async (page) => {
  await page.locator(ANSWER).first().fill("one");
  await page.locator(ANSWER).last().fill("two");
  await correctSheet(page, "Week", " 1");
  await correctSheet(page, "I b", " c");
  await correctSheet(page, '1"\n', '[[question]]\nreduce = "K"\n');
  assert.deepEqual(await answersOn(page), ["K\n", "one", "two"]);
  await openLink(page, { ...STUDENTS, sheet: UNLABELLED.replace("Week", "Week 1") });
  assert.deepEqual(await answersOn(page), ["one", "I b\n"]);
});

onPage("a question means another thing under other definitions", { ...STUDENTS, sheet: sheetWith("F a", 'definitions = "F := K"\n') }, async (page) => {
  await page.fill(ANSWER, "K a");
  await pasteSheet(page, sheetWith("F a", 'definitions = "F := I"\n'));
  assert.equal(await page.inputValue(ANSWER), "F a\n");
});

onPage("a tab without storage has its answers from the address", STUDENTS, async (page) => {
  await page.addInitScript(() => Object.defineProperty(window, "sessionStorage", { value: null }));
  await page.reload();
  await page.fill(ANSWER, "mine");
  await page.reload();
  assert.equal(await page.inputValue(ANSWER), "mine");
});

onPage("a students' link that is opened again leaves the answers", STUDENTS, async (page, shows) => {
  await page.fill(ANSWER, "K a b\n→ a");
  await openLink(page, STUDENTS);
  assert.equal(await page.inputValue(ANSWER), "K a b\n→ a");
  await page.goto("about:blank");
  await page.goto(linkTo(STUDENTS));
  await shows("#total", "1 of 1");
});

onPage("Back leaves the newer answer", STUDENTS, async (page) => {
  await page.fill(ANSWER, "older");
  await choose(page, "Factorial");
  await page.click("[data-view=exercises]");
  await page.fill(ANSWER, "newer");
  await openLink(page, { ...STUDENTS, answers: '{"1":"theirs"}' });
  await page.click("#undo");
  await goBack(page);
  await goBack(page);
  assert.deepEqual([await programOf(page), await page.inputValue(ANSWER)], ["", "newer"]);
});

onPage("a link with answers shows those, until Undo or Back", STUDENTS, async (page) => {
  await page.fill(ANSWER, "mine");
  for (const undo of [() => page.click("#undo"), () => goBack(page)]) {
    await openLink(page, { ...STUDENTS, answers: '{"1":"theirs"}' });
    assert.equal(await page.inputValue(ANSWER), "theirs");
    await undo();
    assert.equal(await page.inputValue(ANSWER), "mine");
  }
});

onPage("a link has no more than its reader should see", { view: "exercises", sheet: SECRET, language: "lazyk", input: "private", program: "SKK" }, async (page, shows) => {
  await page.fill(ANSWER, "F := λmine. mine");
  await page.click("#sheet-box summary");
  const { sheet, ...rest } = await copied(page, "#copy-sheet");
  assert.deepEqual(rest, { language: "lambda", algorithm: "turner", view: "exercises", length: "0", program: "" });
  assert.doesNotMatch(sheet, /secret|model/);
  await copied(page, "#copy");
  await shows("#notice", /your answers, and the whole sheet/);
  await page.click("[data-view=graph]");
  assert.doesNotMatch(Object.values(await copied(page, "#copy")).join(), /question|mine/);
}, CLIPBOARD);

onPage("the editor has the sheet's definitions", { language: "iswim", program: "TWICE f x" }, async (page, shows) => {
  await pasteSheet(page, sheetWith("TWICE I", 'letters = true\ndefinitions = "TWICE := λfx. f (fx)"\n'));
  await page.click("#scope button");
  await shows(".value", /^f \(f x\)$/);
  await page.click("[data-view=graph]");
  await shows("#rule", "TWICE = its definition");
  await enter(page, "TWICE := K\nTWICE one two");
  await shows(".value", /^one$/);
});

onPage("the editor is told of faulty definitions", { language: "lambda", program: "I a", sheet: sheetWith("F", 'definitions = "F := ("\n') }, async (page, shows) => {
  await shows("#error", "line 1 of the sheet");
  await shows(".value", /^a$/);
});

onPage("a sheet without definitions leaves the editor its prelude", { language: "lambda", program: "I a", sheet: sheetWith("x", "prelude = false\n") }, async (page, shows) => {
  await shows(".value", /^a$/);
});

/** Marsaglia's xorshift. It gives a whole number below its argument. */
function generator(seed) {
  return (bound) => {
    seed ^= seed << 13;
    seed ^= seed >>> 17;
    seed ^= seed << 5;
    return (seed >>> 0) % bound;
  };
}

/** Each text that a user types has a word of its own, such as `typed7x`. */
async function wordsShown(page) {
  const boxes = await page.$$eval("textarea", (all) => all.map((box) => box.value));
  return [await programOf(page), ...boxes].join().match(/typed\d+x/g) ?? [];
}

for (const seed of [11, 2026, 55_555, 123_456_789]) {
  onPage(`no action discards typed text without an Undo (seed ${seed})`, STUDENTS, async (page) => {
    const random = generator(seed);
    const pick = (items) => items[random(items.length)];
    const sheets = [FIRST, SECOND];
    /** Each word, and for an answer the sheet that it was written to. */
    const typed = new Map();
    const word = (sheet) => {
      const text = `typed${typed.size}x`;
      typed.set(text, sheet);
      return text;
    };
    const append = (selector, text) => page.$eval(selector, (box, text) => {
      box.value += text;
      box.dispatchEvent(new Event("input"));
    }, ` ${text}`);
    const edits = {
      program: async () => enter(page, `${await programOf(page)} ${word()}`),
      input: () => append("#input", word()),
      answer: async () => (await page.locator(ANSWER).count()) && append(ANSWER, word(await page.inputValue("#sheet"))),
      oldSheet: () => pasteSheet(page, pick(sheets)),
      newSheet: () => pasteSheet(page, sheets[sheets.push(sheetWith(`I ${word()}`)) - 1]),
    };
    const actions = {
      example: () => choose(page, pick(["Factorial", "Lazy K", "A sheet of exercises"])),
      shelf: async () => (await page.locator("#shelf option").count()) && page.selectOption("#example", await page.getAttribute("#shelf option:last-child", "value")),
      link: () => openLink(page, pick([{ program: "1" }, { ...STUDENTS, sheet: pick(sheets) }, { ...STUDENTS, answers: '{"1":"theirs"}' }])),
      file: () => page.setInputFiles("#sheet-file", { name: "s.toml", mimeType: "text/plain", buffer: Buffer.from(pick(sheets)) })
        .then(() => page.waitForFunction(() => !document.querySelector("#sheet-file").value)),
      correction: async () => {
        if (!sheets.includes(await page.inputValue("#sheet"))) return;
        await correctSheet(page, 'reduce = "', `v${sheets.length} `);
        sheets.push(await page.inputValue("#sheet"));
      },
      back: () => goBack(page),
      undo: async () => (await page.isVisible("#undo")) && page.click("#undo"),
      language: () => page.selectOption("#language", pick(["lambda", "miranda", "lazyk"])),
      reload: () => page.reload().then(() => page.waitForSelector("main:not([inert])")),
    };

    const done = [];
    for (let step = 0; step < 60; step++) {
      const [name, act] = pick(Object.entries(random(2) ? edits : actions));
      done.push(name);
      const before = await wordsShown(page);
      await act();
      const after = await wordsShown(page);
      if (name in edits || before.every((text) => after.includes(text))) continue;
      assert.ok(await page.isVisible("#undo"), done.join());
      if (random(2)) continue;
      await page.click("#undo");
      done.push("(undone)");
      const restored = await wordsShown(page);
      assert.deepEqual(before.filter((text) => !restored.includes(text)), [], done.join());
    }

    // However long ago it was displaced, the menu has each text, or its sheet has.
    const found = new Set(await wordsShown(page));
    const look = async () => (await wordsShown(page)).forEach((text) => found.add(text));
    for (const sheet of new Set([...sheets, ...typed.values()].filter(Boolean))) {
      await pasteSheet(page, sheet);
      await look();
    }
    const shelved = await page.locator("#shelf option").count();
    for (let entry = 0; entry < shelved; entry++) {
      await page.selectOption("#example", await page.locator("#shelf option").last().getAttribute("value"));
      await look();
    }
    assert.ok(typed.size > 10);
    assert.deepEqual([...typed.keys()].filter((text) => !found.has(text)), [], done.join());
  });
}
