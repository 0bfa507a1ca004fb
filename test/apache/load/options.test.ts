import { resolveOptions } from "../../../src/target/options.js";

test("fills in defaults, and says which it assumed", () => {
  const { options, assumed } = resolveOptions({ layout: "full", root: undefined });
  expect(options).toMatchObject({
    to: "nginx",
    layout: "full",
    root: "/var/www/html",
    base: "/",
    listen: [],
  });
  expect(assumed.has("root")).toBe(true);
  expect(assumed.has("layout")).toBe(false);
});

test.each([
  ["root", "/srv//site/", "/srv/site"],
  ["base", "blog", "/blog/"],
  ["base", "//a/./b//", "/a/b/"],
  ["base", "/", "/"],
  ["listen", ["80", "*:81", "[::1]:82", "127.0.0.1:83", "80"], ["80", "*:81", "[::1]:82", "127.0.0.1:83"]],
  ["php", "php-fpm:9000", "php-fpm:9000"],
])("reads %s %j as %j", (name, given, expected) => {
  expect(resolveOptions({ [name]: given }).options[name]).toEqual(expected);
});

test.each([
  [{ to: "iis" }, "to"],
  [{ to: { name: "no emit" } }, "to"],
  [{ layout: "tiny" }, "layout"],
  [{ root: "public" }, "root"],
  [{ root: "/a\nb" }, "root"],
  [{ base: "/a/../b" }, "base"],
  [{ base: "https://example.com/a" }, "base"],
  [{ serverNames: ["a.example b.example"] }, "serverNames"],
  [{ listen: ["65536"] }, "listen"],
  [{ listen: ["300.0.0.1:80"] }, "listen"],
  [{ php: "/run/php.sock" }, "php"],
  [{ tlsCert: "/a.pem" }, "tlsKey"],
  [{ tlsKey: "/a.key" }, "tlsCert"],
  [{ defines: { "": "x" } }, "defines"],
  [{ servername: "a" }, "servername"],
  [null, "options"],
])("refuses %j", (given, option) => {
  expect(resolveOptions(given).problems).toEqual([
    { option, problem: expect.stringMatching(/^(must|is not)/) },
  ]);
});
