import { printFile, signsFor } from "../../../targets/caddy/tree/print.js";
import { block, directive, group, raw, value, type Node } from "../../../targets/caddy/tree/tree.js";
import { startCaddy } from "../../servers/caddy.js";
import { describeWithServers } from "../../servers/installed.js";
import { freePort, Sandbox } from "../../servers/sandbox.js";

const TEXTS = [
  ...["{$SECRET}", "{$SECRET", "{host}", "{env.SECRET}", "{unknown}", "{args.0}", "{args[0]}", "{block}"],
  ...["{", "}", "{}", "a {", "\\{host\\}", "\\}", '{"a":{"b":1}}'],
  ...['"', 'say "hi"', "`", "`a`", '`"', '`\\"', "`\\", "\\", "a\\", "\\\\", '\\"', "a\\ b", "\\<<A"],
  ...[
    "#",
    "#a",
    "a #b",
    "<<END",
    "<<END\nb\nEND",
    "a\n\tb",
    "a\\\nb",
    "a\r\nb",
    "a\u00a0b",
    "a\u0085b",
    "é",
    "$1",
  ],
];

/** Serves the nodes through two imports, each of which makes Caddy read the tokens again. */
async function serve(sandbox: Sandbox, nodes: Node[], heading: string[] = []) {
  const port = await freePort();
  const file = [
    block(["(inner)"], [block(["route"], nodes)]),
    block(["(outer)"], [...signsFor(nodes), directive("import", "inner")]),
    block([`http://:${port}`], [directive("bind", "127.0.0.1"), directive("import", "outer")]),
  ];
  await startCaddy(sandbox, printFile(heading, file, []), port, { SECRET: "leaked" });
  return async (path: string) => (await fetch(`http://127.0.0.1:${port}${path}`)).text();
}

describeWithServers("Caddy reads what the printer wrote as text", ["caddy"], () => {
  test("in a value, alone and on either side of a placeholder", () =>
    Sandbox.run(async (sandbox) => {
      const values = TEXTS.flatMap((text) => [value(text), value(text, { placeholder: "method" }, text)]);
      const get = await serve(
        sandbox,
        values.map((word, at) => directive("respond", `/${at}`, word, "200")),
      );
      const answers = await Promise.all(values.map((_, at) => get(`/${at}`)));
      expect(answers).toEqual(TEXTS.flatMap((text) => [text, `${text}GET${text}`]));
    }));

  test("in a plain word", () =>
    Sandbox.run(async (sandbox) => {
      const get = await serve(
        sandbox,
        TEXTS.map((text, at) => directive("respond", `/${at}`, text, "200")),
      );
      expect(await Promise.all(TEXTS.map((_, at) => get(`/${at}`)))).toEqual(TEXTS);
    }));

  test("in a regex, and in a number that is quoted", () =>
    Sandbox.run(async (sandbox) => {
      const get = await serve(sandbox, [
        directive("@odd", "path_regexp", raw('^/a\\.b "\\d{2}#$')),
        directive("vars", "number", { kind: "value", pieces: ["010"], quoted: true }),
        directive("respond", "@odd", value({ placeholder: "vars.number" })),
      ]);
      expect(await get("/a.b%20%2212%23")).toBe("010");
      expect(await get("/axb%20%2212%23")).toBe("");
    }));

  test("in comments", () =>
    Sandbox.run(async (sandbox) => {
      const origin = (file: string, comments: string[]) => ({
        span: { file, line: 1, column: 1, length: 0 },
        comments,
      });
      const get = await serve(
        sandbox,
        [
          group([directive("respond", "/a", "first")], { origin: origin("dir\\.htaccess", []) }),
          directive("respond", "/b", "second"),
          group([directive("respond", "/c", "third")], {
            origin: origin("{$A", ["{$B", "a\nrespond broken", "a\\"]),
          }),
        ],
        ["{$SECRET"],
      );
      expect(await Promise.all(["/a", "/b", "/c"].map(get))).toEqual(["first", "second", "third"]);
    }));
});
