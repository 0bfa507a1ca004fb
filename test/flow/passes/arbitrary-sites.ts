// Sites and requests from one small vocabulary, so that rules, files and requests really meet.
import fc from "fast-check";

const pick = <Value>(...values: Value[]) => fc.constantFrom(...values);
/** One of the values in about a third of the cases, and otherwise nothing. */
const rarely = (...values: string[]) =>
  fc.oneof({ weight: 2, arbitrary: fc.constant("") }, { weight: 1, arbitrary: pick(...values) });
const lines = (...parts: (string | string[])[]) => parts.flat().filter(Boolean).join("\n");
const flagList = (flags: string[]) => (flags.some(Boolean) ? ` [${flags.filter(Boolean).join(",")}]` : "");

/** Longer than any name that a target makes up. */
export const LONG_NAME = "a_name_that_is_longer_than_thirty_two_characters";

const FILES = ["index.php", "index.html", "a.php", "a.html", "b.html", "b.css", "error.php", "404.html"];
const FOLDERS = ["", "app/", "app/sub/", "docs/"];
const PATHS = [
  ...[
    "/",
    "/a",
    "/b",
    "/A",
    "/a/",
    "/a/b",
    "/old",
    "/old/a",
    "/OLD",
    "/new",
    "/new/a",
    "/two%20words",
    "/caf%C3%A9",
  ],
  ...[
    "/index.php",
    "/index.php/a",
    "/index.html",
    "/a.php",
    "/a.html",
    "/a.html/b",
    "/b.html",
    "/b.css",
    "/gone.php",
    "/.htaccess",
  ],
  ...[
    "/app",
    "/app/",
    "/app/a",
    "/app/old",
    "/app/a.php",
    "/app/b.css",
    "/app/index.php",
    "/app/sub",
    "/app/sub/",
    "/app/sub/a",
  ],
  ...["/docs", "/docs/", "/docs/a", "/docs/a.html", "/docs/b.css/a"],
];

const pattern = pick(
  ...[
    "^",
    ".",
    "^(.*)$",
    "(.+)",
    "^$",
    "^a$",
    "^(a|b)/?$",
    "^old$",
    "^old/(.*)$",
    "^new",
    "^([^/.]+)$",
    "^(.+)/$",
  ],
  ...[
    "^index\\.php$",
    "^(.*)\\.html$",
    "\\.(css|html)$",
    "\\.php$",
    "^app/(.*)",
    "^(docs|sub)(/.*)?$",
    "!^app/",
    "!\\.php",
  ],
);
const localTarget = pick(
  ...[
    "index.php",
    "/index.php",
    "index.php?p=$1",
    "index.php/$1",
    "a.php?",
    "/a.php?c=%1",
    "a.html",
    "b.html",
    "/b.css",
  ],
  ...[
    "$1.html",
    "$1.php",
    "/$1",
    "a",
    "/b",
    "new/$1",
    "/old",
    "app/$1",
    "/app/",
    "/docs",
    "../a.php",
    "a.php?e=%{ENV:X}",
  ],
);
const remoteTarget = pick(
  ...[
    "https://%{HTTP_HOST}%{REQUEST_URI}",
    "https://example.com/$1",
    "http://%1/$1",
    "https://other.example/?from=$1",
  ],
);

const test = pick(
  ...[
    "%{HTTP_HOST} ^www\\.(.+)$",
    "%{HTTP_HOST} !^www\\.",
    "%{HTTP_HOST} =example.com",
    "%{SERVER_NAME} ^(other)",
  ],
  ...[
    "%{HTTPS} off",
    "%{HTTPS} =on",
    "%{SERVER_PORT} !^443$",
    "%{REQUEST_METHOD} POST",
    "%{REQUEST_METHOD} =GET",
  ],
  ...[
    "%{QUERY_STRING} ^$",
    "%{QUERY_STRING} (?:^|&)p=([^&]*)",
    "%{QUERY_STRING} !c=",
    "%{REMOTE_ADDR} ^10\\.",
  ],
  ...[
    "%{HTTP_USER_AGENT} (bad|evil)bot",
    "%{HTTP_REFERER} !example\\.com",
    "%{HTTP:X-Forwarded-Proto} !https",
  ],
  ...[
    "%{ENV:X} ^$",
    "%{ENV:X} =1",
    "%{ENV:REDIRECT_X} (.+)",
    "%{ENV:bot} 1",
    "%{ENV:REDIRECT_STATUS} ^$",
    "%{ENV:REDIRECT_STATUS} 200",
  ],
  ...[
    "%{THE_REQUEST} \\s/(.*)\\.html",
    "%{THE_REQUEST} /index\\.php",
    "%{REQUEST_URI} !^/app",
    "%{REQUEST_URI} ^/(a|old)",
    "$1 ^a",
    "%1 !^a",
  ],
  ...[
    "%{REQUEST_FILENAME} !-f",
    "%{REQUEST_FILENAME} !-d",
    "%{REQUEST_FILENAME} -f",
    "%{REQUEST_FILENAME} -d",
  ],
  ...["%{REQUEST_FILENAME}.html -f", "%{DOCUMENT_ROOT}/$1.php -f", "%{DOCUMENT_ROOT}%{REQUEST_URI} !-f"],
);
const conditions = fc
  .array(fc.tuple(test, rarely("NC"), rarely("OR")), { maxLength: 3 })
  .map((list) =>
    list.map(
      ([asked, anyCase, or], at) =>
        `RewriteCond ${asked}${flagList([anyCase, at < list.length - 1 ? or : ""])}`,
    ),
  );

