import type { ConvertOptions, ConvertResult } from "../src/browser.js";
import { find } from "./dom.js";
import { OutputView, type OutputFile } from "./output-view.js";

const CLOUDFLARE_NAMES = {
  rules: "rules.json",
  terraform: "cloudflare.tf",
  worker: "worker.js",
  pages: "_redirects",
};
const CONFIRMATION_MILLISECONDS = 1500;

function nameOf({ to, layout, format = "rules" }: ConvertOptions): string {
  if (to === "cloudflare") return CLOUDFLARE_NAMES[format];
  return to === "caddy" ? "Caddyfile" : layout === "full" ? "nginx.conf" : "site.conf";
}

function download({ path, content }: OutputFile): void {
  // With a text type, a browser would add .txt to a name such as Caddyfile.
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: path }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}

/** The output with its buttons. They work only while it matches the source. */
export class OutputPane {
  readonly view = new OutputView(find("output", HTMLElement));
  readonly #menu = find("output-files", HTMLSelectElement);
  readonly #copy = find("copy", HTMLButtonElement);
  readonly #download = find("download", HTMLButtonElement);
  #files: readonly OutputFile[] = [];

  constructor(onChoose: () => void) {
    this.#menu.addEventListener("change", () => {
      if (this.file) this.view.show(this.file);
      onChoose();
    });
    this.#copy.addEventListener("click", () => void this.#copyFile());
    this.#download.addEventListener("click", () => {
      if (this.file) download(this.file);
    });
  }

  /** Undefined while the output is out of date. */
  get file(): OutputFile | undefined {
    return this.#files.find(({ path }) => path === this.#menu.value);
  }

  outdate(): void {
    this.#setFiles([]);
  }

  show({ output, files }: ConvertResult, options: ConvertOptions): void {
    this.#setFiles(files ?? (output ? [{ path: nameOf(options), content: output }] : []));
    const chosen = this.#menu.value;
    this.#menu.replaceChildren(
      ...this.#files.map(({ path }) => new Option(path, path, false, path === chosen)),
    );
    this.#menu.hidden = this.#files.length < 2;
    find("no-output", HTMLElement).hidden = this.file !== undefined;
    if (this.file) this.view.show(this.file);
  }

  #setFiles(files: readonly OutputFile[]): void {
    this.#files = files;
    this.#copy.disabled = this.#download.disabled = files.length === 0;
  }

  async #copyFile(): Promise<void> {
    try {
      await navigator.clipboard.writeText(this.file?.content ?? "");
      this.#copy.textContent = "Copied";
    } catch {
      // A page from a plain HTTP host has no clipboard.
      this.view.selectAll();
      this.#copy.textContent = "Press Ctrl+C";
    }
    setTimeout(() => (this.#copy.textContent = "Copy"), CONFIRMATION_MILLISECONDS);
  }
}
