/** Keys that work anywhere outside a text field. */

import { attempt, dialog, h } from "./dom";

const HELP = [
  ["/", "Search PMI and faces"],
  ["↑ ↓ Enter", "Move through a list, and select"],
  ["I", "What if I change this?"],
  ["A", "Add knowledge"],
  ["Ctrl+Enter", "Save the form, or run the query"],
  ["Esc", "Leave the field, the impact or the selection"],
  ["F, Z", "Fit everything; zoom to the selection"],
  ["V, Shift+V", "Next view; previous view"],
  ["P, K", "Show or hide PMI; knowledge"],
  ["N, Q", "Network; Cypher"],
  ["T", "Light or dark"],
  ["Drag, arrows", "Turn the model"],
  ["Right drag, Shift+arrows", "Pan"],
  ["Wheel, + −", "Zoom"],
];

export function showKeys() {
  dialog(
    "Keys and mouse",
    h(
      "dl",
      {},
      HELP.map(([keys, meaning]) => [h("dt", {}, h("kbd", {}, keys)), h("dd", {}, meaning)]),
    ),
  );
}

export function bindKeys(actions: Record<string, (event: KeyboardEvent) => unknown>) {
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return;
    const { target, key } = event;
    if (target instanceof HTMLElement && target.matches("textarea, select, input:not([type=checkbox])")) {
      if (key === "Escape") target.blur();
      return;
    }
    const action = actions[key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    void attempt(() => action(event));
  });
}
