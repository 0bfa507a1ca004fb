import { argumentAt, type DirectiveTable, PER_DIRECTORY } from "../directive-row.js";
import { stated } from "../place.js";

export const authnFileDirectives: DirectiveTable = {
  AuthUserFile: {
    contexts: PER_DIRECTORY,
    args: [1, 2],
    summary: "The file of names and password hashes.",
    lower: (directive, { scope }) =>
      (scope.settings.authUserFile = stated(argumentAt(directive, 0).value, directive)),
  },
};
