// The page's side of a worker. A worker cannot be interrupted, so to stop it is to replace it.
/* global byId */
/* exported Engine, unpackModule */

/**
 * @typedef {{line: number, column: number, length: number}} Place
 * @typedef {{message: string, hint?: string | null, place?: Place | null, isLimit?: boolean}} Problem
 * @typedef {{step: number, line: [string, string, string], next: string | null, svg: string, saved: string}} Frame
 * @typedef {{title: string, program: string, language: string, evaluation: string}} Example
 * @typedef {object} Piece One of these, as `views.rs` sends it.
 * @property {string} [result]
 * @property {string} [type]
 * @property {string} [algorithm]
 * @property {string} [form]
 * @property {{algorithm: string, size: string}} [size]
 * @property {[string, string, string]} [line]
 * @property {Frame} [frame]
 * @property {Example[]} [examples]
 * @property {Problem} [error]
 * @typedef {{begin?: () => void, take: (piece: Piece) => void, end?: () => void}} Listener
 */

/** How many milliseconds a request has to end by itself once a newer one waits. */
const GRACE = 40;

/** How many milliseconds an old view stays while nothing comes in its place. */
const LINGER = 200;

const workerAddress = URL.createObjectURL(new Blob([byId("worker", HTMLScriptElement).text], { type: "text/javascript" }));

async function unpackModule() {
  const text = atob(byId("module", HTMLScriptElement).text);
  const packed = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

class Engine {
  /** @type {Worker | null} */
  #worker = null;
  /** @type {Listener | null} Who hears of the request in hand. */
  #listener = null;
  /** @type {[object, Listener] | null} */
  #waiting = null;
  #timer = 0;
  #module;
  onidle = () => {};

  /** @param {ArrayBuffer} module */
  constructor(module) {
    this.#module = module;
    this.#replaceWorker();
  }

  /**
   * Takes the place of any earlier request.
   * @param {object} request
   * @param {Listener} listener
   */
  ask(request, listener) {
    this.#waiting = [request, listener];
    if (!this.#listener) this.#next();
    else this.#timer ||= setTimeout(() => this.#replaceWorker(), GRACE);
  }

  get isBusy() {
    return this.#listener !== null;
  }

  /** Says whether there was anything to stop. */
  stop() {
    const wasBusy = this.isBusy;
    this.#waiting = null;
    this.#hear([], false);
    if (wasBusy) this.#replaceWorker();
    return wasBusy;
  }

  #replaceWorker() {
    this.#worker?.terminate();
    const worker = (this.#worker = new Worker(workerAddress));
    worker.onmessage = ({ data }) => worker === this.#worker && this.#hear(data.pieces, data.isDone);
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker !== this.#worker || !this.#listener) return;
      this.#hear([{ error: { message: "the browser ended this run; it may be short of memory" } }], false);
      if (!this.#waiting) this.#listener.end?.();
      this.#replaceWorker();
    };
    worker.postMessage(this.#module);
    this.#next();
  }

  /** @type {(pieces: Piece[], isDone: boolean) => void} */
  #hear(pieces, isDone) {
    const listener = this.#listener;
    if (listener && !this.#waiting) {
      listener.begin?.();
      delete listener.begin;
      pieces.forEach(listener.take);
      if (isDone) listener.end?.();
    }
    if (isDone) this.#next();
  }

  #next() {
    clearTimeout(this.#timer);
    const [request, listener] = this.#waiting ?? [null, null];
    [this.#listener, this.#waiting, this.#timer] = [listener, null, 0];
    if (!request) return this.onidle();
    this.#worker?.postMessage(request);
    setTimeout(() => listener === this.#listener && this.#hear([], false), LINGER);
  }
}
