import {
  ANYTHING,
  caseless,
  END,
  normalise,
  sequence,
  START,
  bytesIn,
  type Pattern,
} from "../../../src/built-in.js";
import { compare, oneOf, or, quoteBytes, term, type Expression } from "./expression.js";

/** Fixed runs of bytes with anything between them. It spans the whole subject. */
export interface Glob {
  readonly runs: readonly string[];
  readonly ignoreCase: boolean;
}

interface Route extends Glob {
  readonly hasEnded: boolean;
}

const MOST_ROUTES = 200;
const LARGEST_SPELT_SET = 4;

function withBytes(route: Route, bytes: string): Route[] {
  return route.hasEnded
    ? []
    : [{ ...route, runs: route.runs.with(-1, `${route.runs.at(-1) ?? ""}${bytes}`) }];
}

const withGap = <Open extends Glob & { hasEnded?: boolean }>(route: Open): Open =>
  route.hasEnded || (route.runs.length > 1 && route.runs.at(-1) === "")
    ? route
    : { ...route, runs: [...route.runs, ""] };

function follow(part: Pattern, routes: readonly Route[]): readonly Route[] {
  const next = step(part, routes);
  return next.length > MOST_ROUTES ? routes.map(withGap) : next;
}

function step(part: Pattern, routes: readonly Route[]): readonly Route[] {
  switch (part.kind) {
    case "bytes":
      return routes.flatMap((route) => withBytes(route, part.bytes));
    case "set": {
      const bytes = bytesIn(part.members).map((byte) => String.fromCharCode(byte));
      if (bytes.length > LARGEST_SPELT_SET) return routes.map(withGap);
      return routes.flatMap((route) => bytes.flatMap((byte) => withBytes(route, byte)));
    }
    case "sequence":
      return part.items.reduce((before, item) => follow(item, before), routes);
    case "alternatives":
      return part.options.flatMap((option) => follow(option, routes));
    case "repeat": {
      if (part.max === 1) return [...(part.min === 0 ? routes : []), ...follow(part.body, routes)];
      return (part.min > 0 ? follow(part.body, routes) : routes).map(withGap);
    }
    case "case":
      return follow(part.body, routes).map((route) => ({ ...route, ignoreCase: true }));
    case "group":
    case "atomic":
      return follow(part.body, routes);
    case "anchor":
      if (part.at === "end") return routes.map((route) => ({ ...route, hasEnded: true }));
      if (part.at !== "start") return routes;
      return routes.filter(({ runs }) => runs.join("") === "").map((route) => ({ ...route, runs: [""] }));
    case "look":
      return routes;
    case "backreference":
      return routes.map(withGap);
  }
}

/** Between them they match every subject that the pattern does, and perhaps more. */
export function globsAround(pattern: Pattern): Glob[] {
  const routes = follow(normalise(pattern), [{ runs: ["", ""], ignoreCase: false, hasEnded: false }]);
  const globs = routes.map(withGap).map(({ runs, ignoreCase }) => ({ runs, ignoreCase }));
  return [...new Map(globs.map((glob) => [JSON.stringify(glob), glob])).values()];
}

/** The glob with one gap closed, or with a slash in one gap: what `.+` and `[^/]*` leave out. */
export function specialCases(glob: Glob): Glob[] {
  const { runs } = glob;
  return runs.slice(1).flatMap((run, gap) => [
    { ...glob, runs: runs.toSpliced(gap, 2, `${runs[gap] ?? ""}${run}`) },
    { ...glob, runs: runs.toSpliced(gap + 1, 0, "/") },
  ]);
}

const runPattern = (bytes: string): Pattern => (bytes ? { kind: "bytes", bytes } : sequence());

export function globPattern({ runs, ignoreCase }: Glob): Pattern {
  const pattern = sequence(
    START,
    ...runs.flatMap((run, at) => [...(at > 0 ? [ANYTHING] : []), runPattern(run)]),
    END,
  );
  return ignoreCase ? caseless(pattern) : pattern;
}

function globTest(subject: string, { runs, ignoreCase }: Glob): Expression {
  const [first = "", second = "", third] = runs;
  if (runs.join("") === "") return true;
  if (!ignoreCase && runs.length === 3 && !first && !third)
    return compare(subject, "contains", quoteBytes(second));
  if (!ignoreCase && runs.length === 2 && !subject.includes("(")) {
    if (!second) return term(`starts_with(${subject}, ${quoteBytes(first)})`);
    if (!first) return term(`ends_with(${subject}, ${quoteBytes(second)})`);
  }
  const source = runs.map((run) => run.replace(/[*\\]/g, "\\$&")).join("*");
  return compare(subject, ignoreCase ? "wildcard" : "strict wildcard", quoteBytes(source));
}

export function anyGlob(subject: string, globs: readonly Glob[]): Expression {
  const fixed = (ignoreCase: boolean): string[] =>
    globs.flatMap((glob) => (glob.runs.length === 1 && glob.ignoreCase === ignoreCase ? glob.runs : []));
  const lower = (bytes: string): string => bytes.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return or([
    oneOf(subject, fixed(false).map(quoteBytes)),
    oneOf(subject === "http.host" ? subject : `lower(${subject})`, fixed(true).map(lower).map(quoteBytes)),
    ...globs.filter(({ runs }) => runs.length > 1).map((glob) => globTest(subject, glob)),
  ]);
}
