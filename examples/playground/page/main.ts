// Joins the parts. One engine runs the program, so that another can draw meanwhile; a third marks, and a fourth saves.

import { addressed, keepAddress } from "./address";
import { fitted, possible, setUpControls } from "./controls";
import { byId, download, notify } from "./dom";
import { setUpEditor } from "./editor";
import { Engine, unpackModule } from "./engine";
import { setUpExamples } from "./examples";
import { setUpExercises } from "./exercises";
import { combinatorsListener, derivationListener } from "./forms";
import { graphListener, setUpGraph, shownStep, stopGraph } from "./graph";
import { setUpPresenting } from "./presenting";
import type { Example, Listener } from "./protocol";
import { resultsListener, setStatus } from "./results";
import { type Key, completed, follow, state, update } from "./state";
import { setUpViewport } from "./viewport";

/** What every view of the program depends on. */
const PROGRAM: Key[] = ["program", "language", "evaluation", "algorithm", "notation", "letters"];
const VIEWS: Record<string, () => Listener> = {
  graph: graphListener,
  combinators: combinatorsListener,
  derivation: derivationListener,
};

function whenNeeded(module: Promise<WebAssembly.Module>): () => Engine {
  let engine: Engine | undefined;
  return () => (engine ??= new Engine(module));
}

function examplesOf(engine: Engine): Promise<Example[]> {
  return new Promise((resolve, reject) => {
    engine.ask({ view: "examples" }, { take: ({ examples, problem }) => (examples ? resolve(examples) : reject(new Error(problem?.message))) });
  });
}

function openAddress(opening: Example): void {
  const { wanted, isDamaged } = addressed();
  const asked = wanted ?? completed(opening.settings);
  const known = possible(asked);
  const isKnown = JSON.stringify(known) === JSON.stringify(asked);
  notify("");
  update(fitted(known));
  if (isDamaged || !isKnown) notify("This link is damaged or was cut short. What could be read of it is shown.");
}

function setUpRunning(runner: Engine, drawer: Engine): void {
  const stop = byId("stop", HTMLButtonElement);
  const showBusy = () => (stop.disabled = !runner.isBusy && !drawer.isBusy);
  runner.onidle = drawer.onidle = showBusy;
  function run(): void {
    runner.ask({ ...state, view: "results" }, resultsListener());
    showBusy();
  }
  function draw(): void {
    if (state.view in VIEWS) drawer.ask({ ...state }, VIEWS[state.view]());
    showBusy();
  }
  follow([...PROGRAM, "io", "input"], run);
  follow([...PROGRAM, "view", "basis", "expression", "beta"], draw);
  byId("run").onclick = () => {
    run();
    draw();
  };
  stop.onclick = () => {
    if (runner.stop()) setStatus("stopped");
    if (drawer.stop()) stopGraph();
  };
  addEventListener("keydown", (event) => event.key === "Escape" && stop.click());
}

function savePicture(engine: Engine): void {
  const step = String(shownStep());
  const expression = String(Math.max(0, byId("expression", HTMLSelectElement).selectedIndex));
  engine.ask({ ...state, view: "picture", step, expression }, {
    take: ({ file }) => file && download(`kapsi-step-${step}.svg`, "image/svg+xml", file),
  });
}

async function main(): Promise<void> {
  const module = unpackModule();
  const runner = new Engine(module);
  const drawer = new Engine(module);
  await module;
  const examples = await examplesOf(runner);
  openAddress(examples[0]);
  addEventListener("hashchange", () => openAddress(examples[0]));
  setUpControls();
  setUpEditor();
  setUpExamples(examples);
  setUpViewport();
  setUpGraph();
  setUpPresenting();
  setUpRunning(runner, drawer);
  setUpExercises(whenNeeded(module));
  keepAddress();
  const saver = whenNeeded(module);
  byId("save").onclick = () => savePicture(saver());
  byId("page").inert = false;
}

main().catch((error) => notify(`This browser cannot run the playground: ${error.message}`));
