import { constantOf, dropLeading, leadingLiteral, splitAt, text, type Text } from "../../../flow/text.js";
import { leadingInteger, type Reading } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";

/** Empty fields do not count, so they shift the later ones. */
function splitFields(value: Text): Text[] {
  const separator = leadingLiteral(value).startsWith(";") ? ";" : ":";
  const fields: Text[] = [];
  let rest: Text | undefined = dropLeading(value, Number(separator === ";"));
  while (rest) {
    const [field, after]: [Text, Text?] = splitAt(rest, separator) ?? [rest];
    if (field.length > 0) fields.push(field);
    rest = after;
  }
  return fields;
}

/** Turns `name:value:domain:minutes:path:secure:httponly:samesite` into a `Set-Cookie` value. */
export function lowerCookie(fields: Text, { span, report }: Reading): Text | undefined {
  const [name, value, domain, lifetime = [], path = text("/"), ...attributes] = splitFields(fields);
  if (!name || !value || !domain) {
    report(
      lowerDiagnostics["directive-harmless"](span, "[CO]", "Apache needs a name, a value and a domain."),
    );
    return undefined;
  }
  const words = [lifetime, ...attributes].map(constantOf);
  if (words.includes(undefined)) {
    report(
      lowerDiagnostics["value-untranslatable"](span, "A cookie whose lifetime or attributes vary", "flag"),
    );
    return undefined;
  }
  const [minutes = "", secure = "", httpOnly = "", sameSite = "0"] = words;
  const seconds = leadingInteger(minutes) * 60;
  const isSecure = /^(?:true|1|secure)$/i.test(secure);
  return text(
    text(name, "=", value, "; path=", path, "; domain=", domain),
    seconds === 0 ? "" : `; Max-Age=${String(Math.max(seconds, 0))}`,
    isSecure ? "; secure" : "",
    // Apache loses HttpOnly on a cookie that is not also secure.
    isSecure && /^(?:true|1|httponly)$/i.test(httpOnly) ? "; HttpOnly" : "",
    /^(?:false|0)$/i.test(sameSite) ? "" : `; SameSite=${sameSite}`,
  );
}
