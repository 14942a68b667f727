/** The server, or the data that `view --save` put into the page in its place. */

import type { Edit, Id, Impact, Model, QueryResult, Scene } from "./types";

interface Saved {
  model: Model;
  scene: Scene;
  impacts: Record<Id, Impact>;
}

const embedded = document.getElementById("stepgraph-data")?.textContent;
const saved = embedded ? (JSON.parse(embedded) as Saved) : null;

export const isReadOnly = saved !== null;

/** The index changed after the page last read it. */
export class Conflict extends Error {}

async function request<T>(path: string, body?: unknown): Promise<T> {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`/api/${path}`, body === undefined ? {} : post).catch(() => {
    throw new Error("The server does not answer. Is stepgraph view still running?");
  });
  const answer: unknown = await response.json().catch(() => null);
  if (response.ok) return answer as T;
  const message =
    (answer as { error?: string } | null)?.error ?? `The server answered ${response.status} ${response.statusText}.`;
  throw response.status === 409 ? new Conflict(message) : new Error(message);
}

function base64(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsDataURL(file);
  });
}

export const api = {
  model: async () => saved?.model ?? request<Model>("model"),
  scene: async () => saved?.scene ?? request<Scene>("scene"),
  hasImpact: (id: Id) => !saved || Object.hasOwn(saved.impacts, id),
  async impact(id: Id, options: { set?: string; adjacent?: boolean }): Promise<Impact> {
    if (!saved) return request("impact", { items: [id], ...options });
    const impact = saved.impacts[id];
    if (!impact) throw new Error("This saved page does not hold the impact of that item.");
    return impact;
  },
  query: (text: string, parameters: Record<string, string>) => request<QueryResult>("query", { text, parameters }),
  edit: (revision: string, edits: Edit[]) => request<Model>("knowledge", { revision, edits }),
  files: async () => (await request<{ files: string[] }>("files")).files,
  open: (path: string) => request<unknown>("open", { path }),
  upload: async (step: File, index?: File) =>
    request<unknown>("upload", {
      name: step.name,
      step: await base64(step),
      index: index ? await base64(index) : null,
    }),
};
