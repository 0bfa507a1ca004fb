import { withoutBareCrEndings } from "../../apache/parse/encodings.js";

const SECRET_NAME =
  /pass(?:word|wd|phrase)|secret|token|credential|authorization|(?:api|access|private|license)key|(?:^|[^a-z])(?:(?:db)?pass|pwd?|key|salt|dsn|auth)(?:$|[^a-z])/i;
/** Every argument of these is a secret, or may hold one. */
const SECRET_DIRECTIVE = /(?:password|passwd|passphrase|secret)$|^(?:dbdparams|authbasicfake)$/i;
/** In these, a value follows its name. */
const NAMES_A_VALUE =
  /^(?:setenv(?:if(?:nocase)?)?|php_(?:admin_)?value|(?:request)?header|define|rewritecond|fcgidinitialenv|(?:perl|passenger)set\w+|passengerenvvar)$/i;

const WORD = /"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|(\S+)/g;
const ASSIGNMENT = /(?<![\w.-])([\w.-]+)(?=(?:=|:\s*)("[^"]*"|'[^']*'|[^\s"'&;,\]]+))/g;
const ENVIRONMENT_FLAG = /[[,]e(?:nv)?=([\w.-]+):([^,\]]+)/gi;
const COMPARISON =
  /(?<![\w-])([\w-]+)['"]?[)}]\s*(?:[=!][=~]|=|-\w*match)\s*(?:'([^']*)'|"([^"]*)"|m?([/#])(.*?)\4)/g;
const URL_CREDENTIALS = /:\/\/([^\s/"]*)@/g;
const HTTP_CREDENTIALS = /\b(?:[Bb]asic|[Bb]earer) +((?=\S+[\dA-Z=])[\w.~+/-]{8,}=*)/g;
/** What stands for a value without being one. */
const REFERENCE = /[$%]\{[^}]*\}[a-z]?|[$%]\d|\\[a-z]|\[[^\]]*-[^\]]*\]/gi;
const SWITCH = /^(?:on|off|true|false|yes|no|0|1)$/i;

export const isSecretName = (name: string): boolean => SECRET_NAME.test(name);

const wordsOf = (line: string): string[] =>
  [...line.matchAll(WORD)].map(([, double, single, bare]) => double ?? single ?? bare ?? "");

function inText(text: string): string[] {
  const named = [ASSIGNMENT, ENVIRONMENT_FLAG, COMPARISON].flatMap((form) =>
    [...text.matchAll(form)]
      .filter(([, name = ""]) => isSecretName(name))
      .map(([, , first, second, , pattern]) => first ?? second ?? pattern ?? ""),
  );
  // A user name alone is often a token.
  const inUrls = [...text.matchAll(URL_CREDENTIALS)].flatMap(([, login = ""]) => [
    login,
    login.slice(login.indexOf(":") + 1),
  ]);
  return [...named, ...inUrls, ...[...text.matchAll(HTTP_CREDENTIALS)].map(([, token = ""]) => token)];
}

function inArguments(name: string, args: readonly string[]): readonly string[] {
  if (SECRET_DIRECTIVE.test(name)) return args;
  if (!NAMES_A_VALUE.test(name)) return [];
  const isHeader = /header$/i.test(name);
  const at = isHeader ? (/^(?:always|onsuccess)$/i.test(args[0] ?? "") ? 2 : 1) : 0;
  const subject = args[at] ?? "";
  if (!isSecretName(subject) || /^(?:www-auth|access-control-)/i.test(subject)) return [];
  const values = args.slice(at + 1, at + (isHeader && /^edit/i.test(args[at - 1] ?? "") ? 3 : 2));
  return values.map((value) => value.replace(/^[!=^]*(?:expr=|(?:basic|bearer)\b)?/i, ""));
}

/** The passwords and keys in one directive, given as its words. */
export function findSecrets([name = "", ...args]: readonly string[]): string[] {
  // Quotes around NAME=VALUE let the value hold spaces.
  const quoted = args.filter((arg) => /^[\w.-]+=.* /.test(arg)).map((arg) => `${arg.replace("=", '="')}"`);
  const found = [...inArguments(name, args), ...[[name, ...args].join(" "), ...quoted].flatMap(inText)];
  return found.filter(
    (secret) => /[\p{L}\p{N}]/u.test(secret.replace(REFERENCE, "")) && !SWITCH.test(secret),
  );
}

/** It also reads what Apache would not: comments, and sections that are switched off. */
export const findSecretsInFile = (text: string): string[] =>
  withoutBareCrEndings(text)
    .replace(/\\\r?\n/g, "")
    .split("\n")
    .flatMap((line) => findSecrets(wordsOf(line.replace(/^[\s#]+/, ""))));
