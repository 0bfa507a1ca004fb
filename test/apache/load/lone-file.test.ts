import { convert, convertPath } from "../../../src/index.js";
import { useTemporaryFolders } from "./temporary-folder.js";

const makeFolder = useTemporaryFolders();
const host = (body) =>
  `<VirtualHost *:443>\nServerName a.test\nDocumentRoot /var/www/a\n${body}\nSSLCertificateFile /c.pem\nSSLCertificateKeyFile /k.pem\n</VirtualHost>\n`;
const CERTBOT = "Include /etc/letsencrypt/options-ssl-apache.conf";

test.each([
  [CERTBOT, "ssl_protocols TLSv1.2 TLSv1.3"],
  ["Include conf-available/php8.1-fpm.conf", "unix:/run/php/php8.1-fpm.sock"],
  ["Include /etc/httpd/conf.d/php.conf", "unix:/run/php-fpm/www.sock"],
  ["Include conf-available/serve-cgi-bin.conf", "/usr/lib/cgi-bin"],
])("a missing stock file has its usual effect: %s", (line, effect) => {
  const { output, diagnostics } = convert(host(line), { modules: ["cgi"] });
  expect(output).toContain(effect);
  expect(diagnostics).toContainEqual(expect.objectContaining({ code: "include-assumed", line: 4 }));
});

test("a stock file that is there is read", async () => {
  const sysroot = makeFolder({
    "a.conf": host(CERTBOT),
    "etc/letsencrypt/options-ssl-apache.conf": "SSLEngine on\nSSLProtocol TLSv1.3\n",
  });
  expect((await convertPath(`${sysroot}/a.conf`, { sysroot })).output).toContain("ssl_protocols TLSv1.3;");
});

test.each(["Include /etc/own.conf", "Include /etc/own/*.conf", "Use Common a"])(
  "the error for %s names the flag that goes on without it",
  (line) => {
    expect(convert(host(line)).diagnostics).toContainEqual(
      expect.objectContaining({ severity: "error", advice: expect.stringContaining("--skip-missing") }),
    );
    const { output, diagnostics } = convert(host(line), { skipMissing: true });
    expect(output).toContain("server_name a.test");
    expect(diagnostics).toContainEqual(expect.objectContaining({ code: "missing-skipped", line: 4 }));
  },
);

test("an error closes a nested folder of a tree, but stops the run in its top file", async () => {
  const broken = "RewriteEngine On\nRewriteRule ( /x\n";
  const nested = await convertPath(makeFolder({ ".htaccess": "", "old/.htaccess": broken }));
  expect(nested.output).toMatch(/location .*\/old[^}]*(return 403|deny all)/);
  expect(nested.diagnostics).toMatchObject([{ code: "access-file-broken", file: "old/.htaccess", line: 2 }]);
  expect((await convertPath(makeFolder({ ".htaccess": broken }))).output).toBe("");
});
