import { placeOf, type Origin } from "../../../src/built-in.js";

/** Thrown for what a Worker cannot decide exactly as Apache does. Such requests go to the origin. */
export class Inexpressible extends Error {}

export function attempt<Result>(build: () => Result): Result | undefined {
  try {
    return build();
  } catch (error) {
    if (error instanceof Inexpressible) return undefined;
    throw error;
  }
}

/** Prettier's default. */
const WIDTH = 80;

export const hex = (byte: number): string => `\\x${byte.toString(16).padStart(2, "0")}`;

/** A Worker's strings hold one character for each byte, as Apache's do. */
const inBytes = (text: string, special: RegExp): string =>
  text
    .replace(special, "\\$&")
    .replace(/[^ -~]+/g, (run) => Array.from(new TextEncoder().encode(run), hex).join(""));

export const quote = (text: string): string =>
  text.split('"').length > text.split("'").length
    ? `'${inBytes(text, /['\\]/g)}'`
    : `"${inBytes(text, /["\\]/g)}"`;

export const inTemplate = (text: string): string => inBytes(text, /[`\\]|\$(?=\{)/g);

/** JavaScript also ends a line at U+2028 and U+2029. */
export const comment = (text: string): string =>
  `// ${text.replace(/[\p{Cc}\u2028\u2029]/gu, " ")}`.trimEnd();

export const cite = (origin: Origin | undefined): string[] =>
  origin ? [...origin.comments, placeOf(origin.span)].map(comment) : [comment("Apache's own behaviour")];

export const indent = (lines: readonly string[]): string[] => lines.map((line) => line && `  ${line}`);

export const block = (head: string, body: readonly string[]): string[] => [`${head} {`, ...indent(body), "}"];

export const paragraphs = (groups: readonly (readonly string[])[]): string[] =>
  groups.filter((group) => group.length > 0).flatMap((group, at) => (at > 0 ? ["", ...group] : group));

/** A statement in a function that runs when all of `tests` hold. */
export function ifAll(tests: readonly string[], body: readonly string[]): string[] {
  if (tests.length === 0) return [...body];
  const head = `if (${tests.join(" && ")})`;
  if (`  ${head} {`.length <= WIDTH) return block(head, body);
  return [
    "if (",
    ...indent(tests.map((test, at) => (at < tests.length - 1 ? `${test} &&` : test))),
    ...block(")", body),
  ];
}

/** A `return` of a call, inside an `if` inside a function. */
export function returnCall(name: string, args: readonly string[]): string[] {
  const line = `return ${name}(${args.join(", ")});`;
  return line.length + 4 <= WIDTH
    ? [line]
    : [`return ${name}(`, ...indent(args.map((arg) => `${arg},`)), ");"];
}
