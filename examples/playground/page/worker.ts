// Runs in a worker. Each message has the module and a request, which is answered in batches of pieces.

interface Exports {
  memory: WebAssembly.Memory;
  request_buffer: (length: number) => number;
  answer: () => void;
}

/** Pieces that go out one by one before batching begins, so that a slow run's first results show at once. */
const PROMPT_PIECES = 200;
const BATCH = 100;

let loaded: Promise<Exports> | undefined;
let pieces: unknown[] = [];
let sent = 0;

function flush(isDone: boolean): void {
  postMessage({ pieces, isDone });
  pieces = [];
}

async function load(module: WebAssembly.Module): Promise<Exports> {
  const reply = (start: number, length: number) => {
    pieces.push(JSON.parse(new TextDecoder().decode(new Uint8Array(exports.memory.buffer, start >>> 0, length))));
    if (++sent <= PROMPT_PIECES || pieces.length >= BATCH) flush(false);
  };
  const instance = await WebAssembly.instantiate(module, { worker: { reply } });
  const exports = instance.exports as unknown as Exports;
  return exports;
}

onmessage = async ({ data }) => {
  try {
    loaded ??= load(data.module);
    const exports = await loaded;
    const request = new TextEncoder().encode(JSON.stringify(data.request));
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
