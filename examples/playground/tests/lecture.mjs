// What the tests in both browsers do alike.

import assert from "node:assert/strict";

export const ENDLESS = "(^ (x -> % (s x) 7) (** 10 30) 0)";

/** Presses Space through every step. Each picture must be all on screen, with no label under 16 px. Gives their number. */
export async function lecture(page) {
  const last = await page.$eval("#step", (slider) => Number(slider.max));
  for (let step = 0; step <= last; step++) {
    const seen = await page.evaluate(async () => {
      await new Promise(requestAnimationFrame);
      const pane = document.querySelector("#picture").getBoundingClientRect();
      const svg = document.querySelector("#picture svg");
      const { left, right, top, bottom, width } = svg.getBoundingClientRect();
      return {
        count: document.querySelector("#count").textContent,
        isWhole: left >= pane.left && right <= pane.right && top >= pane.top && bottom <= Math.min(pane.bottom, innerHeight),
        isLegible: (Number(svg.getAttribute("font-size")) * width) / svg.viewBox.baseVal.width >= 16,
      };
    });
    assert.deepEqual(seen, { count: `${step} of ${last}`, isWhole: true, isLegible: true });
    await page.keyboard.press(" ");
  }
  return last + 1;
}
