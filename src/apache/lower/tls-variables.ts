import { matches } from "../../flow/condition.js";
import { capture, choice, fact, text, type Text, type TlsFact } from "../../flow/text.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import type { Place } from "./place.js";

const FACTS: ReadonlyMap<string, TlsFact> = new Map<string, TlsFact>([
  ["SSL_CLIENT_VERIFY", "clientVerdict"],
  ["SSL_CLIENT_S_DN", "clientSubject"],
  ["SSL_CLIENT_I_DN", "clientIssuer"],
  ["SSL_CLIENT_M_SERIAL", "clientSerial"],
  ["SSL_CLIENT_V_START", "clientValidFrom"],
  ["SSL_CLIENT_V_END", "clientValidUntil"],
  ["SSL_PROTOCOL", "tlsProtocol"],
  ["SSL_CIPHER", "tlsCipher"],
]);

/** What scripts are given under `SSLOptions +StdEnvVars`, as far as the target can tell it. */
export const EXPORTED_TLS_VARIABLES: readonly string[] = [
  ...FACTS.keys(),
  ...["S_DN_CN", "S_DN_O", "S_DN_OU", "I_DN_CN"].map((name) => `SSL_CLIENT_${name}`),
];

/** One field of a name. An escaped comma, as in `O=Acme\, Inc.`, neither ends a field nor begins one. */
function fieldOf(name: TlsFact, field: string): Text {
  const start = String.raw`^(?:(?:[^,\\]|\\.)*,)*${field}=`;
  const having = (value: string) => matches(fact(name), regex(start + value), "field");
  return choice(`${name === "clientSubject" ? "client" : "issuer"}_${field}`, [
    {
      when: having(String.raw`([^,\\]*)\\(.[^,\\]*)(?:,|$)`),
      value: text(capture("field", 1), capture("field", 2)),
    },
    { when: having(String.raw`((?:[^,\\]|\\.)*)`), value: capture("field", 1) },
  ]);
}

/** A variable of mod_ssl, or `null` when the target cannot tell it. */
export function tlsVariable(name: string, place: Place | undefined): Text | null {
  const [, whole = name.toUpperCase(), field] =
    /^(SSL_CLIENT_[SI]_DN)_(CN|OU|O|C|ST|L)$/.exec(name.toUpperCase()) ?? [];
  const known = FACTS.get(whole);
  if (!known || !place?.run.tlsFacts.includes(known)) return null;
  return field === undefined ? fact(known) : fieldOf(known, field);
}
