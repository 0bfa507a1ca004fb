import fc from "fast-check";
import { sourceLinesOf } from "../../../src/apache/parse/encodings.js";
import { parse } from "../../../src/apache/parse/parse.js";

const shape = (directives) =>
  directives.map(({ name, args, children }) => [
    name,
    ...args.map(({ value }) => value),
    ...(children ? [shape(children)] : []),
  ]);

const problems = (source) => parse(source).diagnostics.map(({ line, code }) => `${line} ${code}`);

describe("words", () => {
  test.each([
    [`a  b\tc`, ["a", "b", "c"]],
    [`"a b" 'c d' ""`, ["a b", "c d", ""]],
    [String.raw`"a\"b" 'a\'b' "a\'b"`, [`a"b`, `a'b`, String.raw`a\'b`]],
    [String.raw`a\\b a\.b "a\\" b`, [String.raw`a\b`, String.raw`a\.b`, "a\\", "b"]],
    [String.raw`a\ b`, ["a\\", "b"]],
    [`a="b c"`, [`a="b`, `c"`]],
    [`"a"b`, ["a", "b"]],
    [`"never closed  `, ["never closed"]],
    [`a # not a comment`, ["a", "#", "not", "a", "comment"]],
    [`a\u00a0b`, ["a\u00a0b"]],
  ])("splits %s", (text, words) => {
    expect(shape(parse(`Name ${text}\nNext`).directives)).toEqual([["Name", ...words], ["Next"]]);
  });

  test("keeps the raw text, and the place of each part", () => {
    const [rule] = parse(`\n  RewriteRule  "^a b" c\\\\d \r\n`, "blog/.htaccess").directives;
    expect(rule.span).toEqual({ file: "blog/.htaccess", line: 2, column: 3, length: 24 });
    expect(rule.rawArgs).toMatchObject({ value: `"^a b" c\\\\d`, span: { column: 16, length: 11 } });
    expect(rule.args[1].span).toMatchObject({ line: 2, column: 23, length: 4 });
  });
});

describe("lines", () => {
  test.each([
    ["A b \\\n  c\nD", [["A", "b", "c"], ["D"]]],
    ["A b\\\r\nc\r\nD", [["A", "bc"], ["D"]]],
    ["A b\\ \nD", [["A", "b\\"], ["D"]]],
    ["A b\\", [["A", "b\\"]]],
    ["# comment \\\nA\nD", [["D"]]],
    ["# comment \\\\\n\nA\nD", [["D"]]],
    ["\uFEFFA", [["A"]]],
    ["", []],
  ])("reads %j", (source, expected) => {
    expect(shape(parse(source).directives)).toEqual(expected);
  });

  test("places what follows a continuation on its own line", () => {
    const [first, second] = parse("A \\\n  b \\\n    \\\n \nC").directives;
    expect(first.args[0].span).toMatchObject({ line: 2, column: 3 });
    expect(second.span).toMatchObject({ line: 5, column: 1 });
  });

  test("reads 100,000 lines", () => {
    const { directives } = parse("Redirect 301 /old /new\n".repeat(100_000));
    expect(directives).toHaveLength(100_000);
    expect(directives.at(-1).span.line).toBe(100_000);
  });
});

describe("sections", () => {
  test.each([
    ["<Files a>\nB\n</fILES>", [["Files", "a", [["B"]]]]],
    [
      `<If "a > b">\n</If>\n<Else>\n</Else>`,
      [
        ["If", "a > b", []],
        ["Else", []],
      ],
    ],
    ["<IfVersion >= 2.4 >\n</IfVersion>", [["IfVersion", ">=", "2.4", []]]],
    ["<Files a> # why\n</Files> # done", [["Files", "a", []]]],
    [`<Files "a>\n</Files>`, [["Files", "a", []]]],
    ["<IfModule a>\n<Files b>\nC", [["IfModule", "a", [["Files", "b", [["C"]]]]]]],
  ])("accepts %j", (source, expected) => {
    const { directives, diagnostics } = parse(source);
    expect(diagnostics).toEqual([]);
    expect(shape(directives)).toEqual(expected);
  });

  test.each([
    ["<Files a>\nB", ["1 section-unclosed"]],
    ["<Files a>\n<IfModule b>", ["1 section-unclosed"]],
    ["<IfModule a>\n<Files b>\n</IfModule>", ["2 section-unclosed"]],
    ["<Files a>\n</FilesMatch>", ["2 section-mismatched"]],
    ["< Files a>", ["1 tag-name-missing"]],
    [
      "</A>\n<Files a\n</Files\n<Limit GET>",
      ["1 section-unopened", "2 tag-bracket-missing", "3 tag-bracket-missing", "4 section-unclosed"],
    ],
    ["A\nB\0", ["2 input-not-text"]],
  ])("reports %j", (source, expected) => {
    expect(problems(source)).toEqual(expected);
  });

  test("refuses endless nesting with one error", () => {
    expect(problems("<If a>\n".repeat(20_000) + "</If>\n".repeat(20_000))).toEqual(["101 section-too-deep"]);
  });
});

describe("comments", () => {
  const commentsOf = (text) => parse(`${text}\nLive`).directives.at(-1).comments;

  test.each([
    ["# One\n\n  ## Two\n", ["One", "Two"]],
    ["# -----\n# Title\n#######\n#", ["Title"]],
    ["# Force HTTPS\n#RewriteCond %{HTTPS} off", ["Force HTTPS"]],
    ["# Kept\n\n# Uncomment for www:\n# RewriteRule ^ /www\n\n# Also kept", ["Kept", "Also kept"]],
    ["<Files a>\n# Inside\n</Files>", []],
  ])("reads %j", (text, expected) => {
    expect(commentsOf(text)).toEqual(expected);
  });

  test.each([
    "RewriteBase /",
    "Options +FollowSymLinks",
    "Header always set X y",
    "Redirect 301 /a /b",
    "Deny from all",
    "Require all denied",
    "php_flag engine off",
    "<IfModule mod_ssl.c>",
    "</IfModule>",
  ])("drops the disabled %s", (text) => {
    expect(commentsOf(`# ${text}`)).toEqual([]);
  });

  test.each([
    "Redirect to the new shop",
    "Order matters here",
    "Allow from the office only",
    "Header for old browsers",
    "RewriteBase is needed on some hosts",
    "WordPress needs this",
    "Кэш",
  ])("keeps the prose %s", (text) => {
    expect(commentsOf(`# ${text}`)).toEqual([text]);
  });
});

test("any text parses, and each directive's span points at its start", () => {
  const unit = fc.constantFrom(
    "<",
    "</",
    ">",
    "If",
    "IfModule",
    "a",
    " ",
    "\n",
    "\r\n",
    "\r",
    "\\",
    '"',
    "'",
    "#",
  );
  const check = (source, directives) => {
    for (const { span, children } of directives) {
      const character = sourceLinesOf(source)[span.line - 1][span.column - 1];
      expect(character).toMatch(children ? /</ : /[^\s<#]/);
      check(source, children ?? []);
    }
  };
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 40, size: "max" }), (source) =>
      check(source, parse(source).directives),
    ),
    { seed: 1, numRuns: 2000 },
  );
});
