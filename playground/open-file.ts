import { find } from "./dom.js";
import { showFault, showStatus } from "./problem-list.js";
import { Runner } from "./runner.js";

/** An editor cannot hold much more, and the command can. */
const MOST_MEGABYTES = 16;

/** Takes a file from the button's picker, or dropped anywhere on the page. */
export function acceptFiles(use: (text: string) => void): void {
  const decoder = new Runner("decode", showFault);
  const open = async (files: FileList | null | undefined): Promise<void> => {
    const file = files?.[0];
    if (!file) return;
    if (files.length > 1) showStatus("Drop one file. The a2n command converts several together.");
    else if (file.size > MOST_MEGABYTES * 2 ** 20)
      showStatus(`${file.name} is over ${MOST_MEGABYTES} MB. Use the a2n command.`);
    else {
      const bytes = await file.arrayBuffer().catch(() => undefined);
      if (bytes) decoder.run(bytes, use);
      else showStatus(`Cannot read ${file.name}. For a folder, use the a2n command.`);
    }
  };

  const picker = find("file", HTMLInputElement);
  find("open", HTMLElement).addEventListener("click", () => {
    // Otherwise choosing the same file again would be no change.
    picker.value = "";
    picker.click();
  });
  picker.addEventListener("change", () => void open(picker.files));

  for (const type of ["dragover", "dragleave", "drop"] as const)
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") void open(event.dataTransfer.files);
    });
}