const stop = pick("L", "L", "L", "", "END");
const effect = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(localTarget, stop, rarely("QSA", "QSD")) },
  {
    weight: 2,
    arbitrary: fc.tuple(
      fc.oneof(localTarget, remoteTarget),
      pick("R", "R=301"),
      stop,
      rarely("QSA", "QSD", "NE"),
    ),
  },
  {
    weight: 2,
    arbitrary: fc.tuple(pick("-"), pick("L", "END", "F", "G", "R=404", "S=1", "S=2", "C", "E=X:1")),
  },
);
const rule = fc
  .tuple(conditions, pattern, effect, rarely("NC", "E=X:1", "E=X:$1", "E=!X", "C", "S=1"))
  .map(([asked, from, [to, ...flags], extra]) =>
    lines(asked, `RewriteRule ${from} ${to}${flagList([...flags, extra])}`),
  );

const plainRule = fc
  .tuple(pattern, localTarget, pick("L", "L,QSA", "END", "R=301,L"))
  .map(([from, to, flags]) => `RewriteRule ${from} ${to} [${flags}]`);

const refusal = fc
  .tuple(pattern, pick("F", "G", "R=404"))
  .map(([from, flag]) => `RewriteRule ${from} - [${flag}]`);

const [NO_FILE, NO_FOLDER] = ["f", "d"].map((kind) => `RewriteCond %{REQUEST_FILENAME} !-${kind}`);
const frontController = fc
  .tuple(
    rarely("RewriteRule ^index\\.php$ - [L]"),
    pick(
      ...[lines(NO_FILE, NO_FOLDER), lines(NO_FOLDER, NO_FILE), NO_FILE],
      "RewriteCond %{REQUEST_FILENAME} -f [OR]\nRewriteCond %{REQUEST_FILENAME} -d\nRewriteRule ^ - [L]",
    ),
    pick(
      "^ index.php",
      ". /index.php",
      "^(.*)$ index.php?p=$1",
      "^(.*)$ index.php/$1",
      "^ /index.html",
      "!\\.css$ a.php",
    ),
    pick("L", "L,QSA", "END"),
  )
  .map(([first, guard, main, flags]) => lines(first, guard, `RewriteRule ${main} [${flags}]`));

const canonicalRedirect = pick(
  "RewriteCond %{HTTPS} off\nRewriteRule ^ https://%{HTTP_HOST}%{REQUEST_URI} [R=301,L]",
  "RewriteCond %{HTTP_HOST} ^www\\.(.+)$ [NC]\nRewriteRule ^(.*)$ https://%1/$1 [R=301,L]",
  "RewriteCond %{HTTP_HOST} !^www\\. [OR]\nRewriteCond %{HTTPS} !=on\nRewriteRule (.*) https://www.example.com/$1 [R=301,L]",
  `${NO_FOLDER}\nRewriteCond %{REQUEST_URI} (.+)/$\nRewriteRule ^ %1 [R=301,L]`,
  "RewriteCond %{THE_REQUEST} \\s/(.*)\\.html\nRewriteRule ^ /%1 [R=301,L]",
);

const oldName = pick(
  "a",
  "A",
  "b",
  "old",
  "OLD",
  "old/a",
  "a/",
  "a.html",
  "index.html",
  "app/old",
  "docs",
  "new",
  "café",
);
const newUrl = pick(
  "/new",
  "/b.html",
  "/docs/",
  "/a.php?p=1",
  "/two%20words",
  "https://other.example/",
  "/new#top",
);
const tableRow = fc.tuple(oldName, newUrl, pick("301", "301", "301", "302"), rarely(",NC"));
const ROW_STYLES = {
  alias: ([from, to, status]) => `Redirect ${status} /${from} ${to}`,
  match: ([from, to, status, anyCase]) => `RedirectMatch ${status} ${anyCase && "(?i)"}^/${from}$ ${to}`,
  rule: ([from, to, status, anyCase]) => `RewriteRule ^${from}$ ${to} [R=${status},L${anyCase}]`,
};
const redirectTable = fc
  .tuple(pick(...Object.keys(ROW_STYLES)), fc.array(tableRow, { minLength: 1, maxLength: 14, size: "max" }))
  .map(([style, rows]) => lines(rows.map(ROW_STYLES[style])));

