import { convert } from "../../../src/index.js";

const RULES = "RewriteEngine On\nRewriteRule ^/?old$ /new [R=301,L]\nRewriteRule ^/?app$ /index.php [L]\n";
const INPUTS = {
  ".htaccess": RULES,
  server: `<VirtualHost *:80>\nServerName a.test\nDocumentRoot /srv/a\n<Directory /srv/a>\nRequire all granted\n${RULES}</Directory>\n</VirtualHost>`,
};
const OUTPUTS = [
  ...["nginx", "caddy"].flatMap((to) => [{ to }, { to, layout: "snippet" }]),
  ...["rules", "terraform", "worker", "pages"].map((format) => ({ to: "cloudflare", format })),
];
const OPTIONS = [
  { layout: "full" },
  { root: "/srv/other" },
  { base: "/blog/" },
  { serverNames: ["b.test"] },
  { listen: ["8080"] },
  { ipv6: false },
  { php: "127.0.0.1:9001" },
  { phpVersion: "8.3" },
  { cgi: "127.0.0.1:9002" },
  { redirectUrl: true },
  { tlsCert: "/a.crt", tlsKey: "/a.key" },
];

/** Without comments, and the hash that keeps one site's variables apart from another's. */
const written = ({ output, files }) =>
  JSON.stringify([output, files]).replace(/"?# .*?\\n|_[\da-z]{6}\b/g, "");
const notesOf = ({ diagnostics }) => diagnostics.filter(({ code }) => code === "option-unused");

test.each(Object.keys(INPUTS).flatMap((input) => OUTPUTS.map((output) => [input, output])))(
  "with %s for %j, an option either changes the output or gets a note",
  (input, output) => {
    const plain = convert(INPUTS[input], output);
    expect(notesOf(plain)).toEqual([]);
    const wrong = OPTIONS.filter((option) => {
      if ("layout" in option && "layout" in output) return false;
      const result = convert(INPUTS[input], { ...output, ...option });
      return (written(result) !== written(plain)) === notesOf(result).length > 0;
    });
    expect(wrong).toEqual([]);
  },
);

test("the note names the flag and the reason", () => {
  expect(notesOf(convert(RULES, { to: "caddy", ipv6: false }))).toMatchObject([
    { severity: "note", message: "--no-ipv6 is not applied: Caddy uses IPv6 only where the machine has it." },
  ]);
});
