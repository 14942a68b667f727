/** How an item looks in a list, whichever pane the list is in. */

import { button, type Child, h } from "../dom";
import { requirement } from "../gdt";
import type { Graph } from "../graph";
import { marksOf } from "../marks";
import type { Store } from "../store";
import type { Id } from "../types";

export function swatch(tone: string) {
  const element = h("i", { class: "swatch" });
  element.style.setProperty("--tone", `var(--${tone})`);
  return element;
}

export function title(graph: Graph, id: Id): Child {
  return h(
    "span",
    { class: "name" },
    graph.name(id),
    " ",
    h("small", {}, graph.stepId(id)),
    graph.knowledge(id).length > 0 &&
      h("i", { class: "has-knowledge", role: "img", title: "Has knowledge", "aria-label": "has knowledge" }),
  );
}

export function itemRow(store: Store, id: Id) {
  const { graph } = store;
  const detail = graph.text(id)
    ? requirement(graph, id)
    : h("small", {}, graph.property(id, "kind").replaceAll("_", " "));
  return button([title(graph, id), detail], () => store.select(id), {
    class: "row",
    "data-id": id,
  });
}

export function itemLink(store: Store, id: Id) {
  return button(store.graph.name(id), () => store.select(id), { class: "link" });
}

export function empty(text: string) {
  return h("p", { class: "empty" }, text);
}

/** Gives the rows in `list` the colours that their items have in 3D. */
export function markRows(store: Store, list: HTMLElement) {
  const marks = marksOf(store);
  for (const row of list.querySelectorAll<HTMLElement>("[data-id]")) {
    const mark = marks.get(row.dataset.id ?? "");
    row.style.setProperty("--tone", mark ? `var(--${mark.tone})` : "transparent");
    row.ariaCurrent = row.dataset.id === store.selection ? "true" : null;
  }
}

/** A search box that calls `show` on each change, and a test for whether some texts hold every word in it. */
export function searchBox(label: string, show: () => void) {
  const element = h("input", { type: "search", placeholder: label, "aria-label": label });
  element.addEventListener("input", show);
  const matches = (...texts: string[]) => {
    const text = texts.join(" ").toLowerCase();
    return element.value
      .toLowerCase()
      .split(/\s+/)
      .every((word) => text.includes(word));
  };
  return { element, matches };
}
