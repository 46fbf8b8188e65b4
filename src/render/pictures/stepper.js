// Steps through the pictures of a trace. Each is kept as text until it is shown, so that a long trace opens at once.

/** @param {string} id */
const part = id => /** @type {HTMLElement & {value: string, min: string, max: string, checked: boolean}} */ (document.getElementById(id));
const steps = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll('script.step'));
let shown = 0;

/** For each expression, by its number, the indices of its first and last steps. @type {Map<string, number[]>} */
const ranges = new Map();
steps.forEach(({ dataset: { number = '' } }, index) => ranges.set(number, [ranges.get(number)?.[0] ?? index, index]));
/** @param {number} index */
const rangeAround = index => ranges.get(steps[index].dataset.number ?? '') ?? [index, index];

/** @param {string} tag @param {string} text */
const element = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });

const isStill = () => matchMedia('(prefers-reduced-motion: reduce)').matches;

/** Where each node of the picture is on the screen. */
function positions() {
  const nodes = [...part('picture').querySelectorAll('[data-n]')];
  return new Map(nodes.map(node => [node.getAttribute('data-n'), { node, box: node.getBoundingClientRect() }]));
}

/** @param {HTMLElement} step @param {boolean} glide whether the nodes that move are to be seen moving */
function draw(step, glide) {
  const frame = part('picture'), before = glide ? positions() : undefined;
  frame.innerHTML = step.textContent ?? '';
  // A step that has boxes has a second picture, of the whole graph, unless that is very large.
  const svg = frame.querySelector(part('whole').checked ? 'svg:last-child' : 'svg');
  if (!(svg instanceof SVGSVGElement)) return;
  frame.replaceChildren(svg);
  if (part('whole').checked && svg.querySelector('[data-box]')) {
    frame.prepend(element('p', 'This graph is too large to unfold here. A trace made with --whole has it.'));
  }
  const { width, height } = svg.viewBox.baseVal;
  const scale = Math.max(1, Math.min(1.8, (frame.offsetWidth - 4) / width, (frame.offsetHeight - 4) / height));
  Object.assign(svg.style, { width: `${width * scale}px`, height: `${height * scale}px` });
  svg.querySelector('g.m')?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  let moved = false;
  for (const [id, { node, box }] of positions()) {
    const then = before?.get(id)?.box;
    if (!then || Math.hypot(then.x - box.x, then.y - box.y) < 3) continue;
    const translate = [`${(then.x - box.x) / scale}px ${(then.y - box.y) / scale}px`, '0 0'];
    node.animate({ translate }, { duration: 350, easing: 'ease-in-out' });
    moved = true;
  }
  if (moved) svg.querySelectorAll('path').forEach(path => path.animate({ opacity: [0, 0, 1] }, 450));
}

/** @param {number} wanted */
function show(wanted) {
  const last = steps.length - 1, number = Math.max(0, Math.min(last, wanted));
  const { before = '', redex = '', after = '', step, rule, equation } = steps[number].dataset;
  const glide = Math.abs(number - shown) === 1 && !isStill();
  shown = number;
  const [start, end] = rangeAround(number);
  Object.assign(part('slider'), { min: String(start), max: String(end), value: String(number) });
  part('expression').value = String(start);
  part('count').value = `step ${step} of ${steps[end].dataset.step}`;
  // A button that was really disabled would keep the focus and swallow the keys.
  const ends = { first: start, back: 0, forward: last, last: end };
  for (const [id, index] of Object.entries(ends)) part(id).setAttribute('aria-disabled', String(number === index));
  part('came').replaceChildren(...(rule ? ['After ', element('code', rule), '.'] : ['Start.']));
  const mark = element('mark', redex);
  part('text').replaceChildren(before, redex && mark, after);
  part('term').scrollTop = mark.offsetTop;
  const ending = number === last && part('ending').textContent;
  const next = equation ? ['Next: ', element('code', equation)] : ['Done.'];
  part('next').replaceChildren(...(ending ? [`Stopped: ${ending}`] : next));
  draw(steps[number], glide);
}

/** @type {Record<string, () => number>} */
const moves = { first: () => rangeAround(shown)[0], back: () => shown - 1, forward: () => shown + 1, last: () => rangeAround(shown)[1] };
/** @type {Record<string, string>} */
const keys = { Home: 'first', ArrowLeft: 'back', PageUp: 'back', ArrowRight: 'forward', PageDown: 'forward', End: 'last' };

for (const [id, move] of Object.entries(moves)) {
  part(id).onclick = event => {
    show(move());
    // After a click with the mouse, the space bar still means the next step.
    if (event.detail > 0) part(id).blur();
  };
}
part('program').textContent = part('source').textContent;
for (const [number, [start]] of ranges) {
  part('expression').append(new Option(`${number}: ${steps[start].dataset.expression}`, String(start)));
}
part('expression').hidden = ranges.size < 2;
part('expression').oninput = () => show(Number(part('expression').value));
part('whole').oninput = () => draw(steps[shown], false);
part('picture').onclick = ({ target }) => {
  if (!(target instanceof Element && target.closest('[data-box]'))) return;
  part('whole').checked = true;
  draw(steps[shown], !isStill());
};
part('slider').oninput = () => show(Number(part('slider').value));
addEventListener('resize', () => show(shown));
addEventListener('keydown', event => {
  const move = moves[event.key === ' ' && !document.activeElement?.matches('button, select, #whole') ? 'forward' : keys[event.key]];
  if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(move());
});
show(0);
