import { loweredServer, valueOf } from "./lowered.js";

const section = (name, argument, ...lines) => `<${name} ${argument}>\n${lines.join("\n")}\n</${name}>\n`;
const request = { path: "/a/x", "mapping 1": "x" };

function targetOf(source) {
  const { to } = loweredServer(source).proxyRules[0].value;
  return to.kind === "http" ? valueOf(to.url, request) : (to.address ?? to.kind);
}

test.each([
  ["ProxyPass /a !", "excluded"],
  ["ProxyPass /a wss://b/c", "https://b/c"],
  ["ProxyPass /a unix:/run/b.sock|http://localhost/c", "http://unix:/run/b.sock:/c"],
  ["ProxyPassMatch ^/a/(.*) http://b/c/$1", "http://b/c/x"],
  ["ProxyPassMatch ^/a/ http://b", "http://b/a/x"],
  ["ProxyPassMatch ^/(.*php)$ fcgi://127.0.0.1:9000/var/www/html/$1", "127.0.0.1:9000"],
  ["ProxyPass /a ajp://b/", "untranslatable"],
  ["ProxyPass /a balancer://missing/", "untranslatable"],
  ["ProxyPass /a balancer://Pool/c\nBalancerMember balancer://pool http://b/app/", "balancer://pool/app/c"],
])("%j leads to %s", (source, target) => {
  expect(targetOf(source)).toBe(target);
});

test("a host's aliases come before the main server's, its proxy rules after, and <Location> first", () => {
  const lines = (path) => `Alias ${path} /srv\nProxyPass ${path} http://b/\n`;
  const located = section(
    "Location",
    "/located",
    "Alias /srv",
    "AliasPreservePath On",
    "ProxyPass http://b/",
  );
  const { aliases, proxyRules } = loweredServer(
    lines("/main") + section("VirtualHost", "*:80", lines("/host"), located),
  );
  const prefixes = (list) => list.map(({ value }) => value.from.prefix);
  expect(prefixes(aliases)).toEqual(["/located", "/host", "/main"]);
  expect(prefixes(proxyRules)).toEqual(["/located", "/main", "/host"]);
});

test("a balancer becomes a pool, and its reverse mapping one for each member", () => {
  const { proxying, codes } = loweredServer(
    section(
      "Proxy",
      "balancer://pool",
      "BalancerMember http://a:1 loadfactor=3",
      "BalancerMember http://b:1 status=+H",
      "BalancerMember http://c:1 status=+D",
      "ProxySet lbmethod=bybusyness stickysession=SID|sid",
    ) + "ProxyPassReverse /app balancer://pool/x",
  );
  expect(codes).toEqual([]);
  expect(proxying.pools).toMatchObject([
    {
      picks: "least-busy",
      stickyCookie: "SID",
      members: [
        { url: "http://a:1", weight: 3, isSpare: false },
        { url: "http://b:1", weight: 1, isSpare: true },
      ],
    },
  ]);
  expect(proxying.locations.map(({ from }) => from)).toEqual(["http://a:1/x", "http://b:1/x"]);
});

test.each([
  ["ProxyPass / http://b/", false],
  ["ProxyPass / http://b/ upgrade=websocket", true],
  ["RewriteRule ^/(.*) ws://b/$1 [P]", true],
])("%s passes WebSockets: %s", (source, passes) => {
  expect(loweredServer(source).proxying.passesWebSockets).toBe(passes);
});

test("ProxyPreserveHost in a section counts only when it covers every back end", () => {
  const located = section("Location", "/a", "ProxyPass http://b/", "ProxyPreserveHost On");
  expect(loweredServer(located)).toMatchObject({ proxying: { keepsHost: true }, codes: [] });
  expect(loweredServer(`${located}ProxyPass /c http://c/`)).toMatchObject({
    proxying: { keepsHost: false },
    codes: ["directive-untranslated"],
  });
});

test.each([
  ['SetHandler "proxy:unix:/run/PHP.sock|fcgi://localhost"', "unix:/run/PHP.sock"],
  ["SetHandler proxy:fcgi://127.0.0.1:9000", "127.0.0.1:9000"],
  ["SetHandler proxy:fcgi://fpm\n" + section("Proxy", "unix:/run/a.sock|fcgi://fpm"), "unix:/run/a.sock"],
])("%j runs PHP at %s", (source, address) => {
  expect(loweredServer(source).scopes.at(-1).settings.handler.value).toEqual({ kind: "php", address });
});
