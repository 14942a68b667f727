/** The plain lists: all knowledge, the findings of `check`, and the changes since another revision. */

import { button, type Child, fill, h, paged, section } from "../dom";
import { withSigns } from "../gdt";
import type { Store } from "../store";
import type { Finding, Id, Knowledge } from "../types";
import { empty, markRows, searchBox, swatch } from "./rows";

function entryRow(store: Store, id: Id | undefined, ...children: Child[]) {
  if (!id) return h("div", { class: "row stacked", tabindex: 0 }, children);
  return button(children, () => store.select(id), { class: "row stacked", "data-id": id });
}

export function knowledgePane(store: Store) {
  const list = h("div", { class: "scroll" });
  const search = searchBox("Search knowledge", show);
  const row = (entry: Knowledge) =>
    entryRow(
      store,
      entry.item ?? entry.id,
      h("b", {}, entry.name, " ", entry.status !== "current" && h("span", { class: "badge warning" }, entry.status)),
      entry.items.map((item) => h("span", { class: "clamp" }, h("span", { class: "type" }, item.type), " ", item.text)),
    );

  function show() {
    const { knowledge } = store.model;
    const entries = knowledge.filter((entry) =>
      search.matches(entry.name, entry.status, ...entry.items.flatMap((item) => [item.type, item.text, item.author])),
    );
    fill(
      list,
      entries.length > 0
        ? paged(entries, 200, row)
        : empty(knowledge.length > 0 ? "Nothing matches." : "No knowledge is recorded for this model."),
    );
    markRows(store, list);
  }

  show();
  store.on(["model"], show);
  return h("div", { class: "pane" }, search.element, list);
}

export function findingsPane(store: Store) {
  const element = h("div", { class: "pane scroll" });
  const row = (finding: Finding) =>
    entryRow(
      store,
      store.graph.withStepId(finding.step_id),
      h(
        "span",
        {},
        h("span", { class: `badge ${finding.severity}` }, finding.severity),
        " ",
        h("small", {}, finding.rule),
      ),
      h("span", {}, withSigns(finding.message)),
      h("small", {}, finding.mend),
    );

  function show() {
    const { findings, warnings } = store.model;
    fill(
      element,
      findings.length > 0 ? paged(findings, 200, row) : empty("The checks found nothing."),
      section(
        "Warnings from reading the file",
        paged(warnings, 50, (warning) => entryRow(store, undefined, warning)),
      ),
    );
  }

  show();
  store.on(["model"], show);
  return element;
}

export function changesPane(store: Store) {
  const changes = store.model.diff?.changes ?? [];
  return h(
    "div",
    { class: "pane scroll" },
    section(
      `Since ${store.model.diff?.old}`,
      changes.length === 0
        ? empty("Nothing has changed.")
        : paged(changes, 300, ({ status, text, ids }) =>
            entryRow(
              store,
              ids.find((id) => store.graph.nodes.has(id)),
              h("span", { class: "type" }, swatch(status), status),
              h("span", {}, withSigns(text)),
            ),
          ),
    ),
  );
}
