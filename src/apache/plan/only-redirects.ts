import { allOf, ALWAYS, conjuncts, isAlways, type Condition } from "../../flow/condition.js";
import type { Host, Response, Serving, Step } from "../../flow/flow.js";
import { foldTest } from "../../flow/fold.js";
import { namesOf } from "../../flow/host-names.js";
import { hasFact, isStable, readByHost } from "../../flow/inspect.js";
import type { Prover } from "../../flow/prove/prover.js";
import { NO_PROXYING } from "../../flow/proxying.js";
import type { Server } from "../../flow/server.js";
import { isFact, text, type Part, type Text } from "../../flow/text.js";
import { transformCondition } from "../../flow/transform.js";
import { ENDED } from "./rules/rule-steps.js";

const redirects = ({ actions }: Step): boolean => actions.at(-1)?.kind === "redirect";

const everywhere = <Value>(value: Value): { when: Condition; value: Value }[] => [{ when: ALWAYS, value }];

export const NO_SERVING: Serving = {
  handler: everywhere({ kind: "closed" }),
  alias: everywhere(null),
  fallback: everywhere(null),
  index: everywhere([]),
  listing: everywhere(null),
  links: everywhere("all"),
  bodyLimit: everywhere(0),
  environment: [],
  phpSettings: [],
  requestHeaders: [],
};

/** Every value that `hostName` can have, if there are only so many. A port's default host is asked by any name. */
function knownNames(server: Server): string[] | undefined {
  if (server.canonical) return [server.canonical.name];
  const names = namesOf(server);
  const takesOthers = !server.origin || server.listeners.some(({ isDefault }) => isDefault);
  return takesOthers || names.length === 0 || names.some((name) => /[*?]/.test(name)) ? undefined : names;
}

/** The condition without the parts that every request meets in its first pass, when only `set` has been set. */
function inFirstPass(when: Condition, server: Server, set: ReadonlySet<string>): Condition {
  const valueOf = (part: Part, name: string | undefined): Text | undefined => {
    if (part.kind === "variable") return set.has(part.name) ? undefined : [];
    if (hasFact([part], "lookup", "redirectStatus")) return [];
    return name !== undefined && isFact([part], "hostName") ? text(name) : undefined;
  };
  const names = knownNames(server) ?? [undefined];
  const holds = (test: Condition): boolean =>
    names.every((name) =>
      isAlways(transformCondition(test, { part: (part) => valueOf(part, name), test: foldTest })),
    );
  return allOf(conjuncts(when).filter((test) => !holds(test)));
}

/** The steps at the start that can do no more than redirect, each with its condition in the first pass. */
function firstRedirects(steps: readonly Step[], server: Server): Step[] {
  const set = new Set<string>();
  const kept: Step[] = [];
  for (const step of steps) {
    if (step.actions.some(({ kind }) => kind !== "set" && kind !== "setQuery" && kind !== "redirect")) break;
    kept.push({ ...step, when: inFirstPass(step.when, server, set) });
    if (redirects(step)) continue;
    for (const action of step.actions) if (action.kind === "set") set.add(action.name);
  }
  return kept;
}

/** The steps up to a redirect that takes every request which reaches it, such as Certbot's, if there is one. */
export function upToSureRedirect(steps: readonly Step[], server: Server, prover: Prover): Step[] | undefined {
  const first = firstRedirects(steps, server);
  const sure = first.findIndex((step) => redirects(step) && prover.implies(ALWAYS, step.when));
  return sure < 0 ? undefined : first.slice(0, sure + 1);
}

/** A redirect by host or scheme at the start acts in the first pass or never, so it need not know of later ones. */
export function withEarlyRedirects(steps: readonly Step[], server: Server, prover: Prover): Step[] {
  const first = firstRedirects(steps, server);
  const isSettled = (test: Condition): boolean => isStable(test) || prover.implies(ALWAYS, test);
  return steps.map((step, at) => {
    const early = first[at];
    if (!early || !redirects(early) || !conjuncts(early.when).every(isSettled)) return step;
    return {
      ...early,
      actions: early.actions.filter((action) => action.kind !== "set" || action.name !== ENDED),
    };
  });
}

/** A host whose steps redirect every request, without what only a served request or an error would meet. */
export function withoutServing(host: Host): Host {
  const response: Response = {
    errorPages: [],
    mediaTypes: everywhere(new Map()),
    forcedType: everywhere(null),
    charset: [],
    lifetime: host.response.lifetime,
    headers: host.response.headers.filter(({ always }) => always),
    compressedTypes: [],
    substitutions: everywhere(null),
    sendsEtag: everywhere(true),
  };
  const bare = { ...host, proxying: NO_PROXYING, serving: NO_SERVING, response };
  const readsDisk = hasFact(readByHost(bare), "file", "fileName", "pathInfo", "diskFile");
  return readsDisk ? { ...bare, serving: { ...NO_SERVING, alias: host.serving.alias } } : bare;
}
