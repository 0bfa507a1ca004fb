import { textKey, type Part, type Table } from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { isShort, keyOf, longestKey, mapKey } from "../rules/map-keys.js";
import { literalRegex } from "../tree/regexes.js";
import { $, block, directive, oneLine, pattern, read, value, type Piece, type Word } from "../tree/tree.js";

/** One of several values, each as likely as the others. */
function pieceFor(builder: Builder, options: readonly string[]): Piece {
  if (options.length < 2 || options.some((option) => option.includes("$"))) return options[0] ?? "";
  return $(
    builder.once(`random ${JSON.stringify(options)}`, () => {
      const name = builder.global("one_of");
      const share = `${(Math.floor(10000 / options.length) / 100).toFixed(2)}%`;
      builder.http.push(
        block(
          ["split_clients", read("request_id"), read(name)],
          options.map((option, at) => directive(at === options.length - 1 ? "*" : share, option)),
        ),
      );
      return name;
    }),
  );
}

function declare(builder: Builder, { name: meaning, entries }: Table, key: readonly Piece[]): string {
  const [name, short] = [builder.global(meaning), builder.global(`${meaning}_key`)];
  const map = (source: Word, to: string, rows: readonly Word[][]): void => {
    const body = [directive("volatile"), ...rows.map((words) => directive(...words))];
    builder.http.push((rows.length > 1 ? block : oneLine)(["map", source, read(to)], body));
  };
  const longest = longestKey(builder);
  const isPlain = [...entries.keys()].every((source) => isShort(source, longest) && !/[A-Z]/.test(source));
  if (isPlain) {
    // A map ignores case, so a key with capitals must not get as far as the table.
    map(value(...key), short, [[pattern("~^(?<lower_case>[^A-Z]*)$"), read("lower_case")]]);
    map(
      read(short),
      name,
      [...entries].map(([source, options]) => [mapKey(source), value(pieceFor(builder, options))]),
    );
    return name;
  }
  const rows = new Map<string, Word[]>();
  const spare: Word[][] = [];
  for (const [source, options] of entries) {
    const result = pieceFor(builder, options);
    if (rows.has(keyOf(source, longest)) || /[^ -~]/.test(source))
      spare.push([pattern(`~^${literalRegex(source)}\\n`), value(result)]);
    else rows.set(keyOf(source, longest), [mapKey(keyOf(source, longest)), value(`${source} `, result)]);
  }
  const found = builder.global(`${meaning}_row`);
  map(value(...key), short, [[pattern(`~(?<key_end>.{0,${longest}})$`), read("key_end")]]);
  map(read(short), found, [...rows.values()]);
  map(value(...key, "\n", $(found)), name, [...spare, [pattern("~^(.*)\\n\\1 (?<entry>.*)"), read("entry")]]);
  return name;
}

/** A `RewriteMap` lookup. A map ignores case and takes only short keys, so other keys are checked afterwards. */
export const buildEntry = (builder: Builder, part: Part & { kind: "entry" }, key: readonly Piece[]): string =>
  builder.once(`entry ${textKey([part])}`, () => declare(builder, part.table, key));
