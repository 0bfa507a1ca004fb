import { interpret } from "../../../src/flow/interpret/interpret.js";
import { ETC, memoryDisk, NOW, planServer } from "./memory-site.js";

const CONFIG = String.raw`
Listen 80
Listen 8080
<Directory /srv>
  Require all granted
</Directory>
<VirtualHost *:80>
  ServerName first.test
  ServerAlias *.example.com
  DocumentRoot /srv/first
  Alias /tools /srv/tools
  ProxyPass /app balancer://pool/v1
  <Proxy balancer://pool>
    BalancerMember http://127.0.0.1:9001
  </Proxy>
  RemoteIPHeader X-Forwarded-For
  RemoteIPInternalProxy 192.0.2.1
  RewriteEngine On
  RewriteMap ids txt:${ETC}/ids.txt
  RewriteRule ^/buy/(\w+) /buy.php?id=${"$"}{ids:$1|0}
  RewriteRule ^/whoami /%{REMOTE_ADDR} [R]
</VirtualHost>
<VirtualHost *:80 *:8080>
  ServerName second.test
  ServerAlias www.example.com
  DocumentRoot /srv/second
</VirtualHost>
<VirtualHost 192.0.2.9:80>
  DocumentRoot /srv/third
</VirtualHost>
`;
const DISK = memoryDisk(
  ["first/a", "first/buy.php", "first/empty/", "second/a", "third/a", "tools/index.php"].map(
    (name) => `/srv/${name}`,
  ),
);

function ask(url: string, request = {}) {
  const { flow } = planServer({ [`${ETC}/apache.conf`]: CONFIG, [`${ETC}/ids.txt`]: "pear 7\n" });
  const defaults = { method: "GET", headers: {}, clientAddress: "192.0.2.1", time: NOW };
  return interpret(flow, { ...defaults, url: `http://${url}`, ...request }, DISK).answer;
}

test.each([
  ["second.test/a", {}, { filePath: "/srv/second/a" }],
  ["unknown.test/a", {}, { filePath: "/srv/first/a" }],
  ["www.example.com/a", {}, { filePath: "/srv/first/a" }],
  ["first.test:8080/a", {}, { filePath: "/srv/second/a" }],
  ["first.test/a", { serverAddress: "192.0.2.9" }, { filePath: "/srv/third/a" }],
  ["first.test/tools/", {}, { filePath: "/srv/tools/index.php", scriptName: "/tools/index.php" }],
  ["first.test/tools/index.php/x", {}, { scriptName: "/tools/index.php", pathInfo: "/x" }],
  ["first.test/app/a%20b?c", {}, { kind: "proxy", url: "http://127.0.0.1:9001/v1/a%20b?c" }],
  ["first.test/buy/pear", {}, { filePath: "/srv/first/buy.php", scriptName: "/buy/pear", query: "id=7" }],
  ["first.test/buy/Pear", {}, { query: "id=0" }],
  [
    "first.test/whoami",
    { headers: { "X-Forwarded-For": "10.0.0.1, 10.0.0.2" } },
    { location: "http://first.test/10.0.0.2" },
  ],
])("answers %s %j", (url, request, outcome) => {
  expect(ask(url, request).outcome).toMatchObject(outcome);
});

test("a folder without an index refuses GET, and is not there for POST", () => {
  expect(["GET", "POST"].map((method) => ask("first.test/empty/", { method }).status)).toEqual([403, 404]);
});
