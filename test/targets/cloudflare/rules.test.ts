import { convert } from "../../../src/index.js";
import { Prover } from "../../../src/plugin.js";
import { findEdge } from "../../../targets/cloudflare/find-edge.js";
import { buildRules, printTerraform } from "../../../targets/cloudflare/rules/index.js";
import { brokenLimits } from "./model/limits.js";
import { Zone } from "./model/zone.js";

function zoneOf(lines: string[], plan = "free", options = {}) {
  let document;
  const emit = ({ hosts }, context) => {
    const prover = new Prover();
    const edges = hosts.map((host) => findEdge(host, prover));
    ({ document } = buildRules(edges, { ...context, options: { ...context.options, plan } }, prover));
    return "";
  };
  const { diagnostics } = convert(lines.join("\n"), { to: { name: "rules", emit }, ...options });
  expect(brokenLimits(document, plan)).toEqual([]);
  const ask = (url: string, headers = {}) => {
    const request = {
      url: url.replace(/^\//, "https://a.example/"),
      method: "GET",
      headers,
      clientAddress: "192.0.2.7",
    };
    const answer = new Zone(document).answer(request, () => ({ status: "origin", headers: {} }));
    return `${answer.status} ${answer.headers.location ?? ""}`.trim();
  };
  return { document, ask, codes: diagnostics.map(({ code }) => code) };
}

const table = Array.from({ length: 12 }, (_, at) => `Redirect 301 /old${at} /new${at}`);

describe.each(["free", "business"])("on %s", (plan) => {
  test("a redirect keeps the scheme, host, rest and query", () => {
    const { ask } = zoneOf(["Redirect 301 /old /new"], plan);
    expect(ask("http://a.example/old/x?y=1")).toBe("301 http://a.example/new/x?y=1");
    expect(ask("/old")).toBe("301 https://a.example/new");
    for (const path of ["/older", "/old/../x", "/old//x", "/old/%2e%2e/x"]) expect(ask(path)).toBe("origin");
  });

  test("a redirect does not overtake an earlier refusal", () => {
    const { ask } = zoneOf(
      ["RewriteEngine On", "RewriteRule ^a/secret - [F]", "RewriteRule ^a/(.*)$ /b/$1 [R=301,L]"],
      plan,
    );
    expect(ask("/a/secret")).toBe("403");
    expect(ask("/a/%73ecret")).toBe("origin");
    expect(ask("/a/open")).toBe("301 https://a.example/b/open");
  });

  test("an absent header is empty", () => {
    const { ask } = zoneOf(
      ["RewriteEngine On", "RewriteCond %{HTTP:X-Key} ^$", "RewriteRule ^api - [F]"],
      plan,
    );
    expect([ask("/api"), ask("/api", { "x-key": "1" })]).toEqual(["403", "origin"]);
  });

  test("a proxy's scheme header cannot cause a loop", () => {
    const { ask } = zoneOf(
      [
        "RewriteEngine On",
        "RewriteCond %{HTTP:X-Forwarded-Proto} !https",
        "RewriteRule ^ https://%{HTTP_HOST}%{REQUEST_URI} [R=301,L]",
      ],
      plan,
    );
    expect([ask("http://a.example/x"), ask("/x")]).toEqual(["301 https://a.example/x", "origin"]);
  });

  test("QSA joins the queries", () => {
    const { ask } = zoneOf(
      ["RewriteEngine On", "RewriteRule ^a$ https://b.example/?x=1 [R=302,QSA,L]"],
      plan,
    );
    expect([ask("/a"), ask("/a?y=2")]).toEqual([
      "302 https://b.example/?x=1",
      "302 https://b.example/?x=1&y=2",
    ]);
  });
});

test("a rule that needs a regex stays, and keeps its requests from later rules", () => {
  const lines = [
    "RewriteEngine On",
    "RewriteRule ^p/(\\d+)$ /post/$1 [R=301,L]",
    "RewriteRule ^(p|q)/ /else [R=302,L]",
  ];
  const free = zoneOf(lines);
  expect([free.ask("/p/12"), free.ask("/q/12")]).toEqual(["origin", "302 https://a.example/else"]);
  expect(free.codes).toEqual(expect.arrayContaining(["cloudflare-needs-plan", "cloudflare-plan-limit"]));
  expect(zoneOf(lines, "business").ask("/p/12")).toBe("301 https://a.example/post/12");
});

test("a table becomes a list when the names are known", () => {
  const named = zoneOf(table, "free", { serverNames: ["a.example"] });
  expect(named.document.lists).toHaveLength(1);
  expect(named.ask("/old11/x?y")).toBe("301 https://a.example/new11/x?y");
  const nameless = zoneOf(table);
  expect([nameless.ask("/old9"), nameless.ask("/old11")]).toEqual(["301 https://a.example/new9", "origin"]);
  expect(nameless.codes).toContain("cloudflare-needs-names");
});

test("each host's rules hold for its own names and scheme", () => {
  const host = (name, to) => [
    "<VirtualHost *:80>",
    `ServerName ${name}`,
    "ServerAlias *.example",
    `Redirect 301 /x ${to}`,
    "</VirtualHost>",
  ];
  const { ask } = zoneOf(
    [...host("a.test", "https://one.test/"), ...host("b.test", "https://two.test/")],
    "free",
    { fileName: "httpd.conf" },
  );
  expect(["http://b.test/x", "http://c.example/x", "https://b.test/x"].map((url) => ask(url))).toEqual([
    "301 https://two.test/",
    "301 https://one.test/",
    "origin",
  ]);
});

test("text stays text in Terraform", () => {
  const rule = { ref: "a", description: '${file("x")} %{if}\n', expression: "true", action: "block" };
  expect(
    printTerraform({ rulesets: [{ phase: "http_request_firewall_custom", rules: [rule] }], lists: [] }),
  ).toContain(String.raw`"$${"$"}{file(\"x\")} %%{if}\u000a"`);
});
