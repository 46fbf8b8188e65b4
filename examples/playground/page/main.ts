// Joins the parts. One engine runs the program, so that another can draw meanwhile; a third marks, and a fourth saves.

import { keepAddress, openFirstAddress } from "./address";
import { setUpControls } from "./controls";
import { byId, download, notify } from "./dom";
import { setUpEditor } from "./editor";
import { Engine, unpackModule } from "./engine";
import { setUpExamples } from "./examples";
import { setUpExercises } from "./exercises";
import { combinatorsListener, derivationListener } from "./forms";
import { graphListener, setUpGraph, shownStep, toggleBox } from "./graph";
import { instantiate } from "./module";
import { setUpPresenting } from "./presenting";
import type { Example, Listener } from "./protocol";
import { resultsListener } from "./results";
import { setUpSharing } from "./sharing";
import { readSheetsWith } from "./sheet";
import { type Key, follow, state } from "./state";
import { setUpUndo } from "./undo";
import { setUpViewport } from "./viewport";

/** What every view of the program depends on. */
const PROGRAM: Key[] = ["program", "language", "evaluation", "algorithm", "notation", "letters", "sheet"];
const VIEWS: Record<string, () => Listener> = {
  graph: graphListener,
  combinators: combinatorsListener,
  derivation: derivationListener,
};

function whenNeeded(module: Promise<WebAssembly.Module>): () => Engine {
  let engine: Engine | undefined;
  return () => (engine ??= new Engine(module));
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
  follow([...PROGRAM, "view", "basis", "expression", "beta", "whole", "opened"], draw);
  byId("run").onclick = () => {
    run();
    draw();
  };
  stop.onclick = () => {
    runner.stop();
    drawer.stop();
  };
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
  const call = await instantiate(await module);
  let examples: Example[] = [];
  call({ view: "examples" }, (piece) => (examples = piece.examples ?? []));
  readSheetsWith(call);
  setUpUndo(examples);
  openFirstAddress(examples[0]);
  setUpControls();
  setUpEditor();
  setUpExamples(examples);
  setUpViewport(toggleBox);
  setUpGraph();
  setUpPresenting();
  setUpRunning(runner, drawer);
  setUpExercises(whenNeeded(module));
  setUpSharing();
  keepAddress();
  const saver = whenNeeded(module);
  byId("save").onclick = () => savePicture(saver());
  byId("page").inert = false;
}

main().catch((error) => notify(`This browser cannot run the playground: ${error.message}`));
