import { all, ALWAYS, matches, type Condition } from "../../flow/condition.js";
import { ADD_SLASH, type Action, type Host, type Step } from "../../flow/flow.js";
import {
  capture,
  choice,
  fact,
  isFact,
  leadingLiteral,
  requestHeader,
  text,
  type Text,
} from "../../flow/text.js";
import { changeActions, transformHost } from "../../flow/transform.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import type { HostConfig } from "../site/site.js";
import { SLASHLESS_FOLDER } from "./request-kinds.js";

const HOST = requestHeader("host");

const ASKED_PORT = choice("public_port", [
  { when: matches(HOST, regex(":(\\d+)$"), "port"), value: capture("port", 1) },
  { when: ALWAYS, value: text("443") },
]);

/** What Apache calls itself. Without `name` it goes by the Host header. */
function identityOf({ isNamedHttps, server }: HostConfig): { site: Text; name?: Text; port: Text } {
  const scheme = isNamedHttps ? text("https") : fact("scheme");
  if (!server.canonical) return { site: text(scheme, "://", HOST), port: ASKED_PORT };
  const usual = isNamedHttps || server.tls ? 443 : 80;
  const { name, port = usual } = server.canonical;
  const site = text(scheme, "://", name, port === usual ? "" : `:${port}`);
  return { site, name: text(name), port: text(String(port)) };
}

/**
 * Apache calls itself by the scheme of `ServerName https://…`, and under `UseCanonicalName On` by its name and
 * port. The folder redirect then becomes a step, since a target's own would go by the request.
 */
export function withOwnName(planned: Host, config: HostConfig, addsSlash: () => Condition): Host {
  if (!config.isNamedHttps && !config.server.canonical) return planned;
  const { site, name, port } = identityOf(config);
  const host = transformHost(planned, {
    part: (part) => (isFact([part], "port") ? port : isFact([part], "hostName") ? name : undefined),
  });
  const toOwnSite = (action: Action): Action => {
    if (action.kind !== "redirect") return action;
    const isPath = leadingLiteral(action.url).startsWith("/") || isFact(action.url.slice(0, 1), "path");
    return isPath ? { ...action, url: text(site, action.url) } : action;
  };
  const slash: Step = {
    when: all(addsSlash(), SLASHLESS_FOLDER),
    actions: [ADD_SLASH],
    reason: "A folder gets its slash at the address in ServerName.",
  };
  const environment = [
    ...(config.isNamedHttps ? [{ name: "REQUEST_SCHEME", value: text("https") }] : []),
    ...(name ? [{ name: "SERVER_NAME", value: name }] : []),
    { name: "SERVER_PORT", value: port },
    ...host.serving.environment,
  ];
  return {
    ...host,
    steps: [...host.steps, slash].map((step) => changeActions(step, toOwnSite)),
    serving: { ...host.serving, environment },
  };
}
