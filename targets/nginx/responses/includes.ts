import type { Builder, LocationSetting } from "../tree/builder.js";
import { nginxDiagnostics } from "../diagnostics.js";
import { stockNamesFor } from "./media-types.js";
import { directive, type Node } from "../tree/tree.js";

const OFF = [directive("ssi", "off")];

function turnOn(types: readonly string[]): Node[] {
  const names = new Set(types.flatMap((type) => [type, ...stockNamesFor(type)]));
  names.delete("text/html");
  const listed = names.has("*") ? ["*"] : [...names];
  return [directive("ssi", "on"), ...(listed.length > 0 ? [directive("ssi_types", ...listed)] : [])];
}

export function includesSetting({ host, context }: Builder): LocationSetting {
  const { includedTypes = [] } = host.response;
  const span = includedTypes.find(({ value }) => value.length > 0)?.origin?.span;
  if (span) context.report(nginxDiagnostics["nginx-includes"](span));
  const cases = includedTypes.map((entry) => ({
    ...entry,
    value: entry.value.length > 0 ? turnOn(entry.value) : OFF,
  }));
  return { cases, forScripts: true, stock: OFF };
}
