/** Knowledge in 3D: a pin on each item that has some, and a card on a leader for the item in hand. */

import { Box2, MathUtils, Vector2, type Vector3 } from "three";
import { button, fill, h, svg } from "../dom";
import type { Store } from "../store";
import type { Id } from "../types";
import type { Stage } from "./stage";

const MARGIN = 10;
const TOOLBAR = 48;
const CLEARANCE = 20;
const PIN_SPACING = 18;

export class Notes {
  readonly element = h("div", { class: "notes" });
  private pins: { element: HTMLElement; anchors: Vector3[] }[] = [];
  private card: { element: HTMLElement; leader: SVGLineElement; anchors: Vector3[] } | null = null;

  constructor(
    private readonly store: Store,
    private readonly stage: Stage,
  ) {}

  update() {
    const { graph, model, selection, traced } = this.store;
    const items = new Set(model.knowledge.flatMap((entry) => entry.item ?? []));
    this.pins = [];
    this.card = null;
    for (const id of items) {
      const anchors = graph.is(id, "Part")
        ? undefined
        : this.stage.anchors([...graph.targets(id, "SHOWN_AS"), ...graph.drawn(id)]);
      if (!anchors?.length) continue;
      const title = [
        graph.name(id),
        ...graph.knowledge(id).flatMap((entry) => entry.items.map((item) => item.text)),
      ].join("\n");
      this.pins.push({
        anchors,
        element: button("i", () => this.store.select(id), {
          class: "pin",
          title,
          tabindex: -1,
          "aria-label": `Knowledge about ${graph.name(id)}`,
        }),
      });
      if (id === (traced ?? (this.store.impact ? null : selection)))
        this.card = { anchors, element: this.cardOf(id), leader: svg("line") };
    }
    fill(
      this.element,
      this.card && [svg("svg", {}, this.card.leader), this.card.element],
      this.pins.map((pin) => pin.element),
    );
    this.place();
  }

  private cardOf(id: Id) {
    const items = this.store.graph.knowledge(id).flatMap((entry) => entry.items);
    return h(
      "div",
      { class: "note", "aria-hidden": "true" },
      items.slice(0, 2).map((item) => h("p", {}, h("b", {}, item.type), " ", item.text)),
      items.length > 2 && h("small", {}, `and ${items.length - 2} more`),
    );
  }

  /** A pin stands on top of its item, so that it covers none of the text. */
  private highest(points: Vector3[]) {
    return points.map((point) => this.stage.camera.toPixel(point)).reduce((a, b) => (a.y <= b.y ? a : b));
  }

  place() {
    const { camera } = this.stage;
    const taken = new Set<string>();
    for (const { element, anchors } of this.pins) {
      const at = this.highest(anchors);
      const slot = () => `${Math.round(at.x / 4)} ${Math.round(at.y / 4)}`;
      while (taken.has(slot()) && Number.isFinite(at.x)) at.x += PIN_SPACING;
      taken.add(slot());
      element.style.translate = `${at.x}px ${at.y}px`;
    }
    if (!this.card) return;
    // A corner hides least of a fitted model. The card takes the nearest one that leaves its item in sight.
    const { element, leader, anchors } = this.card;
    const at = this.highest(anchors);
    const [width, height] = [element.offsetWidth, element.offsetHeight];
    const item = new Box2().setFromPoints(anchors.map((point) => camera.toPixel(point))).expandByScalar(CLEARANCE);
    const corners = [MARGIN, camera.size.x - width - MARGIN].flatMap((x) =>
      [TOOLBAR, camera.size.y - height - TOOLBAR].map(
        (y) => new Box2(new Vector2(x, y), new Vector2(x + width, y + height)),
      ),
    );
    const cost = (corner: Box2) => (corner.intersectsBox(item) ? Infinity : corner.distanceToPoint(at));
    const { x, y } = corners.reduce((a, b) => (cost(a) <= cost(b) ? a : b)).min;
    element.style.translate = `${x}px ${y}px`;
    const ends = {
      x1: at.x,
      y1: at.y,
      x2: MathUtils.clamp(at.x, x, x + width),
      y2: MathUtils.clamp(at.y, y, y + height),
    };
    for (const [name, value] of Object.entries(ends)) leader.setAttribute(name, String(value));
  }
}
