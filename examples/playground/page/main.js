// Joins the controls, the link and two engines: one runs the program, so that the other can draw meanwhile.
/* global byId, editor, Engine, readLink, showProblem, unpackModule, views, writeLink */

/** Browsers limit how often the address may change, some to 100 times in ten seconds. */
const [MOST_CHANGES, WINDOW] = [80, 10_000];

const menus = ["language", "evaluation", "algorithm", "notation"].map((id) => byId(id, HTMLSelectElement));
const tabs = [...byId("tabs", HTMLElement).querySelectorAll("button")];
const stopButton = byId("stop", HTMLButtonElement);
let view = "graph";
let [recentChanges, isLinkStale] = [0, false];

/** @returns {Record<string, string>} */
function state() {
  return { ...Object.fromEntries(menus.map((menu) => [menu.id, menu.value])), view, program: editor.value };
}

/**
 * Says whether every setting was one that the page has.
 * @param {Record<string, string>} settings
 */
function setState(settings) {
  editor.value = settings.program ?? "";
  view = Object.hasOwn(views, settings.view) ? settings.view : "graph";
  for (const menu of menus) {
    menu.selectedIndex = Math.max(0, [...menu.options].findIndex((option) => option.value === settings[menu.id]));
  }
  return Object.entries(state()).every(([key, value]) => key === "program" || (settings[key] ?? value) === value);
}

/** @param {string} message */
function notify(message) {
  Object.assign(byId("notice", HTMLElement), { textContent: message, hidden: !message });
}

function saveLink() {
  isLinkStale = recentChanges >= MOST_CHANGES;
  if (isLinkStale) return;
  notify(writeLink(state(), false));
  recentChanges++;
  setTimeout(() => {
    recentChanges--;
    if (isLinkStale) saveLink();
  }, WINDOW);
}

/** @param {string} status */
function setStatus(status) {
  byId("status", HTMLElement).textContent = status;
}

/** @param {Engine} engine */
function run(engine) {
  const [results, types] = [byId("results", HTMLElement), byId("types", HTMLElement)];
  const started = performance.now();
  setStatus("running…");
  stopButton.disabled = false;
  engine.ask({ ...state(), view: "results" }, {
    begin() {
      [results, types].forEach((box) => box.replaceChildren());
      byId("typed", HTMLElement).hidden = true;
      showProblem(null);
    },
    take({ result, type, error }) {
      if (result !== undefined) results.append(`${result}\n`);
      if (type !== undefined) types.append(`${type}\n`);
      if (error) showProblem(error);
      byId("typed", HTMLElement).hidden = !types.hasChildNodes();
    },
    end: () => setStatus(`${Math.round(performance.now() - started)} ms`),
  });
}

async function main() {
  const module = await unpackModule();
  const [runner, drawer] = [new Engine(module), new Engine(module)];
  const note = byId("view-note", HTMLElement);
  const updateStop = () => (stopButton.disabled = !runner.isBusy && !drawer.isBusy);
  runner.onidle = drawer.onidle = updateStop;

  function draw() {
    for (const tab of tabs) {
      tab.ariaPressed = String(tab.dataset.view === view);
      byId(tab.dataset.view ?? "", HTMLElement).hidden = tab.dataset.view !== view;
    }
    const listener = views[view]();
    note.textContent = "";
    stopButton.disabled = false;
    drawer.ask(state(), {
      ...listener,
      take(piece) {
        if (piece.error) note.textContent = `The view ends here: ${piece.error.message}.`;
        else listener.take(piece);
      },
    });
  }
  function refresh() {
    run(runner);
    draw();
  }

  /** @type {Example[]} */
  const examples = await new Promise((resolve, reject) => {
    runner.ask({ view: "examples" }, { take: ({ examples, error }) => (examples ? resolve(examples) : reject(new Error(error?.message))) });
  });
  const menu = byId("example", HTMLSelectElement);
  examples.forEach(({ title }, index) => menu.add(new Option(title, String(index))));
  menu.onchange = () => {
    if (!menu.value) return;
    // Back leads to the user's own text, however many examples come after it.
    const isOwn = examples.every(({ program }) => program !== editor.value);
    writeLink(state(), false);
    setState({ view, ...examples[Number(menu.value)] });
    notify(writeLink(state(), isOwn));
    refresh();
  };

  function openLink() {
    const { settings, isDamaged } = readLink();
    const isKnown = setState(location.hash.length > 1 ? settings : examples[0]);
    notify(isDamaged || !isKnown ? "This link is damaged or was cut short. What could be read of it is shown." : "");
    menu.value = "";
    refresh();
  }
  addEventListener("hashchange", openLink);

  for (const control of [editor, ...menus]) {
    control.addEventListener("input", () => {
      if (control === editor) menu.value = "";
      saveLink();
      refresh();
    });
  }
  for (const tab of tabs) {
    tab.onclick = () => {
      view = tab.dataset.view ?? view;
      saveLink();
      draw();
    };
  }
  byId("run", HTMLElement).onclick = refresh;
  stopButton.onclick = () => {
    if (runner.stop()) setStatus("stopped");
    if (drawer.stop()) note.textContent = "Stopped.";
  };
  addEventListener("keydown", (event) => event.key === "Escape" && stopButton.click());
  // What was typed while the engine was loading stays.
  if (editor.value && !location.hash) refresh();
  else openLink();
}

main().catch((error) => notify(`This browser cannot run the playground: ${error.message}`));
