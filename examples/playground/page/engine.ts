// The page's side of a worker. A worker cannot be interrupted, so to stop it is to replace it.

import { byId } from "./dom";
import type { Listener, Piece } from "./protocol";

/** How many milliseconds a request has to end by itself once a newer one waits. */
const GRACE = 40;
/** How many milliseconds an old view stays while nothing comes in its place. */
const LINGER = 200;

const workerAddress = URL.createObjectURL(new Blob([byId("worker", HTMLScriptElement).text], { type: "text/javascript" }));

/** It is compiled once, for all the workers. */
export async function unpackModule(): Promise<WebAssembly.Module> {
  const text = atob(byId("module", HTMLScriptElement).text);
  const packed = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
  const unpacked = new Response(packed).body?.pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

export class Engine {
  onidle = () => {};
  private worker: Worker | null = null;
  /** Who hears of the request in hand. */
  private listener: Listener | null = null;
  private waiting: { request: object; listener: Listener } | null = null;
  private timer = 0;

  /** The worker starts while the module is still being unpacked. */
  constructor(private module: Promise<WebAssembly.Module>) {
    this.replaceWorker();
  }

  /** Takes the place of any earlier request. */
  ask(request: object, listener: Listener): void {
    this.waiting = { request, listener };
    if (!this.listener) this.next();
    else this.timer ||= window.setTimeout(() => this.replaceWorker(), GRACE);
  }

  get isBusy(): boolean {
    return this.listener !== null;
  }

  stop(): void {
    this.listener = this.waiting?.listener ?? this.listener;
    this.waiting = null;
    if (!this.listener) return;
    this.currentListener()?.stop?.();
    this.replaceWorker();
  }

  private replaceWorker(): void {
    this.worker?.terminate();
    const worker = new Worker(workerAddress);
    this.worker = worker;
    worker.onmessage = ({ data }) => worker === this.worker && this.hear(data);
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker !== this.worker || !this.listener) return;
      this.hear({ problem: { message: "the browser ended this run; it may be short of memory", notes: [] } });
      this.currentListener()?.end?.();
      this.replaceWorker();
    };
    this.next();
  }

  /** Who is to be told of the request in hand, and has been told that it begins. Nobody is once a newer one waits. */
  private currentListener(): Listener | null {
    const listener = this.listener;
    if (!listener || this.waiting) return null;
    listener.begin?.();
    delete listener.begin;
    return listener;
  }

  private hear(piece: Piece | null): void {
    if (piece) return this.currentListener()?.take(piece);
    this.currentListener()?.end?.();
    this.next();
  }

  private next(): void {
    clearTimeout(this.timer);
    this.timer = 0;
    const waiting = this.waiting;
    this.waiting = null;
    this.listener = waiting?.listener ?? null;
    if (!waiting) return this.onidle();
    const worker = this.worker;
    this.module.then((module) => worker?.postMessage({ module, request: waiting.request }));
    setTimeout(() => waiting.listener === this.listener && this.currentListener(), LINGER);
  }
}
