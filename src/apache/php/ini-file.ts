export interface IniEntry {
  readonly name: string;
  /** As written, with its quotes and constants. */
  readonly source: string;
  readonly file: string;
  readonly line: number;
}

const ENTRY =
  /^[ \t]*(?:\[(?<section>[^\]\n]*)\]|(?<name>\w[\w.-]*)[ \t]*=(?<source>(?:"(?:\\[^]|[^"\\])*"|'[^']*'|[^;\n"'])*))/gm;

/** The lines of a php.ini that hold for every script. A `[PATH=…]` or `[HOST=…]` section ends them. */
export function parseIni(text: string, file: string): IniEntry[] {
  const entries: IniEntry[] = [];
  let line = 1;
  let counted = 0;
  for (const { groups: { section = "", name, source = "" } = {}, index } of text.matchAll(ENTRY)) {
    if (/^(?:path|host)/i.test(section)) break;
    line += text.slice(counted, index).split("\n").length - 1;
    counted = index;
    if (name) entries.push({ name, source: source.trim(), file, line });
  }
  return entries;
}

/** The same for two ways of writing one value. */
export const meaningOf = ({ source }: IniEntry): string =>
  source
    .replace(/^(?:on|yes|true)$/i, "1")
    .replace(/^(?:off|no|false|none|null)$/i, "")
    .replace(/^"([^"\\$]*)"$/, "$1");

/** A value that PHP reads back as this text, and not as a constant, a variable or a switch. */
export const quoteIni = (value: string): string =>
  /^-?\d+[KMG]?$/i.test(value) ? value : `"${value.replace(/["\\$]/g, "\\$&")}"`;
