import { ALWAYS, all, isSet, matches, NEVER, not } from "../../../flow/condition.js";
import { rewriteOf, type Action, type Flow, type Host, type Step } from "../../../flow/flow.js";
import { choice, fact, variable, type Text } from "../../../flow/text.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import { NO_LOOKUP } from "../request-kinds.js";
import { withFolders } from "../../../flow/inspect.js";
import { hasErrorScript } from "../../../flow/passes/later-passes.js";

/*
 * In a pass that a folder's rule or an error page began, Apache tells scripts where the pass before stood. A
 * rule has by then replaced that pass's query with the new one.
 */
const REWRITTEN = ":former_url";
const FAILED = ":failed_url";
const FAILED_QUERY = ":failed_query";

const IN_ERROR_PAGE = matches(fact("redirectStatus"), regex("^[45]"));

const set = (name: string, value: Text): Action => ({ kind: "set", name, value });
const restarts = (step: Step): boolean => rewriteOf(step)?.then === "restart";

const hasRedirectUrl = (host: Host): boolean =>
  host.serving.handler.some(({ value }) => value.kind === "php") &&
  (host.steps.some(restarts) || hasErrorScript(host));

function tellingScripts(host: Host): Host {
  const onErrors = hasErrorScript(host);
  const marks = [set(REWRITTEN, fact("path")), ...(onErrors ? [set(FAILED, [])] : [])];
  const steps = host.steps.map((step) =>
    restarts(step) ? { ...step, actions: step.actions.toSpliced(-1, 0, ...marks) } : step,
  );
  const noting: Step = {
    when: all(not(IN_ERROR_PAGE), NO_LOOKUP),
    actions: [set(FAILED, fact("path")), set(FAILED_QUERY, fact("query"))],
    reason: "An error page is told which URL failed.",
  };
  const told = (name: string, failed: Text, rewritten: Text) => ({
    name,
    value: choice(name, [
      ...(onErrors ? [{ when: all(IN_ERROR_PAGE, isSet(variable(FAILED))), value: failed }] : []),
      { when: ALWAYS, value: rewritten },
    ]),
  });
  const newQuery = choice("redirect_query", [{ when: isSet(variable(REWRITTEN)), value: fact("query") }]);
  const environment = [
    ...host.serving.environment,
    told("REDIRECT_URL", variable(FAILED), variable(REWRITTEN)),
    told("REDIRECT_QUERY_STRING", variable(FAILED_QUERY), newQuery),
  ];
  return { ...host, steps: onErrors ? [noting, ...steps] : steps, serving: { ...host.serving, environment } };
}

/**
 * Gives scripts `REDIRECT_URL` and `REDIRECT_QUERY_STRING`. They cost every rewrite a variable, so unless the caller
 * decides, they are left out where no script in the host's folders names them, and the output says so.
 */
export function withRedirectUrl(flow: Flow, isWanted: boolean | undefined): Flow {
  const hosts = flow.hosts.map((host): Host => {
    const parts = withFolders(host);
    if (!parts.some(hasRedirectUrl)) return host;
    if (!(isWanted ?? host.assumptions?.disk.namesRedirectUrl() ?? true)) {
      host.assumptions?.state({ code: "no-redirect-url", covers: NEVER });
      return host;
    }
    const folders = host.folders?.map((part) => ({ ...part, host: tellingScripts(part.host) }));
    return { ...tellingScripts(host), folders };
  });
  return { ...flow, hosts };
}
