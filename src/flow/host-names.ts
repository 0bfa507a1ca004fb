import type { Server } from "./server.js";

export const namesOf = ({ names }: Server): string[] => [...new Set(names.map((name) => name.toLowerCase()))];

/** The source of a regex for the name, without anchors. */
export const nameAsRegex = (glob: string): string =>
  glob.replace(/[^\w\P{ASCII}-]/gu, (sign) => (sign === "*" ? ".*" : sign === "?" ? "." : `\\${sign}`));

/** Whether `glob` matches every name that `other` does. */
export function coversName(glob: string, other: string): boolean {
  let ends = [0];
  for (const sign of glob) {
    const [first] = ends;
    if (first === undefined) return false;
    ends =
      sign === "*"
        ? Array.from({ length: other.length - first + 1 }, (_, at) => first + at)
        : ends.filter((at) => (sign === "?" ? other[at] !== "*" : other[at] === sign)).map((at) => at + 1);
  }
  return ends.includes(other.length);
}

/** When unsure, it says yes. */
export function namesCanOverlap(one: string, other: string): boolean {
  const [a = "", b = ""] = [one, other].map((glob) => glob.split(/[*?]/).at(-1));
  return a.endsWith(b) || b.endsWith(a);
}
