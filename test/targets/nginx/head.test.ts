import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { text as bodyOf } from "node:stream/consumers";
import { fact, requestHeader, text } from "../../../src/flow/text.js";
import { resolveOptions } from "../../../src/target/options.js";
import { Prover } from "../../../src/flow/prove/prover.js";
import { Builder } from "../../../targets/nginx/tree/builder.js";
import { buildHead } from "../../../targets/nginx/server/head/index.js";
import { NativeTerms } from "../../../targets/nginx/rules/native-terms.js";
import { Printer } from "../../../targets/nginx/tree/print.js";
import { block, directive, value, $ } from "../../../targets/nginx/tree/tree.js";
import { planSite } from "../../flow/interpret/memory-site.js";
import { describeWithServers } from "../../servers/installed.js";
import { checkNginxConfig, mainConfig, startNginx } from "../../servers/nginx.js";
import { freePort, Sandbox } from "../../servers/sandbox.js";
import { buildConditional } from "../../../targets/nginx/rules/conditions.js";

const origin = { span: { file: "apache.conf", line: 1, column: 1, length: 0 }, comments: [] };
const on = (port: number, more = {}) => ({ port, usesTls: false, isDefault: false, ...more });

/** Each server answers with its position and the client's address. */
function build(...servers: object[]) {
  const [plain] = planSite({ ".htaccess": "" }).flow.hosts;
  const hosts = servers.map((server) => ({
    ...plain,
    server: { names: [], listeners: [on(80)], origin, ...server },
  }));
  const diagnostics = [];
  const context = { ...resolveOptions({}), diagnostics, report: (one) => diagnostics.push(one) };
  const nodes = hosts.flatMap((host, at) => {
    const builder = new Builder(host, context, new Prover(), buildConditional);
    const head = buildHead(builder, new NativeTerms(builder), hosts);
    return [
      ...builder.http,
      block(["server"], [...head, directive("return", "200", value(`${at} `, $("remote_addr")))]),
    ];
  });
  return {
    output: new Printer([]).print(nodes).join("\n"),
    diagnostics,
    codes: diagnostics.map(({ code }) => code),
  };
}

const ask = (port: number, headers: object) =>
  new Promise((resolve, reject) => {
    get({ host: "127.0.0.1", port, headers, agent: false }, (reply) => resolve(bodyOf(reply))).on(
      "error",
      reject,
    );
  });

test("only a server's own config claims the default", () => {
  const listeners = [on(80, { isDefault: true }), on(80, { address: "::1" })];
  expect(build({ listeners }).output).toMatch(
    /listen 80 default_server;\s+listen \[::\]:80 default_server;\s+listen \[::1\]:80;/,
  );
  expect(build({ listeners, origin: undefined }).output).not.toContain("default_server");
});

test("the default host decides whether a port speaks TLS", () => {
  const { output, codes } = build(
    { listeners: [on(80, { usesTls: true })] },
    { listeners: [on(80, { isDefault: true })] },
  );
  expect(output).not.toContain("ssl");
  expect(codes).toEqual(["nginx-port-mixes-tls"]);
});

test("warns of a name that is taken on only one of two ports", () => {
  const { codes } = build({ names: ["*.test"] }, { names: ["a.test"], listeners: [on(80), on(81)] });
  expect(codes).toEqual(["nginx-name-partly-shadowed"]);
});

test("gives the command that joins a chain", () => {
  const { diagnostics } = build({
    tls: { certificates: [{ certificate: "/a.crt", key: "/a.key" }], chain: "/my ca.pem" },
  });
  expect(diagnostics[0].message).toContain("cat /a.crt '/my ca.pem' > /a-fullchain.pem");
});

