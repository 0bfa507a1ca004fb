import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { disk } from "../disk/disk.js";
import { isTarget, isTargetName, TARGET_NAMES, type Options } from "../target/options.js";
import { UsageError } from "./exit-status.js";

async function locate(name: string): Promise<string | undefined> {
  if (/^\.{0,2}[/\\]|^[a-z]:|\.[cm]?js$/i.test(name) && disk.kindOf(name) === "file") {
    return pathToFileURL(resolve(name)).href;
  }
  // A URL or a built-in module is neither a path nor a package.
  if (!/^[@\w][^:]*$/.test(name)) return undefined;

  // A plain import would look only beside a2n, which may be installed globally.
  const { resolve: resolveModule } = await import("import-meta-resolve");
  for (const parent of [pathToFileURL(join(process.cwd(), "/")).href, import.meta.url]) {
    try {
      return resolveModule(name, parent);
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Reads `--to`: a built-in target's name, or the path or package name of a plug-in. */
export async function loadTarget(name: string): Promise<Options["to"]> {
  if (isTargetName(name)) return name;

  const url = await locate(name);
  if (url === undefined) {
    throw new UsageError(
      `--to must be ${TARGET_NAMES.join(", ")}, a plug-in's path or an installed package; "${name}" is none of them.`,
    );
  }
  const module = (await import(url).catch((error: unknown) => {
    throw new UsageError(`Cannot load the plug-in ${name}: ${String(error)}`);
  })) as { default?: unknown };
  if (isTarget(module.default)) return module.default;
  throw new UsageError(`${name} is not a plug-in: its default export must be made with defineTarget.`);
}
