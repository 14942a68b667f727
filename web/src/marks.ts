/** Decides the colour of each item, for the 3D view and the lists alike. */

import type { Store } from "./store";
import type { Affected, DiffStatus, Id } from "./types";

/** The name of a colour in the style sheet. */
export type Tone = "selected" | "found" | "changed" | `depth${number}` | "weak" | "removed" | "warning" | DiffStatus;

export interface Mark {
  tone: Tone;
  /** The item only carries, or lies beside, the one that is meant. */
  isPale?: boolean;
}

const DEEPEST_TONE = 4;

export function toneOf(affected: Affected): Tone {
  if (affected.weak) return "weak";
  return affected.rule === 1 ? "changed" : `depth${Math.min(affected.depth, DEEPEST_TONE)}`;
}

export function marksOf({ graph, model, selection, impact, traced, found }: Store): Map<Id, Mark> {
  const marks = new Map<Id, Mark>();
  const paint = (ids: Id[], tone: Tone, isPale = false) => ids.forEach((id) => marks.set(id, { tone, isPale }));
  const withCallouts = (id: Id) => [id, ...graph.targets(id, "SHOWN_AS")];
  if (impact) {
    const deepestFirst = impact.affected.toSorted((a, b) => Number(b.weak) - Number(a.weak) || b.depth - a.depth);
    for (const item of deepestFirst) paint(graph.drawn(item.id), toneOf(item), true);
    for (const item of deepestFirst) paint(withCallouts(item.id), toneOf(item));
    for (const id of impact.changed) paint(graph.drawn(id), "changed");
    if (traced) paint(graph.drawn(traced), "selected");
    return marks;
  }
  for (const [id, status] of Object.entries(model.diff?.status ?? {})) paint(withCallouts(id), status);
  for (const id of found) paint(graph.drawn(id), "found");
  if (selection) {
    paint(
      graph
        .pmiOn(selection)
        .flatMap(withCallouts)
        .filter((id) => !marks.has(id)),
      "selected",
      true,
    );
    paint(graph.drawn(selection), "selected");
  }
  return marks;
}

export function legendOf({ model, impact, found }: Store): [Tone, string][] {
  if (impact) {
    const tones = [...new Set<Tone>(["changed", ...impact.affected.map(toneOf)])].sort();
    const words = (tone: Tone) => tone.replace(`depth${DEEPEST_TONE}`, "$&+").replace("depth", "depth ");
    return tones.map((tone) => [tone, tone === "weak" ? "adjacent" : words(tone)]);
  }
  const statuses: Tone[] = [...new Set(Object.values(model.diff?.status ?? {}))].sort();
  if (model.diff?.removed) statuses.push("removed");
  const legend = statuses.map((status): [Tone, string] => [status, status]);
  return found.length > 0 ? [...legend, ["found", "query result"]] : legend;
}
