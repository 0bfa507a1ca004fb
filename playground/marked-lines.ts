/* Every target names a piece's source as `file:line`, in a comment or a description. This finds the pieces. */

const COMMENT = /^\s*(?:#|\/\/)/;
const DESCRIPTION = /^\s*"?(?:description|comment)"?\s*[:=]/;
/** These are the names that the library gives to text. */
const MARK = /(?:\.htaccess|apache\.conf):(\d+)/g;

const indentOf = (line: string): number => line.search(/\S/);
const marksIn = (line: string): number[] => Array.from(line.matchAll(MARK), ([, number]) => Number(number));

type Range = readonly [first: number, last: number];

/** A comment, and the statements below it up to a gap or the next comment. */
function commented(lines: readonly string[], at: number): Range {
  const depth = indentOf(lines[at] ?? "");
  let [first, last] = [at, at];
  while (COMMENT.test(lines[first - 1] ?? "")) first--;
  while (COMMENT.test(lines[last + 1] ?? "")) last++;
  const goesOn = (line: string | undefined, following = ""): boolean => {
    if (line === undefined) return false;
    if (line === "") return indentOf(following) > depth;
    return (
      indentOf(line) > depth ||
      (indentOf(line) === depth && !COMMENT.test(line) && marksIn(line).length === 0)
    );
  };
  // Inside a block there are no gaps between pieces, so there the first closing brace is taken for the end.
  const end = lines[first - 1] === "" ? undefined : `${/^\s*/.exec(lines[at] ?? "")?.[0]}}`;
  while (lines[last] !== end && goesOn(lines[last + 1], lines[last + 2])) last++;
  return [first, last];
}

/** The object that a field belongs to. */
function enclosing(lines: readonly string[], at: number): Range {
  const isOutside = (line: string): boolean => line !== "" && indentOf(line) < indentOf(lines[at] ?? "");
  let [first, last] = [at, at];
  while (first > 0 && !isOutside(lines[first] ?? "")) first--;
  while (last < lines.length - 1 && !isOutside(lines[last] ?? "")) last++;
  return [first, last];
}

/** The output's lines, counted from 1, that name one of these source lines. */
export function markedLines(output: string, wanted: ReadonlySet<number>): number[] {
  const lines = output.split("\n");
  const found = new Set<number>();
  for (const [at, line] of lines.entries()) {
    if (!marksIn(line).some((mark) => wanted.has(mark))) continue;
    const [first, last] = COMMENT.test(line)
      ? commented(lines, at)
      : DESCRIPTION.test(line)
        ? enclosing(lines, at)
        : [at, at];
    for (let index = first; index <= last; index++) found.add(index + 1);
  }
  return [...found].sort((a, b) => a - b);
}
