import { readFileSync } from "node:fs";
import { convert, migrate, type ConvertOptions } from "../../../src/index.js";
import { Sandbox } from "../../servers/sandbox.js";

const server = (module: string, more = "") => `
  LoadModule mpm_prefork_module modules/mod_mpm_prefork.so
  LoadModule authz_core_module modules/mod_authz_core.so
  LoadModule proxy_module modules/mod_proxy.so
  LoadModule proxy_fcgi_module modules/mod_proxy_fcgi.so
  LoadModule php_module modules/${module}
  Listen 80
  DocumentRoot /srv/www
  <FilesMatch "\\.php$">
    SetHandler application/x-httpd-php
  </FilesMatch>
  ${more}`;

/** Migrates a copy of a server, whose first file is Apache's main one. */
const migrated = (files: Record<string, string>, options: ConvertOptions = {}) =>
  Sandbox.run(async (sandbox) => {
    const [main = ""] = Object.entries(files).map(([name, text]) => sandbox.write(`copy/${name}`, text));
    const out = `${sandbox.folder}/out`;
    const { report, diagnostics } = await migrate(main, {
      out,
      sysroot: `${sandbox.folder}/copy`,
      ...options,
    });
    const read = (folder: string) =>
      report!.files
        .filter((path) => path.startsWith(folder))
        .map((path) => readFileSync(`${out}/${path}`, "utf8"));
    const codes = diagnostics.map(({ code }) => code).filter((code) => code.startsWith("php-"));
    return { report: report!, codes, pools: read("php-fpm/"), sites: read("sites/").join("") };
  });

test("a pool has Apache's size and user, and what only Apache's php.ini says", async () => {
  const { pools, codes, report } = await migrated({
    "etc/apache2/apache2.conf": server("libphp8.2.so", "User web\nGroup staff\nMaxRequestWorkers 40"),
    "etc/php/8.2/apache2/php.ini": "memory_limit = 128M\nshort_open_tag = off\npost_max_size = 8M\n",
    "etc/php/8.2/apache2/conf.d/90-own.ini": "post_max_size = 64M\nopcache.memory_consumption = 512\n",
    "usr/lib/php/8.2/php.ini-production": 'memory_limit = "128M"\nshort_open_tag = Off\npost_max_size = 8M\n',
  });
  expect(pools).toHaveLength(1);
  expect(pools[0]).toMatch(/^user = "web"\ngroup = "staff"$[^]*^pm = dynamic\npm.max_children = 40$/m);
  expect(pools[0]?.match(/^php_value.*/gm)).toEqual(["php_value[post_max_size] = 64M"]);
  expect(codes).toEqual(["php-ini-not-carried"]);
  expect(report.check.message).toMatch(/php-fpm: .* test is successful/);
});

test("Red Hat's layout gets its own sockets and users", async () => {
  const { pools, sites } = await migrated({ "etc/httpd/conf/httpd.conf": server("libphp.so") });
  expect(pools[0]).toMatch(/listen.owner = nginx\n[^]*^user = apache$[^]*max_children = 256/m);
  expect(sites).toContain("fastcgi_pass unix:/run/php-fpm/a2n-main-");
});

test("a pool that Apache called stays as it is", async () => {
  const own = `php_value memory_limit 1G
    <FilesMatch "\\.php$">
      SetHandler "proxy:unix:/run/php/php-fpm.sock|fcgi://localhost"
    </FilesMatch>`;
  const { pools, sites } = await migrated({ "etc/apache2/apache2.conf": server("libphp8.2.so", own) });
  expect(pools).toEqual([]);
  expect(sites).toContain("fastcgi_pass unix:/run/php/php-fpm.sock;");
  expect(sites).not.toContain("memory_limit");
});

test("a version that nothing shows is a warning until it is given", async () => {
  const site = { "srv/www/.htaccess": "php_value memory_limit 1G" };
  expect((await migrated(site)).codes).toEqual(["php-version-assumed"]);
  const { codes, report } = await migrated(site, { phpVersion: "7.1" });
  expect(codes).toEqual([]);
  expect(report.check.message).toContain("php7.1-fpm");
});

test("without pools, convert's first warning holds the pool to paste", () => {
  const { diagnostics, output } = convert("Action a /b\nphp_value memory_limit 1G");
  expect(diagnostics[0]?.code).toBe("php-settings-shared");
  expect(diagnostics[0]?.paste).toContain("php_value[memory_limit] = 1G");
  expect(output).toMatch(/# +php_value\[memory_limit] = 1G/);
});

test("a value that PHP-FPM would change is left out, with a warning", () => {
  const { diagnostics, pools } = convert("php_value error_log /tmp/$pool.log", { phpPools: true });
  expect(diagnostics.map(({ code }) => code)).toEqual(["php-setting-unwritable"]);
  expect(pools?.map(({ content }) => content).join("")).not.toContain("error_log");
});

test("settings that combine in too many ways are not shared in silence", () => {
  const sections = [...Array(8).keys()].map(
    (at) => `<If "%{HTTP:H${at}} == 'a'">\nphp_value n${at} 1\n</If>`,
  );
  const { diagnostics } = convert(sections.join("\n"), { phpPools: true });
  expect(diagnostics.map(({ code }) => code)).toEqual(["php-settings-too-varied"]);
});
