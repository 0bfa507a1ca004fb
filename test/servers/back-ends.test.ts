import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type RequestListener, type Server } from "node:http";
import { createServer as createTlsServer, get } from "node:https";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { beforeAndAfter } from "./before-and-after.js";
import { Sandbox } from "./sandbox.js";

const echo: RequestListener = (request, response) => {
  response.setHeader("Set-Cookie", "id=1; Path=/inner/account; Domain=back.internal");
  response.end(`${request.url} ${String(request.headers["x-client"] ?? "")}`);
};

describe.each(["nginx", "caddy"] as const)("back ends on %s", (to) => {
  let sandbox: Sandbox;
  const inSandbox =
    <Args extends unknown[]>(work: (...args: Args) => Promise<void>) =>
    (...args: Args) =>
      Sandbox.run((lent) => {
        sandbox = lent;
        return work(...args);
      });

  async function addressOf(server: Server) {
    sandbox.onClose(() => server.close().closeAllConnections());
    await once(server.listen(0, "127.0.0.1"), "listening");
    return `localhost:${(server.address() as AddressInfo).port}`;
  }

  function selfSigned(name: string, subject: string) {
    const [certFile, keyFile] = [sandbox.write(`${name}.crt`, ""), sandbox.write(`${name}.key`, "")];
    const request =
      "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -addext subjectAltName=DNS:localhost";
    execFileSync("openssl", [...request.split(" "), "-subj", subject, "-out", certFile, "-keyout", keyFile], {
      stdio: "ignore",
    });
    return { certFile, keyFile, cert: readFileSync(certFile), key: readFileSync(keyFile) };
  }

  test.each(["Off", "On", "NoDecode"])(
    "get Apache's paths and cookies, with AllowEncodedSlashes %s",
    inSandbox(async (setting: string) => {
      const url = `http://${await addressOf(createServer(echo))}`;
      const { apache, target } = await beforeAndAfter(sandbox, to, {
        config: `AllowEncodedSlashes ${setting}
        ProxyPass /raw/ ${url}/ nocanon
        ProxyPass /api ${url}
        ProxyPass / ${url}/
        <Location /api/deep>
          ProxyPassReverseCookiePath /inner /deep
          ProxyPassReverseCookiePath / /never
          ProxyPassReverseCookieDomain back example.com
        </Location>`,
      });
      const paths =
        "/api /api/a /api/deep/a /api/deeper /a%3F/b?c=%2F /a%2541 /$metadata /a%2Fb /api/a%2Fb /raw/c%2B%2Fd?e /raw/a//b /raw/%41";
      for (const path of paths.split(" ")) {
        const [before, after] = await Promise.all(
          [apache, target].map(async (server) => {
            const { status, text, headers } = await server.ask(path);
            return { path, status, text: status === 200 && text, cookie: headers["set-cookie"] };
          }),
        );
        expect(after).toEqual(before);
      }
      // The rules saw /raw/open, so the back end must not be asked for anything below /closed.
      expect((await target.ask("/raw/closed/..%2Fopen")).text).not.toContain("closed");
    }),
  );

  test(
    "have their certificates verified where Apache did, and only there",
    inSandbox(async () => {
      const [own, stranger] = [
        selfSigned("own", "/CN=localhost"),
        selfSigned("stranger", "/O=Other/CN=localhost"),
      ];
      const [unchecked, trusted, untrusted] = await Promise.all(
        [stranger, own, stranger].map(
          async (pair) => `https://${await addressOf(createTlsServer(pair, echo))}/`,
        ),
      );
      const checked = (url = "") =>
        `<Proxy ${url}>\nSSLProxyVerify require\nSSLProxyCACertificateFile ${own.certFile}\n</Proxy>`;
      const { apache, target, warnings } = await beforeAndAfter(sandbox, to, {
        config: `SSLProxyEngine on\n${checked(trusted)}\n${checked(untrusted)}
        ProxyPass /a/ ${unchecked}\nProxyPass /b/ ${trusted}\nProxyPass /c/ ${untrusted}`,
      });
      expect(warnings.filter((code) => /untranslat|unsupported/.test(code))).toEqual([]);
      for (const server of [apache, target]) {
        const answers = await Promise.all(["/a/", "/b/", "/c/"].map((path) => server.ask(path)));
        expect(answers.map(({ status }) => status === 200)).toEqual([true, true, false]);
      }
    }),
  );

  test(
    "client certificates reach rules, back ends and scripts",
    inSandbox(async () => {
      const [own, client] = [
        selfSigned("own", "/CN=localhost"),
        selfSigned("client", "/O=Acme, Inc./CN=alice"),
      ];
      const { apache, target, warnings } = await beforeAndAfter(sandbox, to, {
        config: `SSLEngine on\nSSLCertificateFile ${own.certFile}\nSSLCertificateKeyFile ${own.keyFile}
        SSLVerifyClient optional\nSSLCACertificateFile ${client.certFile}\nSSLOptions +StdEnvVars
        RequestHeader set X-Client "%{SSL_CLIENT_S_DN}s"
        ProxyPass /app/ http://${await addressOf(createServer(echo))}/
        <Location /a.txt>\nRequire ssl-verify-client\n</Location>
        <Location /b.txt>\nRequire expr %{SSL_CLIENT_S_DN_O} == "Acme, Inc."\n</Location>
        RewriteEngine on\nRewriteCond %{SSL:SSL_CLIENT_S_DN_CN} !=alice\nRewriteRule ^/c.txt - [F]`,
        files: {
          "a.txt": "a",
          "b.txt": "b",
          "c.txt": "c",
          "who.php": `<?php echo $_SERVER["SSL_CLIENT_VERIFY"], $_SERVER["SSL_CLIENT_S_DN_CN"] ?? "";`,
        },
      });
      expect(warnings.filter((code) => /untranslat|unsupported/.test(code))).toEqual([]);
      const answers = (port: number, identity: object) =>
        Promise.all(
          ["/a.txt", "/b.txt", "/c.txt", "/who.php", "/app/"].map(async (path) => {
            const address = { host: "127.0.0.1", port, path, agent: false, headers: { Host: "example.com" } };
            const [response] = await once(
              get({ ...address, ...identity, rejectUnauthorized: false }),
              "response",
            );
            const body = await text(response);
            return response.statusCode === 200 ? body : response.statusCode;
          }),
        );
      for (const { port } of [apache, target]) {
        expect(await answers(port, client)).toEqual([
          "a",
          "b",
          "c",
          "SUCCESSalice",
          "/ CN=alice,O=Acme\\, Inc.",
        ]);
        expect(await answers(port, {})).toEqual([403, 403, 403, "NONE", "/ (null)"]);
      }
    }),
  );
});
