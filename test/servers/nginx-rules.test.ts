import { convert } from "../../src/index.js";
import { beforeAndAfter, Running, type Ask, type Setup } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { mainConfig, startNginx } from "./nginx.js";
import { freePort, Sandbox } from "./sandbox.js";

const pages = (...names: string[]) => Object.fromEntries(names.map((name) => [name, `page ${name}`]));

/** Gives the output, once NGINX has answered each request as Apache does. */
const agreeing = (setup: Setup, paths: string[], asks: Ask[] = [{}]) =>
  Sandbox.run(async (sandbox) => {
    const { apache, target, output } = await beforeAndAfter(sandbox, "nginx", setup);
    const answers = async (server: typeof apache) => {
      const lines = [];
      for (const path of paths)
        for (const ask of asks) {
          const { status, headers, text } = await server.ask(path, ask);
          const location =
            headers.location &&
            new URL(headers.location, "http://example.com").href.replace(/%../g, (code) =>
              code.toUpperCase(),
            );
          lines.push(`${path} ${JSON.stringify(ask)}: ${status} ${status === 200 ? text : location}`);
        }
      return lines;
    };
    expect(await answers(target)).toEqual(await answers(apache));
    return output;
  });

describeWithServers("NGINX's rules", ["apache2", "nginx"], () => {
  test("make several tests with no flag", async () => {
    const rules = String.raw`RewriteEngine On
RewriteCond %{HTTP_REFERER} !^$
RewriteCond %{HTTP_REFERER} !example\.com
RewriteRule \.png$ - [F]
RewriteCond %{HTTP_USER_AGENT} !friend
RewriteCond %{QUERY_STRING} !^key$
RewriteRule ^club/ - [G]
RewriteCond %{HTTP_USER_AGENT} bot
RewriteCond %{QUERY_STRING} ^id=(\d+)$
RewriteRule ^item$ /items/%1? [R=307,L]
RewriteCond %{HTTP_USER_AGENT} bot [OR]
RewriteCond %{QUERY_STRING} key
RewriteRule ^either$ /b.html [R,L]
RewriteCond %{HTTP_USER_AGENT} friend
RewriteCond %{DOCUMENT_ROOT}/cache/$1.html -f
RewriteRule ^cached/(\w+)$ /cache/$1.html [R,L]
RewriteCond %{HTTP_USER_AGENT} bot
RewriteCond %{REQUEST_FILENAME} !-d
RewriteRule ^open - [F]
`;
    const output = await agreeing(
      {
        files: {
          ".htaccess": rules,
          ...pages("a.png", "b.html", "club/index.html", "cache/a.html", "open/index.html"),
        },
      },
      "/a.png /b.html /club/ /club/?key /item?id=7 /item /either /either?key /cached/a /cached/b /open/ /opener".split(
        " ",
      ),
      [
        {},
        { headers: { "User-Agent": "bot", Referer: "http://other.test/" } },
        { headers: { "User-Agent": "friend", Referer: "http://example.com/" } },
      ],
    );
    expect(output).not.toContain("set $applies");
  });

  test.each([
    [String.raw`RewriteRule ^private/.+\.txt$ - [F]`, false],
    [String.raw`RewriteRule ^private/(.*)$ /moved/$1 [R,L]`, false],
    [
      String.raw`RewriteCond %{REQUEST_URI} !\.css$
RewriteRule ^private/ - [F]`,
      false,
    ],
    [
      String.raw`RewriteRule ^page$ - [F]
RewriteRule ^(page|leaf)$ private/$1.txt [END]
RewriteRule ^private/[^p] - [F]`,
      false,
    ],
    [String.raw`RewriteRule ^private/([^!]*) /moved/$1 [R=307,NE,L]`, false],
    [String.raw`RewriteRule ^private/([^!]*) /a.php?file=$1 [L]`, true],
  ])("let no line break past %s", (rules, needsGuard) =>
    Sandbox.run(async (sandbox) => {
      const names = ["private/a\nb.txt", "private/a.css\n", "private/page.txt"];
      const files = { ".htaccess": `RewriteEngine On\n${rules}\n`, ...pages(...names) };
      const { apache, target, output } = await beforeAndAfter(sandbox, "nginx", { files });
      for (const path of [
        "/private/a%0ab.txt",
        "/private/a.css%0a",
        "/page%0a",
        "/private/a%0d%0aX-Added:1",
      ]) {
        const [before, after] = [await apache.ask(path), await target.ask(path)];
        expect([path, after.status === 200]).toEqual([path, before.status === 200]);
        expect(after.headers).not.toHaveProperty("x-added");
      }
      expect(output.includes("[\\r\\n]")).toBe(needsGuard);
    }),
  );

  test("escape a redirect's captures inside its one if", async () => {
    const rules = String.raw`RewriteEngine On
RewriteRule ^kept/(a|b)(x)?/(.*)$ /new/$3/$1 [R=307,L]
RewriteCond %{REQUEST_FILENAME} !-d
RewriteCond %{REQUEST_URI} (.+)/$
RewriteRule ^ %1 [L,R=301]
`;
    const paths = ["/kept/a/b%20c?d", "/kept/bx/%C3%A9", "/kept/c/d", "/page/", "/a%20b/?c", "/real/"];
    const output = await agreeing({ files: { ".htaccess": rules, ...pages("real/index.html") } }, paths);
    expect(output).not.toMatch(/applies|own_site/);
  });

  const moves = Array.from({ length: 30 }, (_, at) => [
    `Redirect 301 /old${at} /new${at}`,
    `Redirect 301 /deep/old${at}/ /deeper${at}/`,
    `Redirect 301 /Old${at}/Page /page${at}`,
    `Redirect 301 /${"long-".repeat(20)}${at} /short${at}`,
  ])
    .flat()
    .join("\n");
  const LONG = `/${"long-".repeat(20)}7`;

  test("look moved paths of any depth up in one map", async () => {
    const paths =
      "/old3 /old3/a%20b?c /OLD3 /old3x /deep/old4 /deep/old4/ /deep/old4/x /Old5/Page/x /Old5/page";
    const output = await agreeing({ files: { ".htaccess": moves } }, [
      ...paths.split(" "),
      LONG,
      `${LONG}/x`,
      `/x${LONG}`,
    ]);
    expect(output).toMatch(/\/old3 \/new3;[^}]*\/deep\/old4\/ \/deeper4\/;/);
  });

  test("look whole paths up with one if, in either case or in their own", async () => {
    const rows = (name: string, flags: string) =>
      Array.from({ length: 12 }, (_, at) => `RewriteRule ^${name}${at}$ /to/${name}${at} [R=301,L${flags}]`);
    const rules = ["RewriteEngine On", ...rows("own", ""), ...rows("any", ",NC")].join("\n");
    const output = await agreeing(
      { files: { ".htaccess": rules } },
      "/own3 /OWN3 /own3/x /any4?q /ANY4 /any44".split(" "),
    );
    expect(output.match(/if \(\$moved_to/g)).toHaveLength(2);
  });

  test("ask once whether a path is a file or a folder", async () => {
    const rules = String.raw`RewriteEngine On
RewriteCond %{REQUEST_FILENAME} -f [OR]
RewriteCond %{REQUEST_FILENAME} -d
RewriteRule ^kept - [F]
RewriteCond %{REQUEST_FILENAME} !-f
RewriteCond %{REQUEST_FILENAME} !-d
RewriteRule ^c/ /elsewhere [R,L]
`;
    const files = { ".htaccess": rules, ...pages("kept/a.php", "c/a.php", "c/d/index.html") };
    const output = await agreeing(
      { files },
      "/kept/ /kept/a.php/x /kept/none /c/a.php/x /c/d/ /c/none /c/none.php/x".split(" "),
    );
    expect(output).not.toContain("set $applies");
  });

  test("take a row that is added by hand, and whole keys where they set the hash sizes", () =>
    Sandbox.run(async (sandbox) => {
      const { output } = convert(moves, { layout: "full" });
      const added = output.replace("/old3 /new3;", "$&\n/a/much/deeper/path /added;");
      expect(added).toContain(`${LONG} /short7;`);
      const port = await freePort();
      const sizes = added.match(/(?:map|variables)_hash_.*/g)!.join("\n");
      const site = added.slice(added.search(/^ *map /m), added.lastIndexOf("}"));
      const config =
        sizes + site.replace(/listen .*/g, (line) => (line.includes("[") ? "" : `listen 127.0.0.1:${port};`));
      await startNginx(sandbox, mainConfig(config), port);
      const server = new Running(port);
      expect((await server.ask("/a/much/deeper/path")).headers.location).toMatch(/\/added$/);
      expect((await server.ask(`${LONG}/x`)).headers.location).toMatch(/\/short7\/x$/);
    }));

  test("list a run of refusals for one if, with their comments", async () => {
    const rules = String.raw`RewriteEngine On
# probes
RewriteCond %{QUERY_STRING} union [NC]
RewriteRule ^ - [F]
RewriteRule ^logs/ - [F]
RewriteCond %{HTTP_USER_AGENT} ^$ [OR]
RewriteCond %{QUERY_STRING} ^debug$
RewriteRule ^ - [F]
RewriteRule ^Old$ - [F]
RewriteCond %{HTTP_COOKIE} evil
RewriteRule ^ - [F]
`;
    const output = await agreeing(
      { files: { ".htaccess": rules, ...pages("index.html", "logs/a.txt") } },
      "/ /?UNION /?debug /?DEBUG /logs/a.txt /Old /old".split(" "),
      [{}, { headers: { "User-Agent": "browser" } }],
    );
    expect(output).toContain("# probes");
    expect(output.match(/if \(\$(?:args|http_user_agent|refused)/g)).toEqual(["if ($refused"]);
  });
});
