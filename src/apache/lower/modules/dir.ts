import type { Directive } from "../../parse/syntax-tree.js";
import { readSwitch } from "../arguments.js";
import { ANYWHERE, argumentAt, type DirectiveTable } from "../directive-row.js";
import { type Place, stated } from "../place.js";
import { STOCK_INDEX_PAGES } from "../stock-scopes.js";

const isDisabled = ({ args }: Directive): boolean =>
  args.length === 1 && args[0]?.value.toLowerCase() === "disabled";

/** Several lines in one section add up. */
function lowerIndex(directive: Directive, { scope: { settings }, context, run }: Place): void {
  // What a part of a config says outside its sections continues the main file's own list.
  const stock = context === "server" && run.tree.server?.isWhole === false ? STOCK_INDEX_PAGES : [];
  const names = [...(settings.directoryIndex?.value ?? stock), ...directive.args.map(({ value }) => value)];
  settings.directoryIndex = stated(isDisabled(directive) ? [] : [...new Set(names)], directive);
}

function lowerSlash(directive: Directive, { scope, report }: Place): void {
  const isOn = readSwitch(argumentAt(directive, 0), report);
  if (isOn !== undefined) scope.settings.directorySlash = stated(isOn, directive);
}

function lowerFallback(directive: Directive, { scope }: Place): void {
  scope.settings.fallbackResource = stated(
    isDisabled(directive) ? null : argumentAt(directive, 0).value,
    directive,
  );
}

export const dirDirectives: DirectiveTable = {
  DirectoryIndex: {
    contexts: ANYWHERE,
    args: [0, Infinity],
    summary: "The pages that answer for a folder.",
    lower: lowerIndex,
  },
  DirectorySlash: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    summary: "Whether a folder's URL is redirected to end in a slash.",
    lower: lowerSlash,
  },
  FallbackResource: {
    contexts: ANYWHERE,
    args: [1, 1],
    summary: "The page that answers for files that do not exist.",
    lower: lowerFallback,
  },
};
