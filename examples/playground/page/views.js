// The three views beside the editor. Each is a listener that draws the engine's pieces as they come.
/* global byId, make, marked */
/* exported views */

const slider = byId("step", HTMLInputElement);
const picture = byId("picture", HTMLElement);
/** @type {Frame[]} */
let steps = [];

/** How far a picture may be enlarged, how far a small one among large ones is, and where scrolling takes over. */
const [LARGEST_SCALE, READABLE_SCALE, SMALLEST_SCALE] = [2.5, 1.4, 0.55];
/** The largest width and height among the pictures, so that all have one scale. */
let extent = [1, 1];

function showStep() {
  const at = slider.valueAsNumber;
  const frame = steps[at];
  byId("back", HTMLElement).ariaDisabled = String(at === 0);
  byId("forward", HTMLElement).ariaDisabled = String(at >= steps.length - 1);
  byId("save", HTMLButtonElement).disabled = !frame;
  byId("count", HTMLElement).textContent = frame ? `${at} of ${steps.length - 1}` : "";
  byId("rule", HTMLElement).textContent = frame?.next ? `next: ${frame.next}` : frame ? "no rule applies" : "";
  const [before, inside, after] = (frame?.line ?? ["", "", ""]).map((part) => [...part].slice(0, 10_000).join(""));
  byId("term", HTMLElement).replaceChildren(...marked(before, inside, after));
  picture.replaceChildren();
  if (!frame) return;

  const svg = new DOMParser().parseFromString(frame.svg, "image/svg+xml").documentElement;
  const [width, height] = sizeOf(frame);
  const scaleFor = (/** @type {number[]} */ size) => Math.min((picture.clientWidth - 4) / size[0], (picture.clientHeight - 4) / size[1]);
  const scale = Math.min(LARGEST_SCALE, Math.max(scaleFor(extent), Math.min(READABLE_SCALE, scaleFor([width, height])), SMALLEST_SCALE));
  svg.setAttribute("width", String(width * scale));
  svg.setAttribute("height", String(height * scale));
  picture.append(svg);
  const [redex, pane] = [svg.querySelector("g.m") ?? svg, picture].map((element) => element.getBoundingClientRect());
  picture.scrollBy(redex.x + redex.width / 2 - pane.x - pane.width / 2, redex.y - pane.y - pane.height / 3);
}

/** @param {Frame} frame */
function sizeOf(frame) {
  return (/viewBox="0 0 (\S+) (\S+)"/.exec(frame.svg) ?? ["", "1", "1"]).slice(1).map(Number);
}

/** @param {number} by */
function step(by) {
  slider.valueAsNumber += by;
  showStep();
}

slider.oninput = showStep;
addEventListener("resize", showStep);
byId("back", HTMLElement).onclick = () => step(-1);
byId("forward", HTMLElement).onclick = () => step(1);
byId("right", HTMLElement).onkeydown = (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!by || byId("graph", HTMLElement).hidden || event.target === slider || event.altKey) return;
  event.preventDefault();
  step(by);
};
byId("save", HTMLElement).onclick = () => {
  const link = document.createElement("a");
  link.href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(steps[slider.valueAsNumber].saved)}`;
  link.download = `kapsi-step-${slider.value}.svg`;
  link.click();
};

/** @type {Record<string, () => Listener>} */
const views = {
  graph: () => ({
    begin() {
      [steps, extent, slider.max] = [[], [1, 1], "0"];
      showStep();
    },
    take({ frame }) {
      if (!frame) return;
      slider.max = String(steps.push(frame) - 1);
      extent = sizeOf(frame).map((size, axis) => Math.max(size, extent[axis]));
      if (steps.length === 1) showStep();
    },
    end() {
      showStep();
      if (steps.length === 0) byId("rule", HTMLElement).textContent = "An expression's graph appears here.";
    },
  }),

  combinators() {
    const view = byId("combinators", HTMLElement);
    /** @type {Map<string, {span: HTMLElement, sizes: string[]}>} */
    const sizes = new Map();
    return {
      begin: () => view.replaceChildren(),
      take({ algorithm, form, size }) {
        if (algorithm) {
          const span = make("span");
          sizes.set(algorithm, { span, sizes: [] });
          view.append(make("h3", algorithm, span), make("pre", form ?? ""));
        }
        const row = size && sizes.get(size.algorithm);
        if (row) {
          const isFirst = row.sizes.push(size.size) === 1;
          row.span.textContent = `${isFirst ? "size" : "sizes, by expression:"} ${row.sizes.join(", ")}`;
        }
      },
    };
  },

  derivation() {
    const view = byId("derivation", HTMLElement);
    return { begin: () => view.replaceChildren(), take: ({ line }) => line && view.append(...marked(...line), "\n") };
  },
};
