import {
  ALWAYS,
  capture,
  choice,
  conjuncts,
  fact,
  isFact,
  leadingLiteral,
  matches,
  NEVER,
  possibleValues,
  readByCondition,
  regex,
  requestHeader,
  text,
  textKey,
  groupIndexes,
  printPcre,
  testsOf,
  type Case,
  type Condition,
  type Part,
  type Prover,
  type Step,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import {
  $,
  directive,
  group,
  hasDirective,
  oneLine,
  pattern,
  read,
  set,
  value,
  type Node,
} from "../tree/tree.js";
import { afterSteps, buildValue } from "./values.js";

/* A request with a whole URL can carry another name in its Host header. `$host` is the name that chose the site. */

const PORT = choice("port", [
  { when: matches(requestHeader("host"), regex(":(\\d+)$"), "host"), value: capture("host", 1) },
]);

const PORT_SUFFIX = choice("asked_port", [
  { when: matches(requestHeader("host"), regex("(:\\d+)$"), "port"), value: capture("port", 1) },
]);

/** The Host header as it came, if it names that host. */
const AUTHORITY = choice("asked_host", [
  {
    when: matches(text(native("host"), " ", requestHeader("host")), regex("(?i)^(\\S+) \\1\\.?(?::\\d+)?$")),
    value: requestHeader("host"),
  },
  { when: ALWAYS, value: native("host") },
]);

/** What `fastcgi_params` gives otherwise than Apache. `opening` takes the lines that stand in for maps. */
export function hostParameters(builder: Builder, opening: Node[]): Node {
  const built = (source: Text) => buildValue(builder, source, { ...afterSteps(builder), before: opening });
  const { assumptions } = builder.host;
  const givesPort = assumptions?.disk.namesServerPort() ?? true;
  if (!givesPort) assumptions?.state({ code: "no-server-port", covers: NEVER });
  return group(
    [
      directive("fastcgi_param", "SERVER_NAME", read("host")),
      ...(givesPort ? [directive("fastcgi_param", "SERVER_PORT", built(PORT), "if_not_empty")] : []),
      directive(
        "fastcgi_param",
        "HTTP_HOST",
        built(assumptions ? text(native("host"), PORT_SUFFIX) : AUTHORITY),
      ),
    ],
    { reason: "The host and port that were asked for." },
  );
}

const THIS_SITE = text(fact("scheme"), "://", requestHeader("host"));

export const isOwnSite = (part: Part): boolean => part.kind === "choice" && part.name === "own_site";

/** Whether the URL begins with a capture of the path from its first slash on. */
function startsAsPath([first, second]: Text, when: Condition): boolean {
  if (first?.kind !== "capture" || first.group !== 1) return false;
  const tests = testsOf(when).filter((test) => test.kind === "matches" && test.binds === first.match);
  // An empty capture leaves the start to what follows it.
  const start =
    second?.kind === "literal" && second.text.startsWith("/") ? /^\^?\(\.[+*]\)/ : /^\^?\(\.\+\)(?![?*{])/;
  return (
    tests.length > 0 &&
    tests.every(
      (test) =>
        test.kind === "matches" &&
        isFact(test.subject, "path") &&
        test.pattern.kind === "sequence" &&
        groupIndexes(test.pattern)[0] === 1 &&
        start.test(printPcre(test.pattern).source),
    )
  );
}

/** A URL that is a choice already can choose the site too, which saves a map. */
function withSiteInCases(prover: Prover, [first, ...rest]: Text): Text | undefined {
  if (first?.kind !== "choice" || rest.length > 0) return undefined;
  const [given, ...others] = first.cases;
  const isPath = (url: Text): boolean => leadingLiteral(url).startsWith("/");
  if (given?.when.kind !== "matches" || given.when.binds !== undefined) return undefined;
  const { subject, pattern: wanted } = given.when;
  const takesPaths = prover.implies(matches(fact("query"), regex("^/")), matches(fact("query"), wanted));
  if (!takesPaths || textKey(subject) !== textKey(given.value)) return undefined;
  if (isPath(subject)) return text(THIS_SITE, subject);
  if (!others.every((entry) => isPath(entry.value))) return undefined;
  const onSite = (entry: Case<Text>): Case<Text> => ({ ...entry, value: text(THIS_SITE, entry.value) });
  return choice(first.name, [
    onSite({ ...given, when: matches(subject, regex("^/")) }),
    given,
    ...others.map(onSite),
  ]);
}

/** A browser reads a `Location` such as `//a` or `/\a` as another site, so a path that can start so gets this one. */
export function stayingOnSite({ prover }: Builder, step: Step): Step {
  const action = step.actions.at(-1);
  if (action?.kind !== "redirect" || /^(?:[^/]|\/[\w.~%-])/.test(leadingLiteral(action.url))) return step;
  // Only the site's owner can give a real folder such a name.
  if (conjuncts(step.when).some((test) => test.kind === "onDisk" && test.test === "folder")) return step;
  const { url } = action;
  if (!prover.overlap(possibleValues(prover, url, step.when), prover.shape("^/[/\\\\\\t]"))) return step;
  const [first] = url;
  const isPath = first?.kind === "literal" || isFact(url.slice(0, 1), "path") || startsAsPath(url, step.when);
  const whole = isPath
    ? text(THIS_SITE, url)
    : (withSiteInCases(prover, url) ??
      text(choice("own_site", [{ when: matches(url, regex("^/")), value: THIS_SITE }]), url));
  return { ...step, actions: step.actions.with(-1, { ...action, url: whole }) };
}

/** NGINX would put the port that it listens on into a redirect to a path, where Apache puts the Host header's. */
export function redirectsWithPort(
  builder: Builder,
  pass: readonly Node[],
  proxying: readonly Node[],
): Node[] {
  const has = (nodes: readonly Node[], test: RegExp): boolean =>
    hasDirective(nodes, ({ words }) => words.some((word) => typeof word === "string" && test.test(word)));
  const relative = directive("absolute_redirect", "off");
  const reason = "Redirects keep the visitor's port.";
  // A browser completes a path with the port that it asked for.
  // It would read the redirect for a real folder such as `/\a` as another site.
  if (builder.host.assumptions?.disk.folders().every((folder) => !/^\/[\\\t]/.test(folder)))
    return [group([relative], { reason })];
  // A back end's redirect would be caught too.
  if (!builder.hasMaps || has(proxying, /^proxy_intercept_errors$/)) return [relative];
  const location = native("sent_http_location");
  const here = text(native("scheme"), "://", AUTHORITY);
  const { errorPages } = builder.host.response;
  const hasOthers =
    builder.server !== undefined ||
    proxying.length > 0 ||
    has([...pass, ...builder.helpers], /^(?:30\d|permanent|redirect)$/) ||
    errorPages.some(({ page }) => page.some((entry) => entry.value.kind === "redirect"));
  const site = hasOthers
    ? choice("this_site", [
        { when: matches(location, regex("^/")), value: here },
        { when: ALWAYS, value: [] },
      ])
    : here;
  const url = buildValue(builder, text(site, location), afterSteps(builder));
  return [group([...(hasOthers ? [relative] : []), directive("error_page", "301", "=301", url)], { reason })];
}

/** Where the Host header decides more than a redirect, it must be the name that scripts then get. */
export function refuseOtherHost(steps: readonly Step[]): Node[] {
  const decides = ({ when, actions }: Step): boolean =>
    actions.at(-1)?.kind !== "redirect" &&
    readByCondition(when).some((part) => part.kind === "requestHeader" && part.name === "host");
  if (!steps.some(decides)) return [];
  const agreeing = pattern("^(\\S*) (?:\\1\\.?(?::\\d*)?)?$");
  const lines = [
    set("tested", value($("host"), " ", $("http_host"))),
    oneLine(["if", read("tested"), "!~*", agreeing], [directive("return", "400")]),
  ];
  return [group(lines, { reason: "A Host header that names another host could slip past the tests below." })];
}
