// A virtual host with several back ends and aliases, made from a seed, and the check that its output loads.
import fc from "fast-check";
import { LONG_NAME, sites } from "../flow/passes/arbitrary-sites.js";
import { beforeAndAfter } from "../servers/before-and-after.js";
import { Sandbox } from "../servers/sandbox.js";
import type { Target } from "./random-case.js";

const place = fc.constantFrom(
  "/api",
  "/api/",
  "/api/v2",
  "/files/",
  "/app",
  "/a.b",
  "/",
  `/${LONG_NAME}`,
  `/${LONG_NAME}2/`,
);
// No request is sent, so nothing needs to listen there.
const backEnd = fc.constantFrom(
  "http://127.0.0.1:9001",
  "http://127.0.0.1:9001/",
  "http://127.0.0.1:9002/in/",
  "ws://127.0.0.1:9002",
);
const name = fc.constantFrom("X", LONG_NAME, `${LONG_NAME}_2`);

const LINES = [
  (at, to) => `ProxyPass ${at} ${to}`,
  (at, to) => `ProxyPass ${at} ${to}\nProxyPassReverse ${at} ${to}`,
  (at) => `ProxyPass ${at} !`,
  (at) => `ProxyPassMatch ^${at}(.*\\.json)$ http://127.0.0.1:9001/$1`,
  (at, to) => `<Location ${at}>\nProxyPass ${to}\n</Location>`,
  (at) => `Alias ${at} @TOP@/shared/`,
  (at) => `Alias ${at} @ROOT@/docs`,
  (at) => `AliasMatch ^${at}(.*)\\.css$ @TOP@/shared/$1.css`,
  (at) => `Redirect ${at} https://other.example/`,
  (at) => `<Location ${at}>\nRequire ip 10.0.0.0/8 fd00::/8\n</Location>`,
  (at) => `<Directory @ROOT@>\nFallbackResource ${at.replace(/\/?$/, "/")}index.html\n</Directory>`,
  () => "DirectoryIndex index.php /index.html",
  (at, _, key) => `SetEnvIf Request_URI ^${at}(.*) ${key}=$1\nHeader set X-${key} %{${key}}e`,
  (at, _, key) =>
    `<Location ${at}>\nSetEnv ${key} 1\nRequestHeader set X-${key} 1\nphp_value ${key} 1\n</Location>`,
  ...["'10.1.2.3'", "%{HTTP:X-Real-IP}", "'10.%{HTTP:X-Net}'"].map(
    (address) => (_, __, key) => `<If "${address} -ipmatch 'fd00::/8'">\nHeader set X-${key} yes\n</If>`,
  ),
];

const line = fc
  .tuple(fc.constantFrom(...LINES), place, backEnd, name)
  .map(([write, ...words]) => write(...words));

export function randomServer(seed: number) {
  const drawn = fc.tuple(fc.array(line, { minLength: 3, maxLength: 10, size: "max" }), sites);
  const [[lines, files]] = fc.sample(drawn, { seed, numRuns: 1, unbiased: true });
  const config = `<VirtualHost *:@PORT@>\nServerName example.com\n${lines.join("\n")}\n</VirtualHost>\n`;
  return { config, files };
}

/** Rejects unless Apache loads the server, and the target loads its output. */
export const loadServer = (server: ReturnType<typeof randomServer>, to: Target): Promise<string> =>
  Sandbox.run(async (sandbox) => (await beforeAndAfter(sandbox, to, server)).output);
