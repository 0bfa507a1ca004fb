import { StreamLanguage, type Language } from "@codemirror/language";
import { javascript, json } from "@codemirror/legacy-modes/mode/javascript";
import { simpleMode, type Rule } from "@codemirror/legacy-modes/mode/simple-mode";

const STRING = { regex: /"(?:[^"\\]|\\.)*"|`[^`]*`/, token: "string" };
const NUMBER = { regex: /\d+[a-z]?(?=[\s;,]|$)/i, token: "number" };
const VARIABLE = "variable-2";

/** Each of these languages has a statement a line, with its name first. */
const byLine = (...rules: readonly Rule[]): Language =>
  StreamLanguage.define(
    simpleMode({
      start: [
        { regex: /\s*#.*/, token: "comment", sol: true },
        ...rules,
        { regex: /\s*[a-z][\w-]*(?=[\s;:]|$)/i, token: "keyword", sol: true },
        STRING,
        NUMBER,
        { regex: /\\.|[\w.-]+/, token: null },
      ],
    }),
  );

const TRAILING_COMMENT = { regex: /\s#\s.*/, token: "comment" };

export const APACHE = byLine(
  { regex: /\s*<\/?\w+>?/, token: "typeName", sol: true },
  { regex: />\s*$/, token: "typeName" },
  { regex: /[%$]\{[^}]*\}|[%$]\d/, token: VARIABLE },
  { regex: /\s\[[^\s\]]+\]\s*$/, token: "atom" },
);

const NGINX = byLine(TRAILING_COMMENT, { regex: /\$\{?\w+\}?/, token: VARIABLE });

const CADDYFILE = byLine(
  TRAILING_COMMENT,
  { regex: /\s*@\w+/, token: "typeName" },
  { regex: /\{[^\s{}]+\}/, token: VARIABLE },
);

const BY_ENDING: Readonly<Record<string, Language>> = {
  conf: NGINX,
  Caddyfile: CADDYFILE,
  json: StreamLanguage.define(json),
  js: StreamLanguage.define(javascript),
};

const PLAIN_STATEMENTS = byLine();

export const languageOf = (path: string): Language => BY_ENDING[path.replace(/.*\./, "")] ?? PLAIN_STATEMENTS;
