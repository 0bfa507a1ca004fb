import { describeAssumptions } from "./assumptions.js";
import type { Pattern } from "../regex/pattern.js";
import { printPcre } from "../regex/pcre/print-pattern.js";
import { isAlways, type Case, type Condition } from "./condition.js";
import type { Host, Step } from "./flow.js";
import type { Part, Text } from "./text.js";

/** A printer for each kind, so that a new kind cannot be forgotten. */
type Printers<Node extends { kind: string }> = { [Each in Node as Each["kind"]]: (node: Each) => string };

const PARTS: Printers<Part> = {
  literal: ({ text }) => JSON.stringify(text),
  fact: ({ name }) => name,
  requestHeader: ({ name }) => `requestHeader(${name})`,
  responseHeader: ({ name }) => `responseHeader(${name})`,
  variable: ({ name }) => `$${name}`,
  capture: ({ match, group }) => `${match}.${group}`,
  choice: ({ name, cases }) => `${name}(${cases.map(printCase).join("; ")})`,
  entry: ({ table, key }) => `${table.name}[${printValue(key)}]`,
  call: ({ name, argument }) => `${name}(${printValue(argument)})`,
};

const CONDITIONS: Printers<Condition> = {
  constant: ({ holds }) => (holds ? "always" : "never"),
  not: ({ test }) => `not ${printValue(test)}`,
  all: ({ of }) => of.map(operand).join(" and "),
  any: ({ of }) => of.map(operand).join(" or "),
  matches: ({ subject, pattern, binds }) =>
    `${printValue(subject)} ~ ${regex(pattern)}${binds ? ` as ${binds}` : ""}`,
  equals: ({ left, right, ignoreCase }) =>
    `${printValue(left)} = ${printValue(right)}${ignoreCase ? " in any case" : ""}`,
  less: ({ left, right, order }) => `${printValue(left)} < ${printValue(right)} by ${order}`,
  onDisk: ({ test, filePath }) => `${test}?(${printValue(filePath)})`,
  inNetwork: ({ address, networks }) => `${printValue(address)} in ${networks.join(",")}`,
};

const PRINTERS = new Map(Object.entries({ ...PARTS, ...CONDITIONS }));

const operand = (condition: Condition): string =>
  "of" in condition ? `(${printValue(condition)})` : printValue(condition);

/** Captures go by a group's own number, so groups are named by it where counting would give another. */
function regex(pattern: Pattern): string {
  const { source, numberOf } = printPcre(pattern);
  const isInOrder = [...numberOf].every(([own, counted]) => own === counted);
  return `\`${isInOrder ? source : printPcre(pattern, { nameOf: (own) => `g${own}` }).source}\``;
}

const printCase = ({ when, value }: Case<unknown>): string =>
  isAlways(when) ? printValue(value) : `${printValue(value)} if ${printValue(when)}`;

const isText = (items: unknown[]): items is [...Text] =>
  items.length > 0 && items.every((item) => Object.hasOwn(PARTS, (item as Partial<Part> | null)?.kind ?? ""));

/** It goes by a value's shape, so that a new field of the Flow shows with no change here. */
export function printValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Map || value instanceof Set) return printValue([...value]);
  if (Array.isArray(value)) {
    if (value.length === 0) return "nothing";
    return isText(value) ? value.map(printValue).join(" + ") : `[${value.map(printValue).join(", ")}]`;
  }
  const { kind = "", ...fields } = value as { kind?: string };
  const own = PRINTERS.get(kind) as ((node: object) => string) | undefined;
  if (own) return own(value);
  const shown = Object.entries(fields).filter(([key, field]) => field !== undefined && key !== "origin");
  if (!kind && shown.length === 2 && "when" in value && "value" in value)
    return printCase(value as Case<unknown>);
  if ("keepsOld" in value && "added" in value && value.keepsOld && printValue(value.added) === "nothing")
    return "same";
  const inner = shown.map(
    ([key, field]) => `${key}: ${key === "pattern" ? regex(field as Pattern) : printValue(field)}`,
  );
  return inner.length === 0 ? kind : `${kind}(${inner.join(", ")})`;
}

const printStep = ({ when, actions, origin, reason }: Step): string[] => [
  `  ${origin ? `${origin.span.file}:${origin.span.line}` : (reason ?? "Apache's own rule")}`,
  `    ${isAlways(when) ? "" : "if "}${printValue(when)}`,
  ...actions.map((action) => `      ${printValue(action)}`),
];

/** A host for a person to read: a paragraph for its steps, and one for each setting that is not empty. */
export function printHost({
  steps,
  serving,
  response,
  folders,
  assumptions,
  ...rest
}: Host): Map<string, string> {
  const paragraphs = new Map([["steps", ["steps:", ...steps.flatMap(printStep)].join("\n")]]);
  const groups = {
    "": {
      ...rest,
      folders: folders?.map(({ folder }) => folder),
      assumed: describeAssumptions(assumptions?.stated ?? []),
    },
    "serving.": serving,
    "response.": response,
  };
  for (const [prefix, group] of Object.entries(groups)) {
    for (const [key, value] of Object.entries<unknown>({ ...group })) {
      const items = Array.isArray(value) && !isText(value) ? value.map(printValue) : [printValue(value)];
      if (value === undefined || items.length === 0 || items.join() === "null") continue;
      paragraphs.set(prefix + key, [`${prefix}${key}:`, ...items].join(items.length > 1 ? "\n  " : " "));
    }
  }
  return paragraphs;
}