test("uses NGINX's own combined format, in NGINX's folder", () => {
  const format = [
    text(fact("clientAddress"), " - ", fact("user"), " ["),
    "time",
    text('] "', fact("requestLine"), '" ', fact("status"), " "),
    "bodyBytes",
    text(' "', requestHeader("Referer"), '" "', requestHeader("User-Agent"), '"'),
  ];
  const { output } = build({
    accessLogs: [{ file: "/var/log/httpd/shop/access_log", formatName: "mine", format }],
  });
  expect(output).toContain("access_log /var/log/nginx/shop-access_log combined;");
  expect(output).not.toContain("log_format");
});

describeWithServers("on NGINX", ["nginx"], () => {
  test("the first host to match a name gets it", () =>
    Sandbox.run(async (sandbox) => {
      const port = await freePort();
      const long = `${"x".repeat(60)}.test`;
      const names = [
        [],
        ["web?.a.test", "One.test"],
        ["*.a.test", "one.test"],
        ["www.a.test", "*.b.a.test"],
        [long, "shop.*"],
        [],
      ];
      const servers = names.map((own, at) => ({
        names: own,
        listeners: [on(port, { address: "127.0.0.1", isDefault: at === 5 })],
      }));
      const config = mainConfig(build(...servers).output);
      expect(checkNginxConfig(sandbox, config)).toEqual({ status: 0, complaints: "" });
      await startNginx(sandbox, config, port);
      const wanted = {
        "web1.a.test": 1,
        "one.test": 1,
        "www.a.test": 2,
        "x.b.a.test": 2,
        "shop.a.test": 2,
        "shop.b.test": 4,
        [long]: 4,
        other: 5,
      };
      for (const [host, at] of Object.entries(wanted))
        expect([host, await ask(port, { host })]).toEqual([host, `${at} 127.0.0.1`]);
    }));

  test("logs the address that a trusted proxy gives", () =>
    Sandbox.run(async (sandbox) => {
      const port = await freePort();
      const file = sandbox.write("own.log", "");
      const { output } = build({
        listeners: [on(port, { address: "127.0.0.1" })],
        clientAddressFrom: { header: "X-Forwarded-For", trusted: ["127.0.0.1/32", "10.0.0.0/8"] },
        accessLogs: [
          { file, formatName: "short", format: [text(fact("clientAddress"), ' "', fact("method"), '";')] },
        ],
      });
      await startNginx(sandbox, mainConfig(output), port);
      expect(await ask(port, { "x-forwarded-for": "192.0.2.1, 192.0.2.2, 10.0.0.1" })).toBe("0 192.0.2.2");
      // The one worker has logged a request by the time it takes the next.
      await ask(port, {});
      expect(readFileSync(file, "utf8").split("\n")[0]).toBe('192.0.2.2 "GET";');
    }));

  test("every setting loads", () =>
    Sandbox.run(async (sandbox) => {
      const [certificate, key] = ["a.crt", "a.key"].map((name) => `${sandbox.folder}/${name}`);
      const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=a.test".split(
        " ",
      );
      execFileSync("openssl", [...request, "-out", certificate, "-keyout", key], { stdio: "ignore" });
      const { output, codes } = build({
        listeners: [on(await freePort(), { address: "127.0.0.1", usesTls: true, isDefault: true })],
        speaksHttp2: true,
        tls: {
          certificates: [{ certificate, key }],
          protocols: ["TLSv1.2", "TLSv1.3"],
          ciphers: "HIGH:!aNULL",
          prefersOwnCiphers: true,
          sessionTickets: false,
          clientCertificates: { demand: "required", authorities: certificate, depth: 2 },
        },
        errorLog: { file: "/var/log/apache2/error.log", level: "trace3" },
        timeoutSeconds: 30,
        keepAliveSeconds: 0,
        keepAliveRequests: 0,
        longestHeaderBytes: 16380,
        showsVersion: false,
      });
      expect(codes).toEqual([]);
      expect(output).toMatch(/ssl http2 default_server;[^]*ssl_verify_client on;[^]*buffers 4 16k;/);
      expect(checkNginxConfig(sandbox, mainConfig(output)).status).toBe(0);
    }));
});
