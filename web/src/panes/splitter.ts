/** A handle that resizes a pane, by dragging or with the arrow keys. */

import { h } from "../dom";

const KEY_PIXELS = 24;
const SMALLEST = 140;

/** `side` is where `pane` lies from the handle. The size goes into the CSS variable of that name. */
export function splitter(pane: HTMLElement, side: "left" | "right" | "bottom") {
  const isRow = side === "bottom";
  const sign = side === "left" ? 1 : -1;
  const element = h("div", {
    class: `splitter ${side}`,
    role: "separator",
    tabindex: 0,
    "aria-label": `Resize the ${side} pane`,
    "aria-orientation": isRow ? "horizontal" : "vertical",
  });
  const size = () => (isRow ? pane.offsetHeight : pane.offsetWidth);
  const resize = (pixels: number) => {
    const largest = isRow ? 0.75 * innerHeight : 0.4 * innerWidth;
    document.body.style.setProperty(`--${side}`, `${Math.max(SMALLEST, Math.min(pixels, largest))}px`);
  };
  const along = (event: PointerEvent) => sign * (isRow ? event.clientY : event.clientX);
  let offset = 0;
  element.addEventListener("pointerdown", (event) => {
    element.setPointerCapture(event.pointerId);
    offset = size() - along(event);
  });
  element.addEventListener(
    "pointermove",
    (event) => element.hasPointerCapture(event.pointerId) && resize(offset + along(event)),
  );
  element.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (step) resize(size() + sign * step * KEY_PIXELS);
  });
  return element;
}
