import type { Span } from "../../../diagnostics/diagnostic.js";
import {
  all,
  ALWAYS,
  any,
  anyOf,
  type Condition,
  isAlways,
  isNever,
  NEVER,
  not,
} from "../../../flow/condition.js";
import type { Argument, Directive } from "../../parse/syntax-tree.js";
import type { HostAccess } from "../../site/access.js";
import { readKeyword } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { argumentAt, type DirectiveTable, PER_DIRECTORY } from "../directive-row.js";
import { clientIsIn, looksLikeNetwork, LOOPBACK, readNetwork } from "../networks.js";
import { defineDraft, fromAccessLine, type Place, statedAccess } from "../place.js";
import { isDefined } from "../variables.js";

/** Whom the Allow lines, or the Deny lines, name for one set of methods. */
interface Clients {
  readonly span: Span;
  readonly networks: string[];
  readonly tests: Condition[];
}

type ClientsByMethods = Map<Condition, Clients>;

interface Draft {
  /** The methods for which a request that no line names is refused. */
  refusesByDefault: Condition;
  satisfiesAny: Condition;
  readonly allowed: ClientsByMethods;
  readonly denied: ClientsByMethods;
  first?: Directive;
}

const isNamed = (clients: ClientsByMethods): Condition =>
  anyOf(
    [...clients].map(([methods, { networks, tests, span }]) =>
      all(methods, anyOf([fromAccessLine(clientIsIn(networks, span)), ...tests])),
    ),
  );

function decide({ refusesByDefault, satisfiesAny, ...draft }: Draft): HostAccess {
  const [allowed, undenied] = [isNamed(draft.allowed), not(isNamed(draft.denied))];
  const [strict, lenient] = [all(allowed, undenied), any(allowed, undenied)];
  if (isNever(refusesByDefault)) return { allows: lenient, satisfiesAny };
  if (isAlways(refusesByDefault)) return { allows: strict, satisfiesAny };
  return { allows: any(strict, all(not(refusesByDefault), lenient)), satisfiesAny };
}

const scopeDraftOf = defineDraft(({ scope, run }) => {
  const draft: Draft = {
    refusesByDefault: NEVER,
    satisfiesAny: NEVER,
    allowed: new Map(),
    denied: new Map(),
  };
  run.afterwards.push(() => {
    if (draft.first) scope.settings.hostAccess = statedAccess(decide(draft), draft.first);
  });
  return draft;
});

function draftOf(directive: Directive, place: Place): Draft {
  const draft = scopeDraftOf(place);
  draft.first ??= directive;
  return draft;
}

const perMethod =
  (field: "refusesByDefault" | "satisfiesAny", keywords: Readonly<Record<string, boolean>>, what: string) =>
  (directive: Directive, place: Place) => {
    const isOn = readKeyword(argumentAt(directive, 0), keywords, what, place.report);
    const draft = draftOf(directive, place);
    draft[field] = isOn ? any(draft[field], place.methods) : all(draft[field], not(place.methods));
  };

function addClient(
  argument: Argument,
  allows: boolean,
  { networks, tests }: Clients,
  { report }: Place,
): void {
  const { value, span } = argument;
  const [, negation, name] = /^env=(!?)(.*)$/is.exec(value) ?? [];
  if (name !== undefined) {
    const isSet = fromAccessLine(isDefined(name, span), Boolean(negation));
    tests.push(negation ? not(isSet) : isSet);
  } else if (value.toLowerCase() === "all") tests.push(ALWAYS);
  else if (value.toLowerCase() === "localhost") networks.push(...LOOPBACK);
  else if (looksLikeNetwork(value)) {
    const network = readNetwork(argument, report);
    if (network !== undefined) networks.push(network);
  } else report(lowerDiagnostics["host-name-undecidable"](span, value, allows));
}

const lowerClients = (allows: boolean) => (directive: Directive, place: Place) => {
  if (!readKeyword(argumentAt(directive, 0), { from: true }, 'the word "from"', place.report)) return;
  const byMethods = draftOf(directive, place)[allows ? "allowed" : "denied"];
  const clients = byMethods.get(place.methods) ?? { span: directive.span, networks: [], tests: [] };
  byMethods.set(place.methods, clients);
  for (const argument of directive.args.slice(1)) addClient(argument, allows, clients, place);
};

export const accessCompatDirectives: DirectiveTable = {
  Allow: {
    contexts: PER_DIRECTORY,
    args: [2, Infinity],
    wordsAreChecked: true,
    summary: "Lets clients in by address or variable; not by host name.",
    lower: lowerClients(true),
  },
  Deny: {
    contexts: PER_DIRECTORY,
    args: [2, Infinity],
    wordsAreChecked: true,
    summary: "Keeps clients out by address or variable; not by host name.",
    lower: lowerClients(false),
  },
  Order: {
    contexts: PER_DIRECTORY,
    args: [1, 1],
    summary: "Whether `Allow` or `Deny` has the last word.",
    lower: perMethod(
      "refusesByDefault",
      { "Allow,Deny": true, "Deny,Allow": false, "Mutual-failure": true },
      "an order",
    ),
  },
  Satisfy: {
    contexts: PER_DIRECTORY,
    args: [1, 1],
    summary: "Whether a request must pass both `Allow` and `Require`, or either.",
    lower: perMethod("satisfiesAny", { All: false, Any: true }, "All or Any"),
  },
};
