// Lets jest run TypeScript: esbuild strips the types, and `npm run typecheck` checks them.
import { transformSync } from "esbuild";

export default {
  process: (source, sourcefile) =>
    transformSync(source, { loader: "ts", format: "esm", target: "node20", sourcemap: "both", sourcefile }),
};
