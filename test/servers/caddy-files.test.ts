import { beforeAndAfter } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const CONFIG = `Alias /papers @ROOT@/store
<Directory @ROOT@/store/list>
  Options +Indexes
</Directory>`;

const FILES = {
  ".htaccess": `RewriteEngine On
RewriteCond %{REQUEST_FILENAME} !-f
RewriteCond %{REQUEST_FILENAME} !-d
RewriteRule ^([^.]+)$ $1.html [L]`,
  "50%.txt": "half",
  "store/100%41.txt": "percent",
  "store/why?.txt": "question",
  "store/{env.HOME}.txt": "braces",
  "store/list/a.txt": "listed",
  "../outside.txt": "private",
  "../outside.php": "<?php echo 'private';",
};

describeWithServers("files on Caddy", ["apache2", "libapache2-mod-php", "php-fpm", "caddy"], () => {
  test("a site with an alias finds the files that Apache found, and no others", () =>
    Sandbox.run(async (sandbox) => {
      // A page that is not in UTF-8 keeps Caddy from naming that charset.
      const { apache, target } = await beforeAndAfter(sandbox, "caddy", {
        config: CONFIG,
        files: { ...FILES, "old.html": Buffer.from("caf\xe9", "latin1") },
      });
      const found = [
        "/50%25.txt",
        "/papers/100%2541.txt",
        "/papers/why%3F.txt",
        "/papers/%7Benv.HOME%7D.txt",
      ];
      for (const path of found) {
        const [before, after] = [await apache.ask(path), await target.ask(path)];
        expect([path, after.status, after.text]).toEqual([path, 200, before.text]);
        expect(after.headers["content-type"]).toBe(before.headers["content-type"]);
      }
      expect((await target.ask("/papers/list/")).text).toContain("a.txt");
      for (const path of ["/gone/", "/.htaccess", "/papers/100A.txt", "/../50%25.txt", "/%2e%2e/50%25.txt"])
        expect([path, (await target.ask(path)).status]).toEqual([path, (await apache.ask(path)).status]);
      for (const up of ["/..", "/%2e%2e", "/papers/../..", "/papers/%2e%2e%2f.."])
        for (const path of [`${up}/outside.txt`, `${up}/outside.php`])
          expect([path, (await target.ask(path)).text]).not.toEqual([path, "private"]);
    }));
});
