import { readdirSync, readFileSync } from "node:fs";
import config from "./jest.config.js";

/** What a test file names when it starts a server, a browser or a build. */
const SLOW = /describeWithServers|built-command|\/browser\.js|miniflare|stand-in-machine|"npm"|ESLint/;
/** These run a server's own check or the command, or thousands of random cases. */
const SLOW_PATH = /^(?:servers|flow\/passes)\/|(?:command|migrate|reports|fuzz)\.test/;

const tests = new URL("test/", import.meta.url);
const quick = readdirSync(tests, { recursive: true }).filter(
  (path) =>
    path.endsWith(".test.ts") &&
    !SLOW_PATH.test(path) &&
    !SLOW.test(readFileSync(new URL(path, tests), "utf8")),
);

export default { ...config, testMatch: quick.map((path) => `<rootDir>/test/${path}`) };
