import { defineTarget } from "../../src/built-in.js";
import { buildFiles, buildOutput } from "./files.js";
import { formatWorker } from "./worker/format.js";

export const cloudflare = defineTarget({
  name: "cloudflare",
  emit: (flow, context) =>
    buildOutput(flow, context)
      .files.map(({ content }) => content)
      .join("\n"),
  emitFiles: (flow, context) =>
    context.options.format === "pages" ? buildOutput(flow, context).files : undefined,
  emitTree: buildFiles,
  polish: async (output, { format }) => (format === "worker" ? formatWorker(output) : output),
});
