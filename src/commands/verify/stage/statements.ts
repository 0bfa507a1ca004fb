import { StageError } from "./errors.js";

/** A directive of NGINX or Caddy. Its words are as written, quotes and all. */
export interface Statement {
  readonly words: readonly string[];
  readonly body?: readonly Statement[] | undefined;
}

const NGINX_TOKEN = /#.*|"(?:\\[^]|[^"\\])*"|'(?:\\[^]|[^'\\])*'|[;{}]|(?:\\[^]|\$\{|[^\s;{])+/g;
const CADDY_TOKEN = /#.*|"(?:\\[^]|[^"\\])*"|`[^`]*`|\n|\S+/g;

export const unquote = (word = ""): string => word.replace(/^(["'`])(.*)\1$/s, "$2");

function parse(text: string, tokens: RegExp, end: string): Statement[] {
  const top: Statement[] = [];
  const open = [top];
  let words: string[] = [];
  for (const [token] of text.matchAll(tokens)) {
    if (token.startsWith("#")) continue;
    if (token !== "{" && token !== "}" && token !== end) {
      words.push(token);
      continue;
    }
    const body = token === "{" ? [] : undefined;
    if (body || words.length > 0) open.at(-1)?.push({ words, body });
    words = [];
    if (body) open.push(body);
    if (token === "}" && open.pop() === top) break;
  }
  if (open.length !== 1 || words.length > 0)
    throw new StageError("The config has an unmatched brace or an unfinished directive.");
  return top;
}

const print = (statements: readonly Statement[], end: string): string =>
  statements.map(({ words, body }) => words.join(" ") + (body ? ` {\n${print(body, end)}}\n` : end)).join("");

export const parseNginx = (text: string): Statement[] => parse(text, NGINX_TOKEN, ";");
export const parseCaddyfile = (text: string): Statement[] => parse(`${text}\n`, CADDY_TOKEN, "\n");
export const printNginx = (statements: readonly Statement[]): string => print(statements, ";\n");
export const printCaddyfile = (statements: readonly Statement[]): string => print(statements, "\n");

export const everyStatement = (statements: readonly Statement[]): Statement[] =>
  statements.flatMap((statement) => [statement, ...everyStatement(statement.body ?? [])]);
