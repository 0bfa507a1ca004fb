import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { request as sendPlain } from "node:http";
import { request as sendSecure, type RequestOptions } from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import type { TLSSocket } from "node:tls";
import { convert, migrate } from "../../../src/index.js";
import { contentsOf, TLS, virtualHost } from "../../commands/migrate/servers.js";
import { checkCaddyfile, startCaddy } from "../../servers/caddy.js";
import { describeWithServers } from "../../servers/installed.js";
import { freePort, Sandbox } from "../../servers/sandbox.js";
import { SECRET_HASH } from "../../servers/stage-site.js";

function host(sandbox: Sandbox, port: number, label: string, names: string, more = "") {
  sandbox.write(`${label}/index.html`, label);
  sandbox.write(`${label}/lost.html`, `lost in ${label}`);
  const [name, ...aliases] = names.split(" ");
  return `<VirtualHost 127.0.0.1:${port}>
    ServerName ${name}
    ${aliases.map((alias) => `ServerAlias ${alias}`).join("\n")}
    DocumentRoot ${sandbox.folder}/${label}
    <Directory ${sandbox.folder}/${label}>
      Require all granted
    </Directory>
    ${more}
  </VirtualHost>\n`;
}

function certify(sandbox: Sandbox, name: string) {
  const [cert, key] = ["crt", "key"].map((ending) => join(sandbox.folder, `${name}.${ending}`));
  const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -addext subjectAltName=DNS:${name}`;
  execFileSync("openssl", [...args.split(" "), "-out", cert, "-keyout", key], { stdio: "ignore" });
  return { cert, key, lines: `SSLEngine on\nSSLCertificateFile ${cert}\nSSLCertificateKeyFile ${key}\n` };
}

async function run(sandbox: Sandbox, port: number, hosts: string[]) {
  const { output, diagnostics } = convert(`Listen 127.0.0.1:${port}\n${hosts.join("")}`, { to: "caddy" });
  await startCaddy(sandbox, output, port);
  return diagnostics.map(({ code }) => code);
}

/** The status and body, after the certificate's name if there is one. */
const get = (port: number, name: string, path = "/", tls?: RequestOptions) =>
  new Promise<string>((resolve) => {
    const options = { host: "127.0.0.1", port, path, agent: false, headers: { Host: name } };
    const request = tls
      ? sendSecure({ ...options, servername: name, rejectUnauthorized: false, ...tls })
      : sendPlain(options);
    request.on("error", () => resolve("refused")).end();
    request.on("response", async (response) => {
      const certified = tls ? `${(response.socket as TLSSocket).getPeerCertificate().subject.CN} ` : "";
      resolve(`${certified}${response.statusCode} ${await text(response)}`.trim());
    });
  });

describeWithServers("Caddy's site blocks", ["caddy"], () => {
  test("give a name to the first host that has it, and the rest to the default", () =>
    Sandbox.run(async (sandbox) => {
      const port = await freePort();
      const lost = "ErrorDocument 404 /lost.html";
      await run(sandbox, port, [
        host(sandbox, port, "default", "main.shop.test", lost),
        host(sandbox, port, "early", "a.shop.test"),
        host(sandbox, port, "shop", "a-very-long-name-for-the-shop.test *.shop.test", lost),
        host(sandbox, port, "late", "late.test b.shop.test www.* img?.test"),
      ]);
      const expected = {
        "unknown.test": "default",
        "main.shop.test": "default",
        "a.shop.test": "early",
        "b.shop.test": "shop",
        "X.Y.SHOP.test:81": "shop",
        "www.shop.test": "shop",
        "www.other.test": "late",
        "img1.test": "late",
        "img12.test": "default",
        "late.test": "late",
      };
      for (const [name, label] of Object.entries(expected))
        expect([name, await get(port, name)]).toEqual([name, `200 ${label}`]);
      expect(await get(port, "x.y.shop.test", "/none")).toBe("404 lost in shop");
      expect(await get(port, "b.shop.test", "/none")).toBe("404 lost in shop");
      expect(await get(port, "unknown.test", "/none")).toBe("404 lost in default");
      expect(await get(port, "www.other.test", "/none")).toBe("404");
    }));

  test("keep each host's certificate, TLS versions and demand for client certificates", () =>
    Sandbox.run(async (sandbox) => {
      const port = await freePort();
      const [main, modern, staff, client] = ["main.test", "modern.test", "staff.test", "client"].map((name) =>
        certify(sandbox, name),
      );
      const demand = `SSLVerifyClient require\nSSLCACertificateFile ${client.cert}\n`;
      const codes = await run(sandbox, port, [
        host(sandbox, port, "main", "main.test", main.lines),
        host(sandbox, port, "modern", "modern.test", `${modern.lines}SSLProtocol -all +TLSv1.3`),
        host(sandbox, port, "staff", "staff.test *.staff.test", staff.lines + demand),
        host(sandbox, port, "unchecked", "unchecked.test", `${main.lines}SSLVerifyClient require`),
      ]);
      const known = { cert: readFileSync(client.cert), key: readFileSync(client.key) };
      expect(await get(port, "unknown.test", "/", {})).toBe("main.test 200 main");
      expect(await get(port, "modern.test", "/", {})).toBe("modern.test 200 modern");
      expect(await get(port, "modern.test", "/", { maxVersion: "TLSv1.2" })).toBe("refused");
      expect(await get(port, "staff.test", "/", known)).toBe("staff.test 200 staff");
      expect(await get(port, "staff.test", "/", {})).toBe("refused");
      expect(await get(port, "a.staff.test", "/", {})).toBe("refused");
      expect(await get(port, "staff.test", "/", { servername: "main.test" })).toMatch(/^main.test 4\d\d$/);
      expect(await get(port, "a.b.staff.test", "/", {})).toBe("main.test 403");
      expect(await get(port, "unchecked.test", "/", {})).toBe("main.test 403");
      expect(codes).toEqual(expect.arrayContaining(["caddy-wildcard-tls", "caddy-client-certificates"]));
    }));

  test("load with every kind of socket, a log and timeouts", () =>
    Sandbox.run(async (sandbox) => {
      const { lines } = certify(sandbox, "a.test");
      const source = [
        "Listen 80\nListen 443\nListen [::1]:8080\nTimeout 30\nKeepAliveTimeout 5\n",
        virtualHost("a.test", lines, 80),
        virtualHost("a.test", "CustomLog /var/log/apache2/a.log combined", 443),
        virtualHost("b.test", "", 8080),
      ];
      const { output } = convert(source.join(""), { to: "caddy" });
      expect(output).toMatch(/read_header 30s[^]*\/var\/log\/caddy\/a\.log[^]*bind \[::1\]/);
      expect(checkCaddyfile(sandbox, output)).toEqual({ status: 0, complaints: "" });
    }));

  test("are checked by migrate, whose reports hide password hashes", () =>
    Sandbox.run(async (sandbox) => {
      const users = sandbox.write("apache/users", `alice:${SECRET_HASH}\n`);
      const login = `<Location />\nAuthType Basic\nAuthName Staff\nAuthUserFile ${users}\nRequire valid-user\n</Location>`;
      const config = sandbox.write(
        "apache/httpd.conf",
        virtualHost("a.test", login) +
          virtualHost("b.test", "ServerAlias *.b.test\nCustomLog /no/such/b.log common") +
          virtualHost("b.test", `${TLS}\nSSLVerifyClient require\nSSLCACertificateFile /no/such/ca.pem`, 443),
      );
      const out = join(sandbox.folder, "out");
      await migrate(config, { to: "caddy", out });
      const files = contentsOf(out);
      expect(JSON.parse(files["report.json"]).check).toEqual({
        status: "passed",
        message: "Valid configuration",
        missing: expect.arrayContaining(["/no/such/key.pem", "/no/such/cert.pem", "/no/such/ca.pem"]),
      });
      const holders = Object.keys(files).filter((path) => files[path].includes(SECRET_HASH.slice(7)));
      expect(holders).toEqual(["sites/a.test.caddy"]);
      expect(files["report.html"]).toContain("alice [hidden]");
    }));
});

describe("Automatic HTTPS", () => {
  const addresses = (options) =>
    convert("Options -Indexes", { to: "caddy", ...options }).output.match(/^[^\s#(].* \{$/gm);

  test.each([
    [{ serverNames: ["a.test", "www.a.test"] }, ["a.test, www.a.test {"]],
    [{ serverNames: ["a.test"], listen: ["80"] }, ["http://a.test, http://a.test. {"]],
    [
      { serverNames: ["a.test"], tlsCert: "/c", tlsKey: "/k" },
      ["http://a.test, http://a.test. {", "https://a.test {"],
    ],
    [{ tlsCert: "/c", tlsKey: "/k" }, [":80 {", ":443 {"]],
  ])("is left to Caddy only for names with no certificate or port: %j", (options, expected) => {
    expect(addresses(options)).toEqual(expected);
  });

  test("is not used for a server's own config", () => {
    const { output } = convert("Listen 80\nServerName a.test\nDocumentRoot /srv/a\n", { to: "caddy" });
    expect(output).toMatch(/^:80 \{$/m);
  });
});

test("a snippet cannot hold two hosts", () => {
  const { output, diagnostics } = convert(virtualHost("a.test") + virtualHost("b.test"), {
    to: "caddy",
    layout: "snippet",
  });
  expect(output).toBe("");
  expect(diagnostics).toContainEqual(
    expect.objectContaining({ code: "caddy-snippet-many-hosts", severity: "error" }),
  );
});