const bot = pick("badbot", "^evilbot", "BadBot", "^$", "scan(ner)?", "^curl/", "spider$", "spam\\.example");
const botList = fc
  .array(fc.tuple(pick("USER_AGENT", "USER_AGENT", "REFERER"), bot, rarely("NC")), {
    minLength: 2,
    maxLength: 10,
    size: "max",
  })
  .map((list) =>
    lines(
      list.map(
        ([header, name, anyCase], at) =>
          `RewriteCond %{HTTP_${header}} ${name}${flagList([anyCase, at < list.length - 1 ? "OR" : ""])}`,
      ),
      "RewriteRule ^ - [F]",
    ),
  );

const setEnvIf = fc.oneof(
  fc.tuple(pick("SetEnvIf", "SetEnvIfNoCase"), bot).map(([name, found]) => `${name} User-Agent ${found} bot`),
  pick(
    "SetEnvIf Request_URI ^/(a|app) X=$1",
    "SetEnvIf Request_URI \\.css$ !bot",
    "SetEnvIf Host ^www X=1",
    "SetEnv X fixed",
  ),
);

const access = pick(
  ...["Require all denied", "Require all granted", "Require ip 10.0.0.0/8", "Require method GET"],
  "Order allow,deny\nAllow from all\nDeny from env=bot",
  "AuthType Basic\nAuthName Members\nAuthUserFile /etc/users\nRequire valid-user",
);
const header = fc
  .tuple(
    rarely("always "),
    pick("set X-A 1", "set X-A %{X}e", "append X-A 2", "unset X-A", "set Cache-Control private"),
    rarely(" env=X", " env=!X", " env=bot", " env=REDIRECT_X"),
  )
  .map((words) => `Header ${words.join("")}`);
const filesSection = fc
  .tuple(
    pick("Files a.php", "Files *.css", "Files index.php", 'FilesMatch "\\.(html|php)$"', "FilesMatch ^a"),
    fc.oneof(access, header),
  )
  .map(([opening, body]) => `<${opening}>\n${body}\n</${opening.split(" ")[0]}>`);

const errorDocument = fc
  .tuple(
    pick(404, 404, 403, 410),
    pick("/error.php", "/404.html", "/index.php?p=error", "/new", '"Not here"', "https://other.example/"),
  )
  .map(([status, page]) => `ErrorDocument ${status} ${page}`);

const setting = pick(
  ...[
    "Options +Indexes",
    "Options -Indexes",
    "DirectoryIndex a.php b.html",
    "FallbackResource /index.php",
    "RewriteBase /",
  ],
  ...[
    "RewriteOptions Inherit",
    "RedirectMatch 301 ^/old/(.*) /new/$1",
    "Redirect gone /b",
    "php_value memory_limit 1G",
  ],
  ...["AddDefaultCharset utf-8", "RequestHeader set X-App 1 env=X", "Options +MultiViews"],
  'ExpiresActive On\nExpiresByType text/css "access plus 1 year"\nExpiresDefault A60',
);

const weighted = (...entries: [number, fc.Arbitrary<string>][]) =>
  fc.oneof(...entries.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const block = weighted(
  ...([
    [8, rule],
    [3, plainRule],
    [3, frontController],
    [2, canonicalRedirect],
    [2, redirectTable],
    [1, botList],
  ] as const),
  ...([
    [1, refusal],
    [2, setEnvIf],
    [1, access],
    [2, filesSection],
    [2, header],
    [2, errorDocument],
    [3, setting],
  ] as const),
);
const accessFile = (maxLength: number) =>
  fc.array(block, { minLength: 1, maxLength }).map((blocks) => {
    const text = lines(blocks);
    return /^Rewrite/m.test(text) ? `RewriteEngine On\n${text}\n` : `${text}\n`;
  });
const nested = fc.option(accessFile(3), { nil: undefined, freq: 2 });

/** The text of each `.htaccess` file, by its path. */
export const sites = fc
  .record({ ".htaccess": accessFile(6), "app/.htaccess": nested, "app/sub/.htaccess": nested })
  .map((texts) => Object.fromEntries(Object.entries(texts).filter(([, text]) => text)));

/** The files of a site. Each is there more often than not, and shrinking takes it away. */
export const fileLists = fc
  .tuple(...FOLDERS.flatMap((folder) => FILES.map((name) => pick([], [folder + name], [folder + name]))))
  .map((lists) => lists.flat());

export const requests = fc
  .record({
    method: pick("GET", "GET", "GET", "POST"),
    origin: pick(
      "https://example.com",
      "http://example.com",
      "https://www.example.com",
      "http://WWW.example.com",
      "https://other.example",
    ),
    path: pick(...PATHS),
    query: rarely("?p=a", "?c=1&p=x%20y", "?q"),
    clientAddress: pick("192.0.2.1", "10.0.0.1"),
    headers: fc.record({
      "User-Agent": pick("Mozilla", "Mozilla", "Mozilla", "badbot", "EvilBot", "curl/8", ""),
      Referer: rarely("https://example.com/", "http://spam.example/"),
      "X-Forwarded-Proto": rarely("https"),
      Authorization: rarely(`Basic ${btoa("alice:secret")}`),
    }),
  })
  .map(({ origin, path, query, ...rest }) => ({ ...rest, url: origin + path + query }));
