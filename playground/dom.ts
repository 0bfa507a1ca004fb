/** An element that index.html is known to have. */
export function find<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page has no #${id}.`);
  return found;
}

/** Strings become text nodes, so nothing of the user's is ever read as HTML. */
export function element(
  tag: string,
  className: string,
  ...children: readonly (Node | string)[]
): HTMLElement {
  const made = Object.assign(document.createElement(tag), className ? { className } : {});
  made.append(...children);
  return made;
}

export type GoToLine = (line: number) => void;

export function lineButton(line: number, goToLine: GoToLine): HTMLElement {
  const button = element("button", "line", `Line ${line}`);
  button.addEventListener("click", () => {
    goToLine(line);
  });
  return button;
}
