/** Light and dark. The style sheet holds every colour, and the canvases read theirs from it. */

import { recall, remember } from "./preferences";

const root = document.documentElement;
const system = matchMedia("(prefers-color-scheme: dark)");
const colours = new Map<string, string>();
const listeners: (() => void)[] = [];
let chosen = recall("theme");

function apply() {
  root.dataset.theme = chosen ?? (system.matches ? "dark" : "light");
  colours.clear();
  listeners.forEach((listener) => listener());
}

system.addEventListener("change", apply);
apply();

export function switchTheme() {
  chosen = root.dataset.theme === "dark" ? "light" : "dark";
  remember("theme", chosen);
  apply();
}

export function onTheme(listener: () => void) {
  listeners.push(listener);
}

export function colour(name: string): string {
  const value = colours.get(name) ?? getComputedStyle(root).getPropertyValue(`--${name}`).trim();
  colours.set(name, value);
  return value;
}
