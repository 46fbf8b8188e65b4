// The pane that a picture is in: its scale, zooming and dragging.

import { byId } from "./dom";
import { RESTARTING, follow } from "./state";

/** How far a picture is enlarged to fill the pane, how far a small one among large ones, and where scrolling takes over. */
const LARGEST_SCALE = 2.5;
const READABLE_SCALE = 1.4;
const SMALLEST_SCALE = 0.7;
/** In a lecture hall no label is to be smaller than it was drawn. */
const SMALLEST_PRESENTED = 1;
const ZOOM_STEP = 1.25;
/** Pixels that the mouse may move in a click. */
const STEADY = 4;

export interface Size {
  width: number;
  height: number;
}

const pane = byId("picture");
let zoom = 1;
/** Whether even a large picture is to fit, however small that makes it. */
let wantsWhole = false;
/** The largest width and height among the pictures, so that all can have one scale. */
let extent: Size = { width: 1, height: 1 };

export function sizeOf(svg: string): Size {
  const [, width, height] = /viewBox="0 0 (\S+) (\S+)"/.exec(svg) ?? ["", "1", "1"];
  return { width: Number(width), height: Number(height) };
}

function scaleToFit({ width, height }: Size): number {
  return Math.min((pane.offsetWidth - 4) / width, (pane.offsetHeight - 4) / height);
}

/** Sizes the picture, and scrolls to its redex. */
function layOut(): void {
  const svg = pane.querySelector("svg");
  if (!svg) return;
  const size = svg.viewBox.baseVal;
  const smallest = pane.closest(".presenting") ? SMALLEST_PRESENTED : SMALLEST_SCALE;
  const fitting = Math.max(scaleToFit(extent), Math.min(READABLE_SCALE, scaleToFit(size)), wantsWhole ? 0 : smallest);
  const scale = zoom * Math.min(LARGEST_SCALE, fitting);
  svg.setAttribute("width", String(size.width * scale));
  svg.setAttribute("height", String(size.height * scale));
  scrollToRedex(svg);
}

/** Centres the whole redex, or its root if it does not fit. */
function scrollToRedex(svg: SVGSVGElement): void {
  const frame = pane.getBoundingClientRect();
  const nodes = [...svg.querySelectorAll("g.m")].map((node) => node.getBoundingClientRect());
  const root = nodes[0] ?? (svg.querySelector("g") ?? svg).getBoundingClientRect();
  const left = Math.min(root.left, ...nodes.map((node) => node.left));
  const bottom = Math.max(root.bottom, ...nodes.map((node) => node.bottom));
  const right = Math.max(root.right, ...nodes.map((node) => node.right));
  const x = right - left < frame.width ? (left + right) / 2 : root.left;
  const y = bottom - root.top < frame.height ? (root.top + bottom) / 2 : root.top + frame.height / 4;
  pane.scrollBy(x - frame.x - frame.width / 2, y - frame.y - frame.height / 2);
}

export function showPicture(svg: string | null | undefined, largest: Size): void {
  extent = largest;
  pane.replaceChildren();
  if (!svg) return;
  const picture = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  picture.setAttribute("aria-labelledby", "term");
  pane.append(picture);
  layOut();
}

/** In by 1, out by -1, and back to the fitting size by 0. */
export function zoomBy(steps: number): void {
  wantsWhole ||= steps === 0;
  zoom = steps === 0 ? 1 : Math.min(8, Math.max(0.2, zoom * ZOOM_STEP ** steps));
  layOut();
}

/** `toggleBox` is given the id of a box that is clicked, whether it is closed or has been opened. */
export function setUpViewport(toggleBox: (id: string) => void): void {
  follow(RESTARTING, () => {
    zoom = 1;
    wantsWhole = false;
  });
  new ResizeObserver(layOut).observe(pane, { box: "border-box" });
  byId("zoom-in").onclick = () => zoomBy(1);
  byId("zoom-out").onclick = () => zoomBy(-1);
  byId("zoom-fit").onclick = () => zoomBy(0);
  pane.onwheel = (event) => {
    if (!event.ctrlKey || event.deltaY === 0) return;
    event.preventDefault();
    zoomBy(-Math.sign(event.deltaY) / 2);
  };
  let pressed: PointerEvent | undefined;
  pane.onpointerdown = (event) => {
    pressed = event;
    // A finger scrolls the pane by itself.
    if (event.pointerType === "mouse") pane.setPointerCapture(event.pointerId);
  };
  pane.onpointerup = ({ x, y }) => {
    if (!(pressed?.target instanceof Element) || pressed.button !== 0 || Math.hypot(x - pressed.x, y - pressed.y) > STEADY) return;
    const id = pressed.target.closest("[data-box]")?.getAttribute("data-box");
    if (id) toggleBox(id);
  };
  pane.onpointermove = (event) => {
    if (event.pointerType === "mouse" && pane.hasPointerCapture(event.pointerId)) pane.scrollBy(-event.movementX, -event.movementY);
  };
}
