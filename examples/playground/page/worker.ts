// Runs in a worker. Each message has the module and a request. Each piece of the answer goes out at once, as the
// next may never come, and `null` follows the last.

import { type Call, instantiate } from "./module";

let loaded: Promise<Call> | undefined;

onmessage = async ({ data }) => {
  try {
    loaded ??= instantiate(data.module);
    (await loaded)(data.request, (piece) => postMessage(piece));
    postMessage(null);
  } catch (error) {
    // The module's state is unknown after a trap; the page hears of it, and starts another worker.
    reportError(error);
  }
};
