/** Builds elements. A string always becomes a text node, so nothing that a file says is parsed as markup. */

export type Child = Node | string | false | null | undefined | Child[];
type Attributes = Record<string, string | number | boolean | null | undefined>;

function flatten(children: Child[]): (Node | string)[] {
  return children.flatMap((child) => (Array.isArray(child) ? flatten(child) : child ? [child] : []));
}

export function fill<E extends Element>(element: E, ...children: Child[]): E {
  const fragment = document.createDocumentFragment();
  for (const child of flatten(children)) fragment.append(child);
  element.replaceChildren(fragment);
  return element;
}

function build<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value != null) element.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(element, children);
}

export function h<K extends keyof HTMLElementTagNameMap>(tag: K, attributes: Attributes = {}, ...children: Child[]) {
  return build(document.createElement(tag), attributes, children);
}

export function svg<K extends keyof SVGElementTagNameMap>(tag: K, attributes: Attributes = {}, ...children: Child[]) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label: Child, action: () => unknown, attributes: Attributes = {}) {
  const element = h("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", () => void attempt(action));
  return element;
}

/** A button that stays down while it is on. */
export function toggle(label: string, title: string, isOn: boolean, changed: (isOn: boolean) => void) {
  const element = button(
    label,
    () => {
      isOn = !isOn;
      element.ariaPressed = String(isOn);
      changed(isOn);
    },
    { title, "aria-pressed": String(isOn) },
  );
  return element;
}

/** A form that shows its own failure and keeps what was typed. Ctrl+Enter submits it. */
export function form(attributes: Attributes, submit: () => Promise<void>, ...children: Child[]) {
  const problem = h("p", { class: "problem", role: "alert" });
  const element = h("form", attributes, children, problem);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    problem.textContent = "";
    submit()
      .catch((error: unknown) => {
        problem.textContent = messageOf(error);
        problem.scrollIntoView({ block: "nearest" });
      })
      .finally(() => (element.ariaBusy = null));
  });
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    element.requestSubmit();
  });
  return element;
}

export function section(title: string, ...children: Child[]) {
  return flatten(children).length > 0 && h("section", {}, h("h3", {}, title), children);
}

/** Shows a long list a page at a time. */
export function paged<T>(
  items: T[],
  size: number,
  show: (item: T) => Child,
  wrap = (more: Element): Element => more,
): Child {
  if (items.length <= size) return items.map(show);
  const rest = items.slice(size);
  const next = () => more.replaceWith(...flatten([paged(rest, Math.max(size, 200), show, wrap)]));
  const more = wrap(button(`${rest.length} more…`, next, { class: "link more" }));
  return [items.slice(0, size).map(show), more];
}

/** Lets the up and down arrows move through the rows inside `list`. */
export function arrowKeys(list: HTMLElement) {
  list.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !(event.target instanceof HTMLElement) || event.target.matches("textarea, select")) return;
    const rows = [...list.querySelectorAll<HTMLElement>(".row")].filter((row) => row.offsetParent);
    rows[rows.indexOf(event.target) + step]?.focus();
    event.preventDefault();
  });
}

export function counted(count: number, noun: string) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function messageOf(error: unknown) {
  return error instanceof Error ? error.message : String(error);
}

export function toast(message: string, isError = false) {
  document.querySelector(".toast")?.remove();
  const element = h("div", { class: isError ? "toast error" : "toast", role: isError ? "alert" : "status" }, message);
  document.body.append(element);
  setTimeout(() => element.remove(), isError ? 9000 : 3000);
}

export async function attempt(action: () => unknown) {
  try {
    await action();
  } catch (error) {
    toast(messageOf(error), true);
  }
}

export function dialog(title: string, ...children: Child[]) {
  const close = button("Close", () => element.close());
  const element: HTMLDialogElement = h(
    "dialog",
    { "aria-label": title },
    h("header", {}, h("h2", {}, title), close),
    children,
  );
  element.addEventListener("close", () => element.remove());
  document.body.append(element);
  element.showModal();
  return element;
}
