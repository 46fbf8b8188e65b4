// Steps through the pictures of a trace. Each is kept as text until it is shown, so that a long trace opens at once.

/** @param {string} id */
const part = id => /** @type {HTMLElement & {value: string, max: string}} */ (document.getElementById(id));
const steps = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll('script.step'));
let shown = 0;

/** @param {string} tag @param {string} text */
const element = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });

/** Where each node of the picture is on the screen. */
function positions() {
  const nodes = [...part('picture').querySelectorAll('[data-n]')];
  return new Map(nodes.map(node => [node.getAttribute('data-n'), { node, box: node.getBoundingClientRect() }]));
}

/** @param {HTMLElement} step @param {boolean} glide whether the nodes that move are to be seen moving */
function draw(step, glide) {
  const frame = part('picture'), before = glide ? positions() : undefined;
  frame.innerHTML = step.textContent ?? '';
  const svg = frame.querySelector('svg');
  if (!svg) return;
  const { width, height } = svg.viewBox.baseVal;
  const scale = Math.max(0.7, Math.min(1.8, (frame.offsetWidth - 4) / width, (frame.offsetHeight - 4) / height));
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
  const glide = Math.abs(number - shown) === 1 && !matchMedia('(prefers-reduced-motion: reduce)').matches;
  shown = number;
  part('slider').value = String(number);
  part('count').value = `step ${step} of ${steps[last].dataset.step}`;
  // A button that was really disabled would keep the focus and swallow the keys.
  for (const id of ['first', 'back']) part(id).setAttribute('aria-disabled', String(number === 0));
  for (const id of ['forward', 'last']) part(id).setAttribute('aria-disabled', String(number === last));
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
const moves = { first: () => 0, back: () => shown - 1, forward: () => shown + 1, last: () => steps.length };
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
part('slider').max = String(steps.length - 1);
part('slider').oninput = () => show(Number(part('slider').value));
addEventListener('resize', () => show(shown));
addEventListener('keydown', event => {
  const move = moves[event.key === ' ' && !(event.target instanceof HTMLButtonElement) ? 'forward' : keys[event.key]];
  if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(move());
});
show(0);
