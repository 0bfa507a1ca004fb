import { not } from "../../flow/condition.js";
import { isHttps } from "../compare.js";
import { type DirectiveTable, PER_DIRECTORY } from "../directive-row.js";
import { stated } from "../place.js";

export const sslDirectives: DirectiveTable = {
  SSLRequireSSL: {
    contexts: PER_DIRECTORY,
    args: [0, 0],
    summary: "Refuses requests that do not come over HTTPS.",
    lower: (directive, { scope }) =>
      (scope.settings.refusals ??= []).push(stated(not(isHttps(directive.span)), directive)),
  },
};
