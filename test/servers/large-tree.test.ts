import { join } from "node:path";
import { convertPath } from "../../src/disk/convert-path.js";
import { verify } from "../../src/verify/verify.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const FRONT_CONTROLLER =
  "RewriteEngine On\nRewriteCond %{REQUEST_FILENAME} !-f\nRewriteCond %{REQUEST_FILENAME} !-d\nRewriteRule . index.php [L]\n";

const KINDS = [
  () => "Require all denied\n",
  (number) =>
    `RewriteEngine On\nRewriteRule ^old$ /new${number} [R=301,L]\nRewriteRule ^p/(\\d+)$ view.php?id=$1 [L]\nRewriteRule ^out/(.*)$ /d0/$1 [L]\n`,
  (number) => `Header set X-Folder d${number}\n`,
  () => FRONT_CONTROLLER,
];

const FILES = "index.php d0/a.txt d1/view.php d2/a.txt d3/index.php d1x/a.txt".split(" ");
const REQUESTS =
  "/ /missing /d0 /d0/a.txt /d1 /d1/old?a=1 /d1/p/7 /d1/view.php/more /d1/out/a.txt /d1/.htaccess /d1x/a.txt /d2/a.txt /d2/missing /d3/x/y /d201/old";

describeWithServers("a large tree", ["apache2", "nginx"], () => {
  test(
    "answers as Apache does, with no folder's rules outside its own location",
    () =>
      Sandbox.run(async (sandbox) => {
        sandbox.write("var/www/html/.htaccess", FRONT_CONTROLLER);
        for (let number = 0; number < 204; number++)
          sandbox.write(`var/www/html/d${number}/.htaccess`, KINDS[number % KINDS.length](number));
        const site = join(sandbox.folder, "var/www/html");

        const { output } = await convertPath(site);
        expect(output).toContain("location ^~ /d201 {");
        expect(output).not.toMatch(/^ {4}(?:if|rewrite|location ~).*\/d\d/m);

        const requests = REQUESTS.split(" ");
        const { asked, differences } = await verify(site, {
          sysroot: sandbox.folder,
          requests,
          generates: false,
          extraFiles: FILES,
        });
        expect(differences).toEqual([]);
        expect(asked).toBe(requests.length);
      }),
    120_000,
  );
});
