import { describeWithServers } from "../servers/installed.js";
import { Sandbox } from "../servers/sandbox.js";
import { request, serve, SERVERS } from "./trial.js";

const table = Array.from({ length: 30 }, (_, at) => `Redirect 301 /table${at} /`).join("\n");

const CONFIG = `RewriteEngine On
RewriteRule ^rewrite/([^!]*) /$1 [R=301,L]
RewriteRule ^plain/([^!]*) /$1 [R=302,NE,L]
RewriteRule ^kept/([^!]*) /$1 [R=308,L]
RewriteRule ^keptplain/([^!]*) /$1 [R=307,NE,L]
RewriteRule ^query/([^!]*) /?q=$1 [R=303,L]
RewriteRule ^escaped/([^!]*) /?q=$1 [B,R=301,L]
RewriteRule ^fragment/([^!]*) /#$1 [NE,R=301,L]
RewriteRule ^whole/ http://example.com%{REQUEST_URI} [R=301,L]
RewriteCond %{REQUEST_URI} ^/cond/([^!]*)
RewriteRule ^ /%1 [R=301,L]
RewriteCond %{THE_REQUEST} \\s/asked/(\\S*)
RewriteRule ^ /%1 [R=301,NE,L]
RewriteRule ^variable/([^!]*) - [E=TO:$1]
RewriteRule ^variable/ /%{ENV:TO} [R=301,L]
RewriteRule ^held/([^!]*) /$1 [R=301]
RewriteRule never$ /other [L]
RewriteRule ^([^!]*)/trim$ /$1 [R=301,L]
RedirectMatch 301 ^/match/([^!]*) /$1
RedirectMatch 308 ^/matchkept/([^!]*) /$1
Redirect 301 /prefix/ /
Redirect 307 /prefixkept /
${table}
`;

const FORMS =
  `rewrite plain kept keptplain query escaped fragment whole cond asked variable held match matchkept
  prefix prefixkept table7`.split(/\s+/);
const TAILS = [
  ...["a", "a%0d%0aX-Injected:%201", "a%0aX-Injected:1", "a%0dX-Injected:1", "a%250d%250aX-Injected:1"],
  ...["a?%0d%0aX-Injected:1", "/other.test", "//other.test", "%2fother.test", "\\other.test"],
  ...["%5cother.test", "%09/other.test", "./%2fother.test"],
];
const FOLDERS = [
  "//other.test",
  "/%5cother.test",
  "/\\other.test",
  "//other.test/%2e%2e/sub",
  "/a%0d%0aX-Injected:1",
];
const PATHS = [
  ...TAILS.flatMap((tail) => [...FORMS.map((form) => `/${form}/${tail}`), `/${tail}/trim`]),
  ...FOLDERS,
];

/** URL reads a Location as a browser does. */
const staysOnSite = (location: string) =>
  URL.canParse(location, "http://example.com") &&
  new URL(location, "http://example.com").hostname === "example.com";

describeWithServers("A redirect adds no header and stays on the site", ["nginx", "caddy"], () => {
  test.each(SERVERS)("on %s", (to) =>
    Sandbox.run(async (sandbox) => {
      sandbox.write("www/.htaccess", CONFIG);
      for (const folder of ["other.test", "\\other.test", "sub", "a\r\nX-Injected:1"])
        sandbox.write(`www/${folder}/index.html`, "");
      const { port } = await serve(sandbox, to);
      for (const form of FORMS)
        expect((await request(port, `/${form}/a`)).headers).toHaveProperty("location");

      const faults = [];
      for (const path of PATHS) {
        const answer = await request(port, path).catch(String);
        if (typeof answer === "string") faults.push(`${path}: ${answer}`);
        else if (answer.headers["x-injected"]) faults.push(`${path} adds a header`);
        else if (!staysOnSite(answer.headers.location ?? "/"))
          faults.push(`${path} leaves for ${answer.headers.location}`);
      }
      expect(faults).toEqual([]);
    }),
  );
});
