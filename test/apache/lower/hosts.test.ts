import { holds, loweredServer, valueOf } from "./lowered.js";

const host = (address, ...lines) => `<VirtualHost ${address}>\n${lines.join("\n")}\n</VirtualHost>\n`;
const directory = (path, ...lines) => `<Directory ${path}>\n${lines.join("\n")}\n</Directory>\n`;
const hosts = (...addresses) => addresses.map((address) => host(address)).join("");

test.each([
  ["Listen 80\n" + hosts("*:80", "_default_:80"), true, ["*:80!", "*:80"]],
  ["Listen 80\nListen 81\n" + hosts("*:80"), true, ["*:80!", "*:81!"]],
  ["Listen 80\n" + hosts("10.0.0.1:80"), true, ["10.0.0.1:80!", "*:80!"]],
  ["Listen 10.0.0.1:80\n" + hosts("*:80", "10.0.0.1:80"), true, ["10.0.0.1:80!"]],
  ["Listen 80\nListen 81\n" + hosts("*", "*:80"), true, ["*:81!", "*:80!"]],
  ["Listen 0.0.0.0:80\nListen [::]:80\n", true, ["*:80!"]],
  ["Listen 8080\n" + hosts("*:443 [::1]:80", "*:8080"), false, ["*:443! ::1:80!", "*:8080!"]],
  ["", false, ["*:80!"]],
])("%j (whole: %s) listens on %j, where ! is the default", (source, isWhole, expected) => {
  const show = ({ address = "*", port, isDefault }) => `${address}:${port}${isDefault ? "!" : ""}`;
  const { hosts } = loweredServer(source, { isWhole });
  expect(hosts.map(({ config }) => config.server.listeners.map(show).join(" "))).toEqual(expected);
});

test("a host inherits what the main server says, even after it", () => {
  const { hosts } = loweredServer(
    host("*:80") +
      host(
        "*:80",
        "ServerName https://B.org:443",
        "ServerAlias *.b.org",
        "DocumentRoot /b/",
        "KeepAlive Off",
      ) +
      "ServerName a.org\nDocumentRoot htdocs\nKeepAliveTimeout 1500ms",
  );
  expect(
    hosts.map(({ config: { server, documentRoot } }) => [
      server.names,
      valueOf(documentRoot, {}),
      server.keepAliveSeconds,
    ]),
  ).toEqual([
    [["a.org"], "/etc/httpd/htdocs", 2],
    [["b.org", "*.b.org"], "/b", 0],
  ]);
});

test("scopes come in order, and hosts share those of the main server and of a .htaccess", () => {
  const { hosts } = loweredServer(
    "Listen 80\n" +
      directory("/var/*", "AllowOverride All", "<Files a>\nRequire all denied\n</Files>") +
      '<Files ".ht*">\nRequire all denied\n</Files>\n' +
      host("*:80", "<Location /a>\nRequire all denied\n</Location>") +
      host("*:80"),
    { isWhole: true, files: { "/var/www/html/.htaccess": "Options None" } },
  );
  const [first, second] = hosts.map(({ scopes }) => scopes);
  expect(first.map(({ selector }) => selector.kind).join(" ")).toBe(
    "server server directory files server location directory",
  );
  expect(first.map((scope) => second.includes(scope))).toEqual([true, true, true, true, false, false, true]);
  expect(first[2].children[0].settings.requirement.origin).toBeDefined();
  expect(first[3].settings.requirement.origin).toBeUndefined();
});

test.each([
  ["AllowOverride None", "Options None", "ignored"],
  ["AllowOverride FileInfo", "RewriteEngine On", "read"],
  ["AllowOverride FileInfo", "<Files a>\nRequire all denied\n</Files>", "closed"],
  ["AllowOverride AuthConfig", "Deny from all", "closed"],
  ["AllowOverride Limit Nonfatal=Override", "Options None", "read"],
  ["AllowOverride Options=Indexes", "Options -Indexes", "read"],
  ["AllowOverride Options=Indexes", "Options +MultiViews", "closed"],
  ["AllowOverrideList Redirect", "Redirect /a /b", "read"],
  ["AllowOverrideList Redirect", "RedirectMatch /a /b", "closed"],
])("under %s, %j is %s", (rule, content, expected) => {
  const { scopes } = loweredServer(directory("/var/www", rule), {
    files: { "/var/www/html/a/.htaccess": content },
  });
  const scope = scopes.find(({ origin }) => origin?.span.file.endsWith(".htaccess"));
  expect(scope ? (scope.settings.refusals ? "closed" : "read") : "ignored").toBe(expected);
});

test("access files are found by their name, wherever URLs lead, under the deepest AllowOverride", () => {
  const files = Object.fromEntries(
    ["/srv/a/.acl", "/srv/a/off/.acl", "/srv/a/.htaccess", "/srv/b/.acl", "/home/x/www/.acl"].map((file) => [
      file,
      "",
    ]),
  );
  const { scopes } = loweredServer(
    "AccessFileName .acl\nAlias /a /srv/a\nUserDir www\n" +
      directory("/srv/*/off", "AllowOverride None") +
      directory("/", "AllowOverride All"),
    { files },
  );
  expect(scopes.map(({ origin }) => origin?.span.file).filter((file) => file in files)).toEqual([
    "/srv/a/.acl",
    "/home/x/www/.acl",
  ]);
});

