import { beforeAndAfter } from "./before-and-after.js";
import { Sandbox } from "./sandbox.js";

const BROKEN = {
  unclosed: "<Files a>\nRequire all granted\n</Limit>\n",
  test: "<IfModule>\n</IfModule>\n",
  pattern: "RewriteEngine On\nRewriteRule ( /x\n",
};
const files = {
  "page.txt": "top",
  "sound/.htaccess": "Redirect 302 /sound/old /page.txt\n",
  "sound/page.txt": "sound",
  "pattern-2/page.txt": "neighbour",
  ...Object.fromEntries(
    Object.entries(BROKEN).flatMap(([folder, text]) => [
      [`${folder}/.htaccess`, text],
      [`${folder}/page.txt`, "private"],
      [`${folder}/below/.htaccess`, "Satisfy any\nRequire all granted\n"],
      [`${folder}/below/page.txt`, "private"],
    ]),
  ),
};

test.each(["nginx", "caddy"] as const)("%s closes only the folder of a broken .htaccess", (to) =>
  Sandbox.run(async (sandbox) => {
    const { apache, target, warnings } = await beforeAndAfter(sandbox, to, { files });
    const statuses = async (path) => [path, (await apache.ask(path)).status, (await target.ask(path)).status];
    for (const folder of Object.keys(BROKEN))
      for (const path of ["/", "/page.txt", "/below/page.txt"].map((rest) => `/${folder}${rest}`))
        expect(await statuses(path)).toEqual([path, 500, 403]);
    for (const path of ["/page.txt", "/sound/page.txt", "/pattern-2/page.txt"])
      expect(await statuses(path)).toEqual([path, 200, 200]);
    expect(await statuses("/sound/old")).toEqual(["/sound/old", 302, 302]);
    expect(warnings).toContain("access-file-broken");
  }),
);
