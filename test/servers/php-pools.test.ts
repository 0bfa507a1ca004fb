import { convertPath } from "../../src/index.js";
import { startApacheWith, stockConfig } from "./apache.js";
import { Running, type Ask } from "./before-and-after.js";
import { startCaddy } from "./caddy.js";
import { installed } from "./installed.js";
import { mainConfig, startNginx } from "./nginx.js";
import { freePort, isRoot, Sandbox } from "./sandbox.js";

const SHOWN =
  `open_basedir memory_limit upload_max_filesize precision error_prepend_string error_append_string
  allow_url_fopen max_input_vars`.split(/\s+/);
const PROBE = `<?php $shown = array_map("ini_get", ${JSON.stringify(SHOWN)});
  echo json_encode([...$shown, ini_set("precision", "3") !== false]);`;

const PHP_INI = "upload_max_filesize = 64M ; more than PHP-FPM's\n";
const FILES = {
  "www/.user.ini": "max_input_vars = 7\n",
  "www/big/.htaccess": `php_value memory_limit 300M
    php_value error_prepend_string "a \\"b\\" \${HOME} ; [www] \\\\"
    php_value error_append_string E_ALL
    php_flag allow_url_fopen off
    php_value extension /nowhere.so
    <Files import.php>
      php_value memory_limit 900M
    </Files>
    <If "%{HTTP:X-Big} == 'yes'">
      php_value max_input_vars 5000
    </If>`,
  "www/locked/.htaccess": "php_value precision 9",
  "www/free/.htaccess": "php_value precision 9",
  "www/twin/.htaccess": "php_value precision 9",
  "www/routed/.htaccess": "RewriteEngine On\nRewriteRule ^go$ /free/index.php [L]",
  "www/old.phtml": PROBE,
  "www/big/import.php": PROBE,
  ...Object.fromEntries(
    ["www", "www/big", "www/locked", "www/free", "www/twin", "admin"].map((at) => [`${at}/index.php`, PROBE]),
  ),
};

const config = (top: string, port: number) => `
  <FilesMatch ".+\\.phtml$">
    SetHandler application/x-httpd-php
  </FilesMatch>
  Alias /admin ${top}/admin
  <Directory ${top}/admin>
    Require all granted
    php_admin_value open_basedir ${top}/admin
  </Directory>
  <Directory ${top}/www/locked>
    php_admin_value precision 5
  </Directory>
  <VirtualHost *:${port}>
    ServerName example.com
  </VirtualHost>
  <VirtualHost *:${port}>
    ServerName other.example.com
    php_value memory_limit 77M
  </VirtualHost>`;

const OTHER = { headers: { Host: "other.example.com" } };
const REQUESTS: [string, Ask?][] = [
  ["/admin/"],
  ["/"],
  ["/big/"],
  ["/big/import.php"],
  ["/big/import.php/more"],
  ["/big/index.php/import.php"],
  ["/big/", { headers: { "X-Big": "yes" } }],
  ["/big/"],
  ["/locked/"],
  ["/free/"],
  ["/twin/"],
  ["/routed/go"],
  ["/", OTHER],
  ["/admin/index.php/more", OTHER],
  ["/old.phtml"],
  ["/"],
];

async function answersOf(server: Running) {
  const answers = [];
  for (const [path, options] of REQUESTS) {
    const { status, text } = await server.ask(path, options);
    answers.push([path, status, text]);
  }
  return answers;
}

test.each(["nginx", "caddy"] as const)(
  "on %s, each script has the settings that Apache gave it, whatever ran before",
  (to) =>
    Sandbox.run(async (sandbox) => {
      const top = sandbox.folder;
      for (const [name, content] of Object.entries(FILES)) sandbox.write(name, content);
      const configOn = (port: number) => stockConfig(sandbox, `${top}/www`, port) + config(top, port);
      const apache = new Running(await freePort());
      await startApacheWith(sandbox, configOn(apache.port), apache.port, PHP_INI);

      const target = new Running(await freePort());
      const input = sandbox.write(
        "apache/converted.conf",
        `${configOn(target.port)}\nPHPIniDir ${top}/apache`,
      );
      const { output, pools = [], diagnostics } = await convertPath(input, { to, phpPools: true });
      expect(output).not.toContain("PHP_VALUE");
      expect(diagnostics.filter(({ code }) => /php-(?:extension|settings)/.test(code))).toEqual([]);
      expect(
        pools.filter(({ content }) => /precision] = 9/.test(content) && !/77M/.test(content)),
      ).toHaveLength(1);

      const moved = (text: string) => text.replaceAll("/run/php/", `${top}/`);
      for (const { path, content } of pools)
        sandbox.write(`pools/${path}`, moved(isRoot ? content : content.replace(/^listen\..*/gm, "")));
      const main = sandbox.write(
        "fpm.conf",
        `[global]\nerror_log = ${top}/fpm.log\ninclude = ${top}/pools/*`,
      );
      const last = pools
        .map(({ path }) => path.replace(/conf$/, "sock"))
        .sort()
        .at(-1);
      await sandbox.start(installed["php-fpm"], ["-n", "-F", "-y", main], { path: `${top}/${last}` });
      if (to === "nginx") await startNginx(sandbox, mainConfig(moved(output)), target.port);
      else await startCaddy(sandbox, moved(output), target.port);

      const expected = await answersOf(apache);
      expect(expected.filter(([, status]) => status !== 200)).toEqual([]);
      expect(new Set(expected.map(([, , text]) => text)).size).toBe(9);
      expect(await answersOf(target)).toEqual(expected);
    }),
  60_000,
);
