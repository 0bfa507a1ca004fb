import {
  all,
  anyOf,
  constantOf,
  type HeaderChange,
  type Origin,
  type Prover,
} from "../../../src/built-in.js";
import { cite, type Tell } from "./redirects.js";
import { sourcesOf, type Source } from "./sources.js";

const LIMITS = { blocks: 100, length: 2000 };

interface Block {
  readonly source: Source;
  /** By the header's name in lower case. */
  readonly entries: Map<string, { lines: string[]; origin: Origin | undefined }>;
}

/** Undefined when `_headers` cannot say the change. */
function printChange(change: HeaderChange): string | undefined {
  // Cloudflare encodes bodies itself.
  if (!/^\w[\w-]*$/.test(change.name) || /^content-(?:encoding|length)$/i.test(change.name)) return undefined;
  if (change.kind === "unset") return `! ${change.name}`;
  const value = change.kind === "set" ? constantOf(change.value) : undefined;
  if (value === undefined || !/^[ -~]+$/.test(value) || /:(?:splat|part\d)/.test(value)) return undefined;
  const line = `${change.name}: ${value}`;
  return line.length + 2 > LIMITS.length ? undefined : line;
}

/** The lines of `_headers`. Each source has one block, since a second would replace the first. */
export function printHeaders(changes: readonly HeaderChange[], prover: Prover, tell: Tell): string[] {
  const blocks: Block[] = [];

  function add(change: HeaderChange, line: string, source: Source): boolean {
    const name = change.name.toLowerCase();
    const own = blocks.find((block) => block.source.text === source.text);
    const rivals = blocks.filter(
      (block) =>
        block !== own && block.entries.has(name) && prover.canHold(all(block.source.when, source.when)),
    );
    if (
      own
        ? rivals.some((rival) => blocks.indexOf(rival) > blocks.indexOf(own))
        : blocks.length >= LIMITS.blocks
    )
      return false;
    const block: Block = own ?? { source, entries: new Map() };
    if (!own) blocks.push(block);
    // Values from several blocks are joined, unless the later one removes the header first.
    const lines = rivals.length > 0 && change.kind === "set" ? [`! ${change.name}`, line] : [line];
    block.entries.set(name, { lines, origin: change.origin });
    return true;
  }

  const covers = (sources: readonly Source[], { when }: HeaderChange): boolean =>
    prover.implies(when, anyOf(sources.map((source) => source.when)));

  // A change is not written where a later one, which cannot be, would have altered its value.
  const unsaid: HeaderChange[] = [];
  const planned = changes.toReversed().map((change) => {
    const line = printChange(change);
    const later = unsaid.filter(({ name }) => name.toLowerCase() === change.name.toLowerCase());
    const sources = (line === undefined ? [] : sourcesOf(change.when, false, prover)).filter(
      (source) => !later.some(({ when }) => prover.canHold(all(source.when, when))),
    );
    if (!covers(sources, change)) unsaid.push(change);
    return { change, line: line ?? "", sources };
  });

  for (const { change, line, sources } of planned.toReversed()) {
    const written = sources.filter((source) => add(change, line, source));
    const problem = `_headers must give each header one fixed value by path alone, in at most ${LIMITS.blocks} blocks.`;
    tell(change.origin, written.length > 0, covers(written, change) ? undefined : problem);
  }

  return blocks.flatMap(({ source, entries }) => [
    "",
    source.text,
    ...[...entries.values()].flatMap(({ lines, origin }) =>
      [...cite(origin), ...lines].map((line) => `  ${line}`),
    ),
  ]);
}
