import { convert, type ConvertOptions } from "../../src/index.js";

const listens = (input: string, options: ConvertOptions = {}) =>
  convert(input, options).output.match(/(?<=^ *listen )[^ ;]+/gm);

test.each<[string, ConvertOptions, string[]]>([
  ["Options -Indexes", {}, ["80", "[::]:80"]],
  ["Options -Indexes", { layout: "full" }, ["80", "[::]:80"]],
  ["Options -Indexes", { ipv6: false }, ["80"]],
  ["Options -Indexes", { listen: ["127.0.0.1:80"] }, ["127.0.0.1:80"]],
  ["Listen 81\n<VirtualHost *:81>\n</VirtualHost>", {}, ["81", "[::]:81"]],
  ["Listen 0.0.0.0:81\n<VirtualHost *:81>\n</VirtualHost>", {}, ["81"]],
])("NGINX listens on IPv6 where Apache did: %j, %j", (input, options, expected) => {
  expect(listens(input, options)).toEqual(expected);
});
