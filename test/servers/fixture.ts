import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const FIXTURES = fileURLToPath(new URL("../fixtures", import.meta.url));

export interface Request {
  readonly line: string;
  readonly method: string;
  readonly host: string;
  /** The path and query, exactly as they are sent. */
  readonly target: string;
  readonly headers: Record<string, string>;
  readonly client: string;
  /** An odd request: the target may refuse it in its own way, but may not serve what Apache did not. */
  readonly guard: boolean;
}

export type Observed = Record<"env" | "ini" | "headers" | "typed" | "scripts", string[]>;

export interface Fixture {
  readonly name: string;
  readonly folder: string;
  readonly files: string[];
  readonly requests: Request[];
  readonly observed: Observed;
}

/** By fixture, the requests that NGINX is known to answer otherwise. The tests demand that these do differ. */
export const NGINX_DIFFERENCES: Record<string, string[]> = {
  // [BNE] has a warning.
  "back-reference-escaping": ["/except/a%20b%26c=d"],
  // Only a script takes path info, so the application answers in place of a 404.
  "file-tests": ["/cache/one.html/a"],
  // A second extension is refused on purpose.
  "php-handlers": ["/pages/dynamic.html.bak"],
};

/** Every folder of test/fixtures. The README there describes their files. */
export function readFixtures(): Fixture[] {
  return readdirSync(FIXTURES, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => {
      const folder = join(FIXTURES, name);
      const observe = join(folder, "observe.txt");
      return {
        name,
        folder,
        files: readLines(join(folder, "files.txt")),
        requests: readLines(join(folder, "requests.txt")).map(parseRequest),
        observed: parseObserved(existsSync(observe) ? readLines(observe) : []),
      };
    });
}

const readLines = (path: string) =>
  readFileSync(path, "utf8")
    .split("\n")
    .filter((line) => line.trim() && !line.startsWith("#"));

function parseRequest(line: string): Request {
  const [first = "", ...rest] = line.split(" | ");
  const [, method = "GET", host = "example.com", target] =
    /^(?:([A-Z]+) )?(?:http:\/\/([^/]+))?(\/\S*)$/.exec(first) ?? [];
  if (!target) throw new Error(`Not a plain HTTP request: ${line}`);
  return {
    line,
    method,
    host,
    target,
    headers: Object.fromEntries(
      rest.filter((part) => part.includes(": ")).map((part) => part.split(/: (.*)/, 2)),
    ),
    client: rest.find((part) => part.startsWith("from "))?.slice(5) ?? "127.77.0.9",
    guard: rest.includes("guard"),
  };
}

function parseObserved(lines: string[]): Observed {
  const observed: Observed = { env: [], ini: [], headers: [], typed: [], scripts: [] };
  for (const line of lines) {
    const [kind = "", value] = line.split(" ");
    if (!(kind in observed) || !value) throw new Error(`Not something to observe: ${line}`);
    observed[kind as keyof Observed].push(value);
  }
  return observed;
}
