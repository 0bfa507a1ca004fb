const APACHE_VERSION = [2, 4, 72];

/** The sign of the host's version less the given one. Missing parts count as 0, so 2.4 is not "equal". */
function compareWith(version: string): number | undefined {
  if (!/^\d+(\.\d*){0,2}$/.test(version)) return undefined;
  const parts = version.split(".").map(Number);
  return APACHE_VERSION.map((part, index) => Math.sign(part - (parts[index] ?? 0))).find(Boolean) ?? 0;
}

function matches(pattern: string): boolean | undefined {
  try {
    return new RegExp(pattern).test(APACHE_VERSION.join("."));
  } catch {
    return undefined;
  }
}

function holds(operator: string, version: string): boolean | undefined {
  if (operator === "~") return matches(version);
  if (/^==?$/.test(operator) && /^\/.*\/$/.test(version)) return matches(version.slice(1, -1));
  const sign = compareWith(version);
  if (sign === undefined || !/^[<=>]=?$/.test(operator)) return undefined;
  return operator.includes(sign < 0 ? "<" : sign > 0 ? ">" : "=");
}

/** Decides `<IfVersion [[!]operator] version>`. Undefined when the test is malformed. */
export function testVersion(args: readonly string[]): boolean | undefined {
  const [operator, version, extra] = args.length === 1 ? ["=", ...args] : args;
  if (operator === undefined || version === undefined || extra !== undefined) return undefined;
  const result = holds(operator.replace(/^!/, ""), version);
  return result === undefined ? undefined : result !== operator.startsWith("!");
}
