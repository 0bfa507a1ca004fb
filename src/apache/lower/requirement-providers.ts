import { ALWAYS, anyOf, constant, equals } from "../../flow/condition.js";
import { fact } from "../../flow/text.js";
import type { Argument } from "../parse/syntax-tree.js";
import { type Reading, readKeyword } from "./arguments.js";
import { anyBounds, type Bounds, exact, UNDECIDED } from "./bounds.js";
import { equalsWord, isHttps, isMethod } from "./compare.js";
import { lowerDiagnostics } from "./diagnostics.js";
import { lowerExpression } from "./expression/lower-expression.js";
import { lowerStringExpression } from "./expression/lower-word.js";
import { clientIsIn, LOOPBACK, readNetwork } from "./networks.js";
import { suggest } from "./suggest.js";
import { tlsVariable } from "./tls-variables.js";
import { isDefined } from "./variables.js";

/** What one Require line asks, apart from its negation and its methods. */
type Asked =
  | { readonly kind: "request" | "user"; readonly bounds: Bounds }
  | { readonly kind: "group"; readonly groups: readonly string[] };

interface ProviderReading extends Reading {
  /** The text after the provider's name. */
  readonly rest: string;
}

interface Provider {
  readonly needsArguments: boolean;
  readonly lower: (args: readonly Argument[], reading: ProviderReading) => Asked;
}

const request = (bounds: Bounds): Asked => ({ kind: "request", bounds });
const valuesOf = (args: readonly Argument[]): string[] => args.map(({ value }) => value);

function undecided(what: string, { span, report, fallback }: Reading, suggestion?: string): Bounds {
  report(lowerDiagnostics["value-untranslatable"](span, what, fallback, suggestion));
  return UNDECIDED;
}

const withArguments = (lower: Provider["lower"]): Provider => ({ needsArguments: true, lower });
const alone = (lower: Provider["lower"]): Provider => ({ needsArguments: false, lower });

const PROVIDERS: Readonly<Record<string, Provider>> = {
  all: withArguments(([word], { report }) => {
    const grants = word && readKeyword(word, { granted: true, denied: false }, "granted or denied", report);
    return request(exact(constant(grants === true)));
  }),
  env: withArguments((args) => request(exact(anyOf(args.map(({ value, span }) => isDefined(value, span)))))),
  expr: withArguments((_args, reading) => {
    const source = reading.rest.replace(/^"(.*)"$/s, "$1");
    return {
      kind: /%\{REMOTE_USER\}/i.test(source) ? "user" : "request",
      bounds: lowerExpression(source, reading).bounds,
    };
  }),
  group: withArguments((args) => ({ kind: "group", groups: valuesOf(args) })),
  host: withArguments((args, reading) =>
    request(
      anyBounds(
        args.map(({ value, span }) =>
          value.toLowerCase() === "localhost"
            ? exact(clientIsIn(LOOPBACK, span))
            : undecided(`The DNS lookup for "${value}"`, { ...reading, span }),
        ),
      ),
    ),
  ),
  ip: withArguments((args, { span, report }) => {
    const networks = args.flatMap((argument) => readNetwork(argument, report) ?? []);
    return request(exact(clientIsIn(networks, span)));
  }),
  local: alone((_args, { span }) => request(exact(clientIsIn(LOOPBACK, span)))),
  method: withArguments((args, { span }) => request(exact(isMethod(valuesOf(args), span)))),
  ssl: alone((_args, { span }) => request(exact(isHttps(span)))),
  "ssl-verify-client": alone((_args, reading) => {
    const verdict = tlsVariable("SSL_CLIENT_VERIFY", reading.place);
    return request(
      verdict
        ? exact(equalsWord(verdict, "SUCCESS", reading.span))
        : undecided("Require ssl-verify-client", reading),
    );
  }),
  user: withArguments((args, reading) => {
    const isUser = ({ value, span }: Argument): Bounds => {
      const name = lowerStringExpression(value, { ...reading, span });
      return name ? exact({ ...equals(fact("user"), name), span }) : UNDECIDED;
    };
    return { kind: "user", bounds: anyBounds(args.map(isUser)) };
  }),
  "valid-user": alone(() => ({ kind: "user", bounds: exact(ALWAYS) })),
};

export function lowerProvider(name: string, args: readonly Argument[], reading: ProviderReading): Asked {
  const provider = Object.hasOwn(PROVIDERS, name) ? PROVIDERS[name] : undefined;
  if (!provider) return request(undecided(`Require ${name}`, reading, suggest(name, Object.keys(PROVIDERS))));
  if (args.length > 0 || !provider.needsArguments) return provider.lower(args, reading);
  reading.report(
    lowerDiagnostics["argument-count"](reading.span, `Require ${name}`, "at least 1 argument", 0),
  );
  return request(UNDECIDED);
}
