import { diffArrays } from "diff";
import {
  convertText,
  parse,
  type ConvertOptions,
  type ConvertResult,
  type Directive,
} from "../src/browser.js";

export interface Selection {
  readonly source: string;
  readonly options: ConvertOptions;
  /** The output that is shown, and its path if it is one of several files. */
  readonly output: string;
  readonly path: string;
  readonly sourceMap: ConvertResult["sourceMap"];
  readonly first: number;
  readonly last: number;
}

/** Beyond this, a difference says little about one line. */
const MOST_CHANGED_LINES = 400;

const isNamed = ({ name }: Directive, wanted: string): boolean => name.toLowerCase() === wanted;

/** The lines that stand for the selected ones. A condition goes with its rule, and a section's tag with all inside it. */
function standingFor(directives: readonly Directive[], first: number, last: number): number[] {
  const isSelected = (line = 0): boolean => line >= first && line <= last;
  return directives.flatMap((directive, at) => {
    const { span, children, lastLine } = directive;
    if (!isSelected(span.line) && !isSelected(lastLine)) return standingFor(children ?? [], first, last);
    const rule = isNamed(directive, "rewritecond")
      ? directives.find((later, place) => place > at && isNamed(later, "rewriterule"))
      : undefined;
    return [span.line, ...(rule ? [rule.span.line] : []), ...standingFor(children ?? [], 1, Infinity)];
  });
}

/** The lines of the output that would be gone, or else different, without these lines of the source. */
async function dependentLines(
  { source, options, output, path }: Selection,
  lines: ReadonlySet<number>,
): Promise<number[]> {
  const isDropped = (line: string, at: number): boolean =>
    lines.has(at + 1) && !line.trimStart().startsWith("<");
  const without = source.split("\n").map((line, at) => (isDropped(line, at) ? "" : line));
  const result = await convertText(without.join("\n"), options);
  const other = result.files?.find((file) => file.path === path)?.content ?? result.output;
  if (result.diagnostics.some(({ severity }) => severity === "error")) return [];
  // Names are numbered in order, so one less renames those that follow.
  const shapes = (text: string): string[] =>
    text.split("\n").map((line) => line.replace(/_\d+(?![a-z\d])/g, ""));
  const changes = diffArrays(shapes(output), shapes(other), { maxEditLength: MOST_CHANGED_LINES }) ?? [];
  const gone: number[] = [];
  const reworded: number[] = [];
  let number = 0;
  for (const [at, { value, added, removed }] of changes.entries())
    for (const line of added ? [] : value)
      if (++number && removed && line) (changes[at + 1]?.added ? reworded : gone).push(number);
  // Where a piece is gone, what is reworded only refers to it.
  return gone.length > 0 ? gone : reworded;
}

/** The output's lines that came from the selected lines of the source. */
export async function linkedLines(selection: Selection): Promise<number[]> {
  const { source, sourceMap = [], first, last } = selection;
  const lines = new Set(standingFor(parse(source).directives, first, last));
  if (lines.size === 0) return [];
  const mapped = sourceMap
    .filter(({ span }) => lines.has(span.line))
    .flatMap((piece) => Array.from({ length: piece.last - piece.first + 1 }, (_, at) => piece.first + at));
  // Cloudflare's outputs have no map, and settings that are merged into one statement are not in it.
  return mapped.length > 0 ? [...new Set(mapped)].sort((a, b) => a - b) : dependentLines(selection, lines);
}
