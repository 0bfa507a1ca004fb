import type { Watcher } from "../../flow/passes/optimise.js";
import { printHost } from "../../flow/print-flow.js";

/** Prints each host as it was planned, and after each pass the paragraphs that the pass changed. */
export const printPasses =
  (write: (text: string) => void): Watcher =>
  (planned, folder) => {
    let before = printHost(planned);
    const name = [planned.server.names[0] ?? "the host", ...(folder ? [folder] : [])].join(" in ");
    write(`== ${name}, as planned\n${[...before.values()].join("\n")}\n`);
    return (pass, host) => {
      const after = printHost(host);
      const changes = [...new Set([...before.keys(), ...after.keys()])]
        .filter((key) => before.get(key) !== after.get(key))
        .map((key) => after.get(key) ?? `${key}: nothing`);
      write(`== after ${pass}${changes.length > 0 ? `\n${changes.join("\n")}` : ": no change"}\n`);
      before = after;
    };
  };
