import { isUndecided } from "../../../src/flow/undecided.js";
import { loweredServer, valueOf } from "./lowered.js";

const files = {
  "/etc/httpd/map.txt": "# a comment\na first # more\r\na second\n b indented\nc\nd x|y\n",
  "/var/www/html/.htaccess": "RewriteRule (.*) ${text:$1}",
};
const MAPS = "RewriteMap text txt:map.txt\nRewriteMap random rnd:map.txt\nRewriteMap lower int:tolower\n";
const lastRule = ({ scopes }) => scopes.at(-1).settings.rewrite.rules.at(-1);

test.each([
  ["/${text:$1}", "a", "/first"],
  ["/${text:$1}", "b", "/"],
  ["/${text:$1|no-$1}", "c", "/no-c"],
  ["\\$%{QUERY_STRING}$1${text:${lower:$1}|-}${text:z|${text:a}}", "A", "$Afirstfirst"],
])("%s gives, for %s, %s, though its map comes later", (template, key, expected) => {
  const result = loweredServer(`RewriteRule (.*) ${template}\n${MAPS}`, { files });
  expect(result.codes).toEqual([]);
  expect(valueOf(lastRule(result).substitution, { "rule 1": key })).toBe(expected);
});

test("only a rnd map splits its values", () => {
  const { substitution } = lastRule(loweredServer(MAPS + "RewriteRule ^ ${text:d}${random:d}", { files }));
  expect(substitution.map(({ table }) => table.entries.get("d"))).toEqual([["x|y"], ["x", "y"]]);
});

test("a .htaccess file sees its server's maps", () => {
  const result = loweredServer(`${MAPS}<Directory />\nAllowOverride All\n</Directory>`, { files });
  expect(valueOf(lastRule(result).substitution, { "rule 1": "a" })).toBe("first");
});

test.each([
  ["", ["rewrite-map-undefined"]],
  ["RewriteOptions Inherit", []],
])("a host with rules and %j reports %j for the main server's map", (line, codes) => {
  const source = `${MAPS}<VirtualHost *:80>\nRewriteRule ^ \${text:a}\n${line}\n</VirtualHost>`;
  expect(loweredServer(source, { files }).codes).toEqual(codes);
});

test("a test that asks an unusable map is left undecided", () => {
  const result = loweredServer(
    "RewriteMap bad dbm:/bad\nRewriteCond ${bad:%{REMOTE_ADDR}} =1\nRewriteRule ^ - [F]",
  );
  expect(lastRule(result).conditions[0].test.left.some(isUndecided)).toBe(true);
  expect(result.codes).toEqual(["rewrite-map-unusable", "value-untranslatable"]);
});
