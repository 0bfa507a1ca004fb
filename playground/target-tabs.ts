import { find } from "./dom.js";

export type TargetName = "nginx" | "caddy" | "cloudflare";

/** The tabs are one stop for Tab, and the arrow keys move among them. Gives a way to read the chosen one. */
export function targetTabs(onChange: () => void): () => TargetName {
  const list = find("targets", HTMLElement);
  const tabs = [...list.querySelectorAll("button")];
  let chosen = 0;
  const target = (): TargetName => tabs[chosen]?.value as TargetName;

  const draw = (): void => {
    for (const [at, tab] of tabs.entries()) {
      tab.ariaSelected = String(at === chosen);
      tab.tabIndex = at === chosen ? 0 : -1;
    }
    find("output", HTMLElement).setAttribute("aria-labelledby", `tab-${target()}`);
    for (const field of document.querySelectorAll<HTMLElement>("[data-for]"))
      field.hidden = !field.dataset.for?.includes(target());
  };
  const choose = (at: number): void => {
    chosen = (at + tabs.length) % tabs.length;
    draw();
    tabs[chosen]?.focus();
    onChange();
  };

  for (const [at, tab] of tabs.entries())
    tab.addEventListener("click", () => {
      choose(at);
    });
  list.addEventListener("keydown", (event) => {
    const next = { ArrowLeft: chosen - 1, ArrowRight: chosen + 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    choose(next);
  });
  draw();
  return target;
}
