/** Tabs, with the keys of the ARIA pattern. */

import { button, fill, h } from "../dom";

export interface Tab {
  name: string;
  panel: HTMLElement;
  count?: () => number;
}

export class Tabs {
  readonly bar = h("div", { role: "tablist" });
  private readonly buttons: HTMLButtonElement[];

  constructor(
    readonly tabs: Tab[],
    private readonly chosen = () => {},
  ) {
    this.buttons = tabs.map((tab, index) => button(tab.name, () => this.choose(index), { role: "tab" }));
    for (const { name, panel } of tabs) Object.assign(panel, { role: "tabpanel", ariaLabel: name });
    fill(this.bar, this.buttons).addEventListener("keydown", (event) => {
      const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
      if (!step) return;
      const index = (tabs.findIndex((tab) => !tab.panel.hidden) + step + tabs.length) % tabs.length;
      this.choose(index);
      this.buttons[index]?.focus();
    });
    this.activate(0);
    this.recount();
  }

  show(name: string) {
    const index = this.tabs.findIndex((tab) => tab.name === name);
    if (index >= 0) this.choose(index);
  }

  recount() {
    this.tabs.forEach(({ name, count }, index) => {
      const [element, number] = [this.buttons[index], count?.()];
      if (element) fill(element, name, !!number && h("small", {}, ` ${number}`));
    });
  }

  private choose(index: number) {
    this.activate(index);
    this.chosen();
  }

  private activate(active: number) {
    this.tabs.forEach((tab, index) => (tab.panel.hidden = index !== active));
    this.buttons.forEach((element, index) => {
      element.ariaSelected = String(index === active);
      element.tabIndex = index === active ? 0 : -1;
    });
  }
}
