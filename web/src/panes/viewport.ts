/** The 3D pane: the stage, with its toolbar, legend and tooltip. */

import type { Vector2 } from "three";
import { button, counted, fill, h, toggle } from "../dom";
import { requirement } from "../gdt";
import { legendOf, marksOf } from "../marks";
import { control } from "../scene/controls";
import { Notes } from "../scene/notes";
import { pick } from "../scene/picking";
import { Stage } from "../scene/stage";
import type { Store } from "../store";
import { onTheme } from "../theme";
import type { Id, SavedView, Scene } from "../types";
import { swatch } from "./rows";

type View = Pick<SavedView, "name" | "direction" | "up"> & { callouts?: Id[] };

const STANDARD_VIEWS: View[] = [
  { name: "Overview", direction: [-0.55, 1, -0.5], up: [0, 0, 1] },
  { name: "Isometric", direction: [-1, 1, -1], up: [0, 0, 1] },
  { name: "Front", direction: [0, 1, 0], up: [0, 0, 1] },
  { name: "Back", direction: [0, -1, 0], up: [0, 0, 1] },
  { name: "Left", direction: [1, 0, 0], up: [0, 0, 1] },
  { name: "Right", direction: [-1, 0, 0], up: [0, 0, 1] },
  { name: "Top", direction: [0, 0, -1], up: [0, 1, 0] },
  { name: "Bottom", direction: [0, 0, 1], up: [0, -1, 0] },
];

export class Viewport {
  readonly element = h("div", { class: "viewport" });
  readonly pmiToggle = toggle("PMI", "Show the drawn PMI (P)", true, () => this.paint());
  readonly notesToggle = toggle("Knowledge", "Show knowledge in 3D (K)", true, (isOn) => {
    this.notes.element.hidden = !isOn;
    this.notes.place();
  });
  private readonly canvas = h("canvas", {
    tabindex: 0,
    role: "application",
    "aria-label": "3D model. Arrow keys turn it, plus and minus zoom.",
  });
  private readonly menu = h("select", { "aria-label": "View", title: "View (V)" });
  private readonly legend = h("div", { class: "legend" });
  private readonly tooltip = h("div", { class: "tooltip", hidden: true });
  private readonly stage: Stage;
  private readonly notes: Notes;
  private readonly views: View[];
  private readonly outlined: Id[];
  /** The callouts of the saved view in use, or null for all. */
  private callouts: Set<Id> | null = null;

  constructor(
    private readonly store: Store,
    scene: Scene,
  ) {
    this.stage = new Stage(this.canvas, scene, store.model.diff?.removed);
    this.notes = new Notes(store, this.stage);
    this.views = [...STANDARD_VIEWS, ...scene.views];
    this.outlined = scene.shells.filter((shell) => !shell.supplemental).flatMap((shell) => shell.outlined);
    this.pmiToggle.hidden = scene.callouts.length === 0;

    const options = this.views.map((view) => h("option", {}, view.name || "Unnamed view"));
    fill(
      this.menu,
      h("optgroup", { label: "Standard views" }, options.slice(0, STANDARD_VIEWS.length)),
      scene.views.length > 0 && h("optgroup", { label: "Saved in the file" }, options.slice(STANDARD_VIEWS.length)),
    );
    this.menu.addEventListener("change", () => this.showView(this.menu.selectedIndex));
    const toolbar = h(
      "div",
      { class: "toolbar" },
      this.menu,
      button("Fit", () => this.fit(), { title: "Fit everything (F)" }),
      button("Zoom to", () => this.zoomToSelection(), { title: "Zoom to the selection (Z)" }),
      this.pmiToggle,
      this.notesToggle,
    );
    const isEmpty = this.stage.extent().length === 0;
    fill(
      this.element,
      this.canvas,
      this.notes.element,
      toolbar,
      this.legend,
      this.tooltip,
      isEmpty && h("p", { class: "splash" }, "This file has no geometry to draw."),
    );

    control(this.canvas, this.stage.camera, {
      click: (at) => store.select(this.pick(at)),
      hover: (at) => this.hover(at),
    });
    this.stage.afterFrame = () => {
      this.notes.place();
      document.body.dataset.drawn = "true";
    };
    new ResizeObserver(() => this.stage.resize(this.element.clientWidth || 1, this.element.clientHeight || 1)).observe(
      this.element,
    );
    store.on(["marks"], () => this.paint());
    onTheme(() => this.paint());
    // The author knows which way up the part is, and from where its PMI reads. A square-on view hides the shape, though.
    const oblique = scene.views.findIndex((view) => view.direction.every((axis) => Math.abs(axis) < 0.95));
    this.showView(oblique < 0 ? 0 : STANDARD_VIEWS.length + oblique);
  }

  fit() {
    this.stage.camera.fit(this.stage.extent());
  }

  zoomToSelection() {
    const id = this.store.traced ?? this.store.selection;
    const points = id ? this.stage.extentOf(this.store.graph.drawn(id)) : [];
    if (points.length === 0) return this.fit();
    this.stage.camera.fit(points);
    this.stage.camera.zoom(0.7);
  }

  nextView(step: number) {
    this.showView((this.menu.selectedIndex + step + this.views.length) % this.views.length);
  }

  hide(occurrences: Set<Id>) {
    for (const body of this.stage.bodies) body.hide(occurrences);
    this.paint();
  }

  private showView(index: number) {
    const view = this.views[index];
    if (!view) return;
    this.menu.selectedIndex = index;
    this.callouts = view.callouts?.length ? new Set(view.callouts) : null;
    this.stage.camera.look(view.direction, view.up);
    this.paint();
    this.fit();
  }

  private paint() {
    const { graph, impact, selection, found } = this.store;
    const marks = marksOf(this.store);
    for (const face of this.outlined) {
      const mark = marks.get(face) ?? { tone: "warning" };
      for (const edge of graph.targets(face, "BOUNDED_BY")) if (!marks.has(edge)) marks.set(edge, mark);
    }
    const showsPmi = this.pmiToggle.ariaPressed === "true";
    const fadesTheRest =
      impact !== null ||
      found.length > 0 ||
      (selection !== null && this.stage.drawings.some(({ callout }) => marks.has(callout.id)));
    this.stage.paint(marks, (id) => showsPmi && (this.callouts?.has(id) ?? true), fadesTheRest);
    this.notes.update();
    fill(
      this.legend,
      legendOf(this.store).map(([tone, label]) => h("span", {}, swatch(tone), label)),
      impact && h("span", { class: "muted" }, "pale faces carry affected PMI"),
      this.outlined.length > 0 &&
        h("span", {}, swatch("warning"), `${counted(this.outlined.length, "face")} not meshed, only outlined`),
    );
  }

  private pick(at: Vector2) {
    return pick(at, this.stage.camera, this.stage.bodies, this.stage.drawings);
  }

  private hover(at: Vector2 | null) {
    const { graph } = this.store;
    const id = at && this.pick(at);
    this.tooltip.hidden = !id;
    this.canvas.style.cursor = id ? "pointer" : "";
    if (!at || !id) return;
    fill(this.tooltip, h("b", {}, graph.name(id)), " ", requirement(graph, id));
    const x = Math.min(at.x + 14, this.element.clientWidth - this.tooltip.offsetWidth - 4);
    const y = Math.min(at.y + 18, this.element.clientHeight - this.tooltip.offsetHeight - 4);
    this.tooltip.style.translate = `${x}px ${y}px`;
  }
}
