import { argumentAt, type DirectiveTable, PER_DIRECTORY } from "../directive-row.js";
import { stated } from "../place.js";
import { serverPath } from "../server/paths.js";

export const authnFileDirectives: DirectiveTable = {
  AuthUserFile: {
    contexts: PER_DIRECTORY,
    args: [1, 2],
    summary: "The file of names and password hashes.",
    lower: (directive, { scope, run }) =>
      (scope.settings.authUserFile = stated(serverPath(argumentAt(directive, 0).value, run), directive)),
  },
};
