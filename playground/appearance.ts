import { find } from "./dom.js";

/** The page follows the system's light or dark until the button is used. */
export function followTheme(): void {
  const button = find("theme", HTMLElement);
  const { style } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const isDark = (): boolean => (style.colorScheme ? style.colorScheme === "dark" : system.matches);
  const label = (): void => {
    button.textContent = isDark() ? "Light" : "Dark";
  };
  button.addEventListener("click", () => {
    style.colorScheme = isDark() ? "light" : "dark";
    label();
  });
  system.addEventListener("change", label);
  label();
}

/** On a phone the options would push the editor off the first screen. */
export function foldOptionsOnPhones(): void {
  find("options-box", HTMLDetailsElement).open = matchMedia("(width >= 800px)").matches;
}
