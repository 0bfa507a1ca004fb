import type { ConvertOptions } from "../../src/index.js";
import { describeWithServers } from "../servers/installed.js";
import { Sandbox } from "../servers/sandbox.js";
import { quoted } from "./awkward-texts.js";
import { request, serve, SERVERS } from "./trial.js";

const list = (count: number, item: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => item(at));
const word = (at: number) => `w${((at + 1) * 2654435761).toString(36)}`;

const POLICY = `default-src 'self' ${list(260, (at) => `https://${word(at)}.test`).join(" ")}; img-src "$"`;
const TYPE = `application/vnd.${"long-name.".repeat(12)}document`;
const NAME = `${list(4, () => "a".repeat(55)).join(".")}.test`;
const PATTERN = `^(${list(700, word).join("|")})$`;
const REWRITE = "RewriteEngine On\n";

interface Case {
  readonly config: string;
  readonly options?: ConvertOptions;
  readonly path?: string;
  readonly headers?: Record<string, string>;
  readonly answer: object;
}

const CASES: Record<string, Case> = {
  "a header": {
    config: `Header set Content-Security-Policy ${quoted(POLICY)}`,
    answer: { headers: { "content-security-policy": POLICY } },
  },
  "a header for some files": {
    config: `<Files a.txt>\nHeader set X-Text ${quoted(POLICY)}\n</Files>`,
    answer: { headers: { "x-text": POLICY } },
  },
  "an error text": { config: `ErrorDocument 404 ${quoted(POLICY)}`, path: "/b", answer: { body: POLICY } },
  "a redirect": {
    config: `${REWRITE}RewriteRule ^a /${"b".repeat(5000)} [R=301,L]`,
    answer: { headers: { location: expect.stringMatching(/\/b{5000}$/) } },
  },
  "a rule's pattern": {
    config: `${REWRITE}RewriteRule ${PATTERN} - [G]`,
    path: `/${word(699)}`,
    answer: { status: 410 },
  },
  "a pattern with a capture": {
    config: `${REWRITE}RewriteRule ${PATTERN} /new/$1 [R=301,L]`,
    path: `/${word(699)}`,
    answer: { headers: { location: expect.stringContaining(`/new/${word(699)}`) } },
  },
  "a condition's pattern": {
    config: `${REWRITE}RewriteCond %{HTTP_USER_AGENT} ${PATTERN} [NC]\nRewriteRule ^ - [F]`,
    headers: { "User-Agent": word(699) },
    answer: { status: 403 },
  },
  "a section's pattern": {
    config: `<FilesMatch "${PATTERN}">\nRequire all denied\n</FilesMatch>`,
    path: `/${word(699)}`,
    answer: { status: 403 },
  },
  "2,000 alternatives": {
    config: `${REWRITE}${list(2000, (at) => `RewriteCond %{HTTP_USER_AGENT} ${word(at)} [NC${at < 1999 ? ",OR" : ""}]\n`).join("")}RewriteRule ^ - [F]`,
    headers: { "User-Agent": word(1999) },
    answer: { status: 403 },
  },
  "a media type": {
    config: `AddType ${TYPE} .txt .${"e".repeat(80)}\nAddOutputFilterByType DEFLATE ${TYPE}\nExpiresActive On\nExpiresByType ${TYPE} A60`,
    answer: { headers: { "content-type": TYPE, "cache-control": "max-age=60" } },
  },
  "a server name": {
    config: "",
    options: { serverNames: [NAME] },
    headers: { Host: NAME },
    answer: { body: "a" },
  },
};

describeWithServers("What outgrows a server's limits still loads", ["nginx", "caddy"], () => {
  describe.each(SERVERS)("on %s", (to) => {
    test.each(Object.entries(CASES))("%s", (_, { config, options, path = "/a.txt", headers, answer }: Case) =>
      Sandbox.run(async (sandbox) => {
        sandbox.write("www/.htaccess", `${config}\n`);
        sandbox.write("www/a.txt", "a");
        const { port } = await serve(sandbox, to, options);
        expect(await request(port, path, headers)).toMatchObject(answer);
      }),
    );
  });
});
