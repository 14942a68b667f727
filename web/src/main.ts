/** Loads the model and lays out the panes. */

import "./styles/theme.css";
import "./styles/base.css";
import "./styles/layout.css";
import "./styles/panes.css";
import { api, isReadOnly } from "./api";
import { arrowKeys, attempt, button, fill, h, messageOf } from "./dom";
import { bindKeys, showKeys } from "./keys";
import { cypherPane } from "./panes/cypher";
import { header } from "./panes/header";
import { inspector } from "./panes/inspector";
import { changesPane, findingsPane, knowledgePane } from "./panes/lists";
import { networkPane } from "./panes/network";
import { pmiPane } from "./panes/pmi";
import { markRows } from "./panes/rows";
import { splitter } from "./panes/splitter";
import { Tabs } from "./panes/tabs";
import { treePane } from "./panes/tree";
import { Viewport } from "./panes/viewport";
import { Store } from "./store";
import { switchTheme } from "./theme";
import type { Scene } from "./types";

/** Without WebGL, everything but the 3D pane still works. */
function makeViewport(store: Store, scene: Scene) {
  try {
    const viewport = new Viewport(store, scene);
    return { viewport, element: viewport.element };
  } catch (error) {
    const message = `The model cannot be drawn; the 3D view needs WebGL 2. ${messageOf(error)}`;
    return { element: h("div", { class: "viewport" }, h("p", { class: "splash" }, message)) };
  }
}

function makeSidebar(store: Store, viewport?: Viewport) {
  const pmiCount = store.graph.all("Pmi").length;
  const { diff } = store.model;
  const tabs = new Tabs([
    ...(diff ? [{ name: "Changes", panel: changesPane(store), count: () => diff.changes.length }] : []),
    { name: "PMI", panel: pmiPane(store), count: () => pmiCount },
    { name: "Tree", panel: treePane(store, (hidden) => viewport?.hide(hidden)) },
    { name: "Knowledge", panel: knowledgePane(store), count: () => store.model.knowledge.length },
    {
      name: "Checks",
      panel: findingsPane(store),
      count: () => store.model.findings.length + store.model.warnings.length,
    },
  ]);
  if (!diff && pmiCount === 0) tabs.show("Tree");
  const element = h(
    "nav",
    { class: "sidebar", "aria-label": "Contents" },
    tabs.bar,
    tabs.tabs.map((tab) => tab.panel),
  );
  arrowKeys(element);
  store.on(["model"], () => tabs.recount());
  store.on(["marks"], () => markRows(store, element));
  store.on(["selection"], () =>
    queueMicrotask(() =>
      element.querySelector(".pane:not([hidden]) [aria-current]")?.scrollIntoView({ block: "nearest" }),
    ),
  );
  return { tabs, element };
}

function makeDock(store: Store) {
  const setOpen = (isOpen: boolean) => {
    element.classList.toggle("closed", !isOpen);
    fold.textContent = isOpen ? "Hide" : "Show";
  };
  const fold = button("Hide", () => setOpen(element.classList.contains("closed")), { class: "link" });
  const tabs = new Tabs(
    [
      { name: "Network", panel: networkPane(store) },
      ...(isReadOnly ? [] : [{ name: "Cypher", panel: cypherPane(store) }]),
    ],
    () => setOpen(true),
  );
  const element: HTMLElement = h(
    "div",
    { class: "dock" },
    h("header", {}, tabs.bar, fold),
    tabs.tabs.map((tab) => tab.panel),
  );
  return { tabs, element };
}

async function start() {
  const [model, scene] = await Promise.all([api.model(), api.scene()]);
  const store = new Store(model);
  const { viewport, element: stage } = makeViewport(store, scene);
  const [sidebar, dock, details] = [makeSidebar(store, viewport), makeDock(store), inspector(store)];
  document.title = `${model.name} · stepgraph`;
  fill(
    document.body,
    header(store),
    h(
      "div",
      { class: "columns" },
      sidebar.element,
      splitter(sidebar.element, "left"),
      h("main", {}, stage, splitter(dock.element, "bottom"), dock.element),
      splitter(details, "right"),
      details,
    ),
  );

  const focus = (within: HTMLElement, selector: string) => within.querySelector<HTMLElement>(selector)?.focus();
  bindKeys({
    "/": () => {
      sidebar.tabs.show("PMI");
      focus(sidebar.element, "[type=search]");
    },
    "?": showKeys,
    escape: () => store.back(),
    a: () => {
      if (store.impact) store.back();
      focus(details, "[name=intent]");
    },
    i: () => (store.impact ? store.back() : store.showImpact()),
    f: () => viewport?.fit(),
    z: () => viewport?.zoomToSelection(),
    v: (event) => viewport?.nextView(event.shiftKey ? -1 : 1),
    p: () => viewport?.pmiToggle.click(),
    k: () => viewport?.notesToggle.click(),
    n: () => dock.tabs.show("Network"),
    q: () => {
      dock.tabs.show("Cypher");
      focus(dock.element, "textarea");
    },
    t: switchTheme,
  });
  addEventListener("popstate", () => void attempt(() => store.readUrl()));
  if (!isReadOnly) addEventListener("focus", () => void attempt(() => store.refresh()));
  await attempt(() => store.readUrl());
}

start().catch((error: unknown) => fill(document.body, h("p", { class: "splash", role: "alert" }, messageOf(error))));
