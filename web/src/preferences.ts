/** Settings that outlive the page, where the browser allows storage. */

type Key = "theme" | "author";

export function recall(key: Key): string | null {
  try {
    return localStorage.getItem(`stepgraph.${key}`);
  } catch {
    return null;
  }
}

export function remember(key: Key, value: string) {
  try {
    localStorage.setItem(`stepgraph.${key}`, value);
  } catch {
    // Without storage, the setting lasts as long as the page.
  }
}
