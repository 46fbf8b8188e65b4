// Runs in a worker. The first message is the module; each later one is a request, answered in batches of pieces.

/** @typedef {{memory: WebAssembly.Memory, request_buffer: (length: number) => number, answer: () => void}} Exports */

/** Pieces that go out one by one before batching begins, so that a slow run's first results show at once. */
const PROMPT_PIECES = 200;
const BATCH = 100;

/** @type {Promise<Exports>} */
let loaded;
/** @type {unknown[]} */
let pieces = [];
let sent = 0;

/** @param {boolean} isDone */
function flush(isDone) {
  postMessage({ pieces, isDone });
  pieces = [];
}

/** @param {ArrayBuffer} bytes */
async function load(bytes) {
  /** @type {(start: number, length: number) => void} */
  const reply = (start, length) => {
    pieces.push(JSON.parse(new TextDecoder().decode(new Uint8Array(exports.memory.buffer, start >>> 0, length))));
    if (++sent <= PROMPT_PIECES || pieces.length >= BATCH) flush(false);
  };
  const { instance } = await WebAssembly.instantiate(bytes, { worker: { reply } });
  const exports = /** @type {Exports} */ (/** @type {unknown} */ (instance.exports));
  return exports;
}

onmessage = async ({ data }) => {
  if (data instanceof ArrayBuffer) {
    loaded = load(data);
    return;
  }
  try {
    const exports = await loaded;
    const request = new TextEncoder().encode(JSON.stringify(data));
    const start = exports.request_buffer(request.length) >>> 0;
    new Uint8Array(exports.memory.buffer, start, request.length).set(request);
    sent = 0;
    exports.answer();
    flush(true);
  } catch (error) {
    // The module's state is unknown after a trap; the page hears of it, and starts another worker.
    reportError(error);
  }
};
