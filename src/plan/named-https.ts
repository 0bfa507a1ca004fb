import { all, ALWAYS, matches, type Condition } from "../flow/condition.js";
import { SAME_QUERY, type Action, type Host, type Step } from "../flow/flow.js";
import { capture, choice, fact, isFact, leadingLiteral, requestHeader, text } from "../flow/text.js";
import { changeActions, transformHost } from "../flow/transform.js";
import { regex } from "../pattern/parse-pattern.js";
import { SLASHLESS_FOLDER } from "./request-kinds.js";

const HOST = requestHeader("host");

const PORT = choice("public_port", [
  { when: matches(HOST, regex(":(\\d+)$"), "port"), value: capture("port", 1) },
  { when: ALWAYS, value: text("443") },
]);

function toHttps(action: Action): Action {
  if (action.kind !== "redirect") return action;
  const isPath = leadingLiteral(action.url).startsWith("/") || isFact(action.url.slice(0, 1), "path");
  return isPath ? { ...action, url: text("https://", HOST, action.url) } : action;
}

/**
 * Under `ServerName https://…` something in front of Apache speaks TLS, so Apache calls itself by that scheme and
 * its port. The folder redirect becomes a step, since a target's own would go by the connection.
 */
export function namedHttps(planned: Host, addsSlash: Condition): Host {
  const host = transformHost(planned, { part: (part) => (isFact([part], "port") ? PORT : undefined) });
  const slash: Step = {
    when: all(addsSlash, SLASHLESS_FOLDER),
    actions: [
      { kind: "redirect", status: 301, url: text(fact("path"), "/"), query: SAME_QUERY, escapes: "path" },
    ],
    reason: "A folder gets its slash under the scheme of ServerName.",
  };
  const environment = [
    { name: "REQUEST_SCHEME", value: text("https") },
    { name: "SERVER_PORT", value: PORT },
    ...host.serving.environment,
  ];
  return {
    ...host,
    steps: [...host.steps, slash].map((step) => changeActions(step, toHttps)),
    serving: { ...host.serving, environment },
  };
}
