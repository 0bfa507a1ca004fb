import { text } from "../../../flow/text.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { ANYWHERE, argumentAt, type DirectiveTable } from "../directive-row.js";
import { type Place, stated } from "../place.js";

function lowerSet(directive: Directive, { scope, run }: Place): void {
  const name = argumentAt(directive, 0).value;
  (scope.settings.environment ??= []).push(
    stated({ name, value: text(directive.args[1]?.value ?? "") }, directive),
  );
  run.assignedVariables.add(name.toLowerCase());
}

function lowerUnset(directive: Directive, { scope }: Place): void {
  for (const { value: name } of directive.args) {
    (scope.settings.environment ??= []).push(stated({ name, value: null }, directive));
  }
}

export const envDirectives: DirectiveTable = {
  SetEnv: { contexts: ANYWHERE, args: [1, 2], summary: "Sets an environment variable.", lower: lowerSet },
  UnsetEnv: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    summary: "Removes environment variables.",
    lower: lowerUnset,
  },
};
