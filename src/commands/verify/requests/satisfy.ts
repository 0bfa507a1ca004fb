import type { Condition, Test } from "../../../flow/condition.js";
import { constantOf, leadingLiteral, type Fact, type Text } from "../../../flow/text.js";
import { toBytes } from "../../../regex/bytes.js";
import type { Random } from "./random.js";
import { samplePattern } from "./sample-pattern.js";

/** A request in the making. `path` is decoded bytes. */
export interface Draft {
  method: string;
  scheme: "http" | "https";
  hostName: string | undefined;
  path: string;
  query: string;
  headers: Record<string, string>;
  client?: string;
}

interface Surroundings {
  readonly random: Random;
  readonly root: string;
  /** URL paths of real folders, each with its last slash. */
  readonly folders: readonly string[];
}

/** These frame a request, so a made-up value would only break it. */
const FRAMING = /^(content-length|transfer-encoding|connection|upgrade|expect|range|if-.*|te)$/;

const asPath = (value: string): string => (value.startsWith("/") ? value : `/${value}`);

function setHost(draft: Draft, value: string): void {
  const name = value.toLowerCase().replace(/:\d*$/, "").replace(/^\./, "www.").replace(/\.$/, ".example.com");
  if (/^[a-z\d-]+(\.[a-z\d-]+)*$/.test(name)) draft.hostName = name;
}

function setTarget(draft: Draft, target: string): void {
  const [path = "", query = ""] = target.split(/\?(.*)/s);
  Object.assign(draft, { path: asPath(path), query });
}

function setFact(draft: Draft, name: Fact, value: string, { random, root, folders }: Surroundings): void {
  if (name === "path" || name === "file") draft.path = asPath(value);
  else if (name === "diskFile")
    draft.path = asPath(value.startsWith(root) ? value.slice(root.length) : value);
  else if (name === "fileName")
    draft.path =
      (draft.path === "/" ? (random.pick(folders) ?? "/") : draft.path.replace(/[^/]*$/, "")) + value;
  else if (name === "query") draft.query = value;
  else if (name === "requestTarget") setTarget(draft, value);
  else if (name === "requestLine") setTarget(draft, /\/\S*/.exec(value)?.[0] ?? value.trim());
  else if (name === "hostName") setHost(draft, value);
  else if (name === "scheme") draft.scheme = value === "https" ? "https" : "http";
  else if (name === "port") draft.scheme = value === "443" ? "https" : "http";
  else if (name === "method" && /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/.test(value))
    draft.method = value;
}

function assign(draft: Draft, subject: Text, value: string, around: Surroundings): void {
  const part = subject.find(({ kind }) => kind !== "literal");
  const lead = leadingLiteral(subject);
  const own = value.startsWith(lead) ? value.slice(lead.length) : value;
  if (part?.kind === "fact") setFact(draft, part.name, own, around);
  else if (part?.kind === "call") assign(draft, part.argument, own, around);
  else if (part?.kind === "capture" && draft.path === "/") draft.path = asPath(own);
  else if (part?.kind === "requestHeader") {
    if (part.name === "host") setHost(draft, own);
    else if (/^[\w-]+$/.test(part.name) && !FRAMING.test(part.name) && /^[ -~]*$/.test(own))
      draft.headers[part.name] = own.trim();
  }
}

function pass(draft: Draft, test: Test, around: Surroundings): void {
  if (test.kind === "matches")
    assign(draft, test.subject, samplePattern(test.pattern, around.random), around);
  else if (test.kind === "equals") {
    const value = constantOf(test.right);
    if (value !== undefined) assign(draft, test.left, toBytes(value), around);
  } else if (test.kind === "inNetwork") {
    const network = test.networks.find((one) => /^127\.[\d.]+\/32$/.test(one));
    if (network) draft.client = network.replace("/32", "");
  }
}

/** Most negated tests fail by themselves. The others ask for a value, for HTTPS or for another method. */
function fail(draft: Draft, test: Test, around: Surroundings): void {
  const subject = test.kind === "matches" ? test.subject : test.kind === "equals" ? test.left : [];
  const [part] = subject;
  const value = test.kind === "equals" ? constantOf(test.right) : undefined;
  if (part?.kind === "requestHeader" && part.name !== "host")
    draft.headers[part.name] ??= FRAMING.test(part.name) ? "" : "http://other.example/";
  else if (part?.kind !== "fact") return;
  else if (part.name === "scheme") draft.scheme = value === "http" ? "https" : "http";
  else if (part.name === "method") draft.method = around.random.pick(["POST", "PUT"]) ?? "POST";
  else if (part.name === "query") draft.query ||= "a=1";
}

/** Changes the draft so that the condition is likely to hold. */
export function satisfy(draft: Draft, condition: Condition, around: Surroundings): void {
  if (condition.kind === "constant") return;
  if (condition.kind === "not") fail(draft, condition.test, around);
  else if (condition.kind === "all") for (const one of condition.of) satisfy(draft, one, around);
  else if (condition.kind === "any") satisfy(draft, around.random.pick(condition.of) ?? condition, around);
  else pass(draft, condition, around);
}
