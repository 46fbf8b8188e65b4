// Calls the WebAssembly module, in a worker or in the page itself.

import type { Piece } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  request_buffer: (length: number) => number;
  answer: () => void;
}

/** Hands `take` each piece of the answer to a request, and returns after the last. */
export type Call = (request: object, take: (piece: Piece) => void) => void;

export async function instantiate(module: WebAssembly.Module): Promise<Call> {
  let listener: (piece: Piece) => void;
  const reply = (start: number, length: number) =>
    listener(JSON.parse(new TextDecoder().decode(new Uint8Array(exports.memory.buffer, start >>> 0, length))));
  const instance = await WebAssembly.instantiate(module, { worker: { reply } });
  const exports = instance.exports as unknown as Exports;
  return (request, take) => {
    listener = take;
    const bytes = new TextEncoder().encode(JSON.stringify(request));
    const start = exports.request_buffer(bytes.length) >>> 0;
    new Uint8Array(exports.memory.buffer, start, bytes.length).set(bytes);
    exports.answer();
  };
}
