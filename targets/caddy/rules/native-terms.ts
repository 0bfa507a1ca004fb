import {
  addressIn,
  all,
  alternatives,
  ALWAYS,
  asMatch,
  capture,
  caseless,
  choice,
  clockField,
  comparisonAsMatch,
  END,
  equals,
  fact,
  fileByUrl,
  foldTest,
  groupsIn,
  guardsAccess,
  inRe2,
  isFact,
  isNameTest,
  leaningOutcome,
  matches,
  namesInPath,
  networksAsPattern,
  NEVER,
  not,
  onDiskAt,
  readByCondition,
  readByStep,
  readByText,
  refusalByUrl,
  regex,
  requestHeader,
  scriptAndPathInfo,
  sequence,
  sparesScripts,
  text,
  textKey,
  transformCondition,
  transformStep,
  transformText,
  variable,
  withoutCaptures,
  type Condition,
  type Fact,
  type Host,
  type Part,
  type Pattern,
  type Step,
  type Test,
  type Text,
  type Transform,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { caddyDiagnostics } from "../diagnostics.js";
import { lackFor, LACKS_PATTERN } from "./doubts.js";

/** The variables that stand for the Flow's facts where Caddy has no placeholder. */
export const OWN_FACTS = {
  lookup: ":index_lookup",
  redirectStatus: ":redirect_status",
  user: ":user",
  file: ":file",
  pathInfo: ":path_info",
} as const;

function clientAddress({ server }: Host): Text | undefined {
  const from = server.clientAddressFrom;
  if (!from) return undefined;
  const isTrusted: Condition = { kind: "inNetwork", address: native("remote_host"), networks: from.trusted };
  const hops = from.trusted.flatMap((network) => addressIn(network) ?? []);
  // The last address that is not one of the trusted proxies' own.
  const hop = sequence(regex(" *, *"), alternatives(hops));
  const skipped: Pattern[] =
    hops.length > 0 ? [{ kind: "repeat", min: 0, max: Infinity, mode: "greedy", body: hop }] : [];
  const last = matches(
    requestHeader(from.header),
    sequence(regex("(?:^|[, ])([\\da-fA-F:.]+)"), ...skipped, END),
    "hop",
  );
  return choice("client", [
    { when: all(from.trusted.length > 0 ? isTrusted : ALWAYS, last), value: capture("hop", 1) },
    { when: ALWAYS, value: native("remote_host") },
  ]);
}

function factOf(builder: Builder, name: Fact, whole: Condition): Text | undefined {
  const { host, prover, walks } = builder;
  const file = walks ? variable(OWN_FACTS.file) : fileByUrl(host);
  const portFor = (usesTls: boolean): Text =>
    text(
      String(
        host.server.listeners.find((listener) => listener.usesTls === usesTls)?.port ?? (usesTls ? 443 : 80),
      ),
    );
  switch (name) {
    case "file":
      return file;
    case "diskFile":
      return onDiskAt(prover, host, file, whole);
    case "lookup":
    case "redirectStatus":
    case "user":
    case "pathInfo":
      return variable(OWN_FACTS[name]);
    case "clientAddress":
      return clientAddress(host);
    case "port":
      return choice("port", [
        { when: equals(fact("scheme"), text("https")), value: portFor(true) },
        { when: ALWAYS, value: portFor(false) },
      ]);
    default:
      return clockField(name, native("time.now"));
  }
}

/** A test of the file's name, made on the URL. */
function nameTest({ host, prover, walks }: Builder, test: Test): Condition {
  if (walks) return namesInPath(test, "last", variable(OWN_FACTS.file));
  if (!sparesScripts(prover, host, test)) return namesInPath(test, "last", fileByUrl(host));
  return all(
    namesInPath(test, "last"),
    not(matches(fact("path"), withoutCaptures(scriptAndPathInfo(host), new Set()))),
  );
}

/** A test that cannot be made comes out so that `whole` leans to `wanted`. */
function inCaddyTerms<Item>(
  builder: Builder,
  item: Item,
  apply: (item: Item, transform: Transform) => Item,
  readBy: (item: Item) => Part[],
  whole: Condition,
  wanted: boolean,
): Item {
  const { host, prover } = builder;
  const unknown = (test: Test, what: string): Condition => {
    builder.context.report(caddyDiagnostics["caddy-test-unsupported"](test.span ?? builder.span, what));
    return leaningOutcome(whole, test, wanted);
  };
  const tests: Transform = {
    test: (test) => {
      if (isNameTest(test)) return nameTest(builder, test);
      const named = asMatch(test);
      // Caddy leaves the name in the case that it came in.
      if (named && isFact(named.subject, "hostName")) {
        const fits = prover.overlap(prover.languages.matching(named.pattern).over, prover.shape("^[^A-Z]*$"));
        return fits ? { ...named, pattern: caseless(named.pattern) } : NEVER;
      }
      const lack = lackFor(test, whole);
      if (lack !== undefined) return unknown(test, lack);
      if (test.kind === "less") return comparisonAsMatch(test);
      if (test.kind !== "onDisk") return undefined;
      if (test.test === "link") return NEVER;
      const isWhole = test.test === "folder" && isFact(test.filePath, "diskFile");
      return isWhole ? { ...test, filePath: onDiskAt(prover, host, fact("path"), whole) } : undefined;
    },
  };
  const facts: Transform = {
    part: (part) => (part.kind === "fact" ? factOf(builder, part.name, whole) : undefined),
    test: (test) => {
      if (
        test.kind !== "inNetwork" ||
        isFact(test.address, "clientAddress") ||
        textKey(test.address) === textKey(native("remote_host"))
      )
        return foldTest(test);
      const pattern = networksAsPattern(test.networks);
      return pattern ? matches(test.address, pattern) : unknown(test, "look for an address in this network");
    },
  };
  const withFacts = apply(apply(item, tests), facts);
  const reads = readBy(withFacts);
  const patterns: Transform = {
    test: (test) => {
      if (test.kind !== "matches") return undefined;
      const used = test.binds === undefined ? new Set<number>() : groupsIn(reads, test.binds);
      return inRe2(test, used, prover) ?? unknown(test, LACKS_PATTERN);
    },
  };
  return apply(withFacts, patterns);
}

export function nativeStep(builder: Builder, step: Step): Step {
  const { prover, host, walks } = builder;
  builder.span = step.origin?.span ?? builder.span;
  const when = walks ? step.when : refusalByUrl(prover, host, step);
  return inCaddyTerms(builder, { ...step, when }, transformStep, readByStep, when, guardsAccess(step));
}

/** `reads` are those of whatever the condition guards. */
export const nativeCondition = (builder: Builder, when: Condition, reads: readonly Part[] = []): Condition =>
  inCaddyTerms(
    builder,
    when,
    transformCondition,
    (made) => [...reads, ...readByCondition(made)],
    when,
    false,
  );

export const nativeText = (builder: Builder, source: Text): Text =>
  inCaddyTerms(builder, source, transformText, readByText, ALWAYS, false);