test.each([
  ["%0", "www.example.com"],
  ["%2", "example"],
  ["%2+", "example.com"],
  ["%-1", "com"],
  ["%-2+", "www.example"],
  ["%4/%-4", "_/_"],
  ["%2.1/%2.3+/%2.-2/%2.-3+/%1.4", "e/ample/l/examp/_"],
  ["%%%p", "%80"],
])("VirtualDocumentRoot /%s is /%s", (pieces, expected) => {
  const { documentRoot } = loweredServer(`VirtualDocumentRoot /${pieces}/`);
  expect(valueOf(documentRoot, { hostName: "www.example.com", port: "80" })).toBe(`/${expected}`);
});

test.each([
  ["UserDir public_html", "/~ann/a", "/home/ann/public_html/a"],
  ["UserDir /web", "/~ann", "/web/ann"],
  ["UserDir /u/*/www", "/~ann/", "/u/ann/www/"],
  ["UserDir www", "/~../a", undefined],
  ["UserDir www\nUserDir disabled root", "/~root/a", undefined],
  ["UserDir www\nUserDir disabled\nUserDir enabled bob", "/~ann/", undefined],
  ["UserDir www\nUserDir disabled\nUserDir enabled bob", "/~bob/", "/home/bob/www/"],
  ["<Location /a>\nAlias /srv/page\n</Location>", "/a/b", "/srv/page"],
  ["<Location /a>\nAlias /srv/page\n</Location>", "/ab", undefined],
])("%j maps %s to %s", (source, path, expected) => {
  const { from, to } = loweredServer(source).aliases[0].value;
  const request = { path };
  const test = {
    kind: "matches",
    subject: [{ kind: "fact", name: "path" }],
    pattern: from.pattern,
    binds: "mapping",
  };
  expect(holds(test, request) ? valueOf(to, request) : undefined).toBe(expected);
});

test.each([
  ["all -SSLv3 -TLSv1 -TLSv1.1", ["TLSv1.2", "TLSv1.3"]],
  ["-all +TLSv1.3 +TLSv1.2", ["TLSv1.2", "TLSv1.3"]],
  ["TLSv1.2 TLSv1.3", ["TLSv1.3"]],
])("SSLProtocol %s leaves %j", (words, protocols) => {
  const { server } = loweredServer(
    `SSLProtocol ${words}\n` + host("*:443", "SSLEngine on", "SSLCertificateFile a.pem"),
  );
  expect(server.tls).toMatchObject({
    protocols,
    certificates: [{ certificate: "/etc/httpd/a.pem", key: "/etc/httpd/a.pem" }],
  });
});

test("a folder that alone requires a client certificate is closed", () => {
  const section = directory("/a", "SSLVerifyClient require");
  expect(loweredServer(section).scopes.at(-1).settings.refusals).toHaveLength(1);
  expect(
    loweredServer(`SSLVerifyClient require\n${section}`).scopes.at(-1).settings.refusals,
  ).toBeUndefined();
});

test("a host's log replaces the main server's, in a format that may be named later", () => {
  const { hosts } = loweredServer(
    "CustomLog main.log common\n" +
      host("*:80", "CustomLog /own.log short") +
      host("*:80") +
      'LogFormat "%>s %D %{Host}i %b" short',
  );
  const [own, inherited] = hosts.map(({ config }) => config.server.accessLogs);
  expect([...own, ...inherited].map(({ file }) => file)).toEqual(["/own.log", "/etc/httpd/main.log"]);
  const request = { status: "200", host: "a.org" };
  expect(own[0].format.map((piece) => (typeof piece === "string" ? piece : valueOf(piece, request)))).toEqual(
    ["200 - a.org ", "bodyBytes"],
  );
});

test("an unreadable list of proxies trusts nobody, where no list trusts everybody", () => {
  const trusted = (line) =>
    loweredServer(`RemoteIPHeader X-Real-IP\n${line}`).server.clientAddressFrom.trusted;
  expect(trusted("RemoteIPTrustedProxyList missing")).toEqual([]);
  expect(trusted("")).toEqual(["0.0.0.0/0", "::/0"]);
});

test.each([
  ["<Location /s>\nSetHandler server-status\nRequire local\n</Location>", "warning"],
  ["<Location /s>\nSetHandler server-status\nRequire local\nRequire ip 10.1\n</Location>", "warning"],
  ["AddLanguage en .en\nAddLanguage de .de", "note"],
  ["AddLanguage en .en\n" + directory("/a", "Options +MultiViews"), "warning"],
  ["AddOutputFilter INCLUDES .shtml", "note"],
  ["AddOutputFilter INCLUDES .shtml\n" + directory("/a", "Options +Includes"), "warning"],
  ["Options None\nAddHandler cgi-script .cgi\n" + directory("/a", "Options +ExecCGI"), "warning"],
  ["ScriptAlias /cgi-bin/ /usr/lib/cgi-bin/", "warning"],
  ["ScriptAlias /cgi-bin/ /srv/cgi/", "warning"],
  ["UseCanonicalName DNS", "warning"],
])("%j gets one %s", (source, severity) => {
  expect(loweredServer(source, { modules: ["cgid"] }).diagnostics.map((each) => each.severity)).toEqual([
    severity,
  ]);
});
