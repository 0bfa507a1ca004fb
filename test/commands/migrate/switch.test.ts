import { existsSync, readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { migrate } from "../../../src/index.js";
import { useTemporaryFolders } from "../../apache/load/temporary-folder.js";
import { contentsOf } from "./servers.js";
import { standInMachine } from "./stand-in-machine.js";

const makeFolder = useTemporaryFolders();
const LIVE = "etc/letsencrypt/live/a.test";
const RENEWAL = "etc/letsencrypt/renewal/a.test.conf";
const BY_APACHE = "[renewalparams]\nauthenticator = apache\ninstaller = apache\n";
const SUCCESS = { status: 0, stderr: "" };

const site = (lines = "", root = "/srv/site", live = `/${LIVE}`) => `<VirtualHost *:443>
ServerName a.test
DocumentRoot "${root}"
SSLEngine on
SSLCertificateFile "${live}/cert.pem"
SSLCertificateKeyFile "${live}/privkey.pem"
SSLCertificateChainFile "${live}/chain.pem"
ScriptAlias /cgi-bin/ /srv/cgi/
<Directory /srv>
Require all granted
php_admin_value memory_limit 64M
</Directory>
${lines}
</VirtualHost>
`;
const certificatesIn = (live) => ({
  [`${live}/cert.pem`]: "leaf",
  [`${live}/chain.pem`]: "chain\n",
  [`${live}/privkey.pem`]: "key\n",
});

async function prepare(to, config = site(), files = {}, apache = "apache2") {
  const input = `etc/${apache}/sites.conf`;
  const root = realpathSync(
    makeFolder({
      [input]: config,
      [RENEWAL]: BY_APACHE,
      "srv/site/a": "",
      ...certificatesIn(LIVE),
      ...files,
    }),
  );
  const out = join(root, "new config's");
  const { report } = await migrate(join(root, input), { out, to, sysroot: root, modules: ["cgi"] });
  return { root, out, report, ...standInMachine(root, out, apache) };
}

describe.each([
  ["nginx", "nginx.conf", "nginx -t", "nginx"],
  ["caddy", "Caddyfile", "caddy validate", "standalone"],
])("the scripts for %s", (to, mainFile, check, authenticator) => {
  const main = `etc/${to}/${mainFile}`;

  test("switch and roll back, twice each, and lose nothing", async () => {
    const { root, out, report, run, read, write, units } = await prepare(to, site(), { [main]: "mine\n" });
    expect(report.scripts).toEqual(["switch-over.sh", "roll-back.sh", "after-renewal.sh"]);
    expect(report.files.filter((file) => file.endsWith(".sh"))).toEqual([]);

    expect(run("switch-over.sh")).toEqual(SUCCESS);
    write(main, "edited\n");
    expect(run("switch-over.sh")).toEqual(SUCCESS);
    const running = [to, "fcgiwrap.socket", expect.stringContaining("fpm")];
    expect(units("active")).toEqual(expect.arrayContaining(running));
    expect(units("active")).not.toContain("apache2");
    expect(units("enabled")).toEqual(units("active"));
    expect(read(main)).toBe(contentsOf(out)[mainFile]);
    expect(read(`${main}.~2~`)).toBe("edited\n");
    expect(read(RENEWAL)).toBe(`[renewalparams]\nauthenticator = ${authenticator}\n`);

    const joined = /\/etc\/a2n-certificates\/[\w.-]+/.exec(
      Object.values(contentsOf(join(out, "sites")))[0],
    )[0];
    expect(read(joined)).toBe("leaf\nchain\n");
    write(`${LIVE}/cert.pem`, "renewed");
    write("calls", "");
    expect(run("../etc/letsencrypt/renewal-hooks/deploy/a2n")).toEqual(SUCCESS);
    expect(read(joined)).toBe("renewed\nchain\n");
    expect(read("calls")).toContain(`systemctl reload ${to}`);

    write(main, "edited again\n");
    expect([run("roll-back.sh"), run("roll-back.sh")]).toEqual([SUCCESS, SUCCESS]);
    expect([units("active"), units("enabled")]).toEqual([["apache2"], ["apache2"]]);
    expect([read(main), read(RENEWAL), read("opened"), read("groups")]).toEqual([
      "mine\n",
      BY_APACHE,
      "",
      "",
    ]);
    expect(read(`var/lib/a2n/removed/${mainFile}`)).toBe("edited again\n");
    const left = Object.keys(contentsOf(join(root, "etc")));
    expect(left.filter((path) => /a2n|sites\//.test(path))).toEqual([]);
  });

  test.each(["apt-get install", "php-fpm", "runuser -u", check])(
    "leave Apache running when %s fails",
    async (FAIL) => {
      const { run, read, units } = await prepare(to, site(), { [main]: "mine\n" });
      expect(run("switch-over.sh", { FAIL })).toEqual({
        status: 1,
        stderr: expect.stringMatching(/Step \d+ failed/),
      });
      expect(read("calls")).not.toMatch(/^systemctl (stop|disable).* apache2/m);
      expect(run("roll-back.sh")).toEqual(SUCCESS);
      expect([units("active"), read(main), read(RENEWAL)]).toEqual([["apache2"], "mine\n", BY_APACHE]);
    },
  );

  test("start the old server again when the other does not come up", async () => {
    const { run, read, units } = await prepare(to);
    for (const fault of [{ FAIL: `systemctl restart ${to}` }, { CRASHES: to }]) {
      expect(run("switch-over.sh", fault).stderr).toContain("Apache runs again");
      expect(units("active")).toContain("apache2");
      expect(units("enabled")).not.toContain(to);
      expect(read(RENEWAL)).toBe(BY_APACHE);
    }
    expect(run("switch-over.sh")).toEqual(SUCCESS);
    expect(run("roll-back.sh", { FAIL: "systemctl start apache2" }).status).toBe(1);
    expect(units("active")).toContain(to);
  });

  test("leave alone a server that was running already", async () => {
    const { run, read, write, units } = await prepare(to, site(), { [main]: "mine\n" });
    write(`active/${to}`, "");
    expect(run("switch-over.sh").stderr).toContain("is running");
    expect(run("roll-back.sh")).toEqual(SUCCESS);
    expect([units("active"), read(main)]).toEqual([["apache2", to], "mine\n"]);
  });

  test("keep paths as text", async () => {
    const odd = "srv/it's $(touch made) `touch made`; * &";
    const config = site("", `/${odd}`, `/${odd}`);
    const { root, out, run, read } = await prepare(to, config, certificatesIn(odd));
    expect(run("switch-over.sh")).toEqual(SUCCESS);
    expect(Object.values(contentsOf(join(root, "etc/a2n-certificates")))).toEqual(["leaf\nchain\n"]);
    expect(read("opened").includes(`${root}/${odd}/privkey.pem\n`)).toBe(to === "caddy");
    expect(run("roll-back.sh")).toEqual(SUCCESS);
    expect(read("opened")).toBe("");
    expect([...readdirSync(root), ...readdirSync(out)]).not.toContain("made");
  });

  test("use Red Hat's names", async () => {
    const config = `ServerRoot /etc/httpd\nUser apache\nGroup apache\n${site("CustomLog logs/ssl_access_log common")}`;
    const pool = { "etc/php-fpm.d/www.conf": "listen.acl_users = apache,nginx\n" };
    const { out, run, read, units } = await prepare(to, config, pool, "httpd");
    const written = Object.values(contentsOf(out)).join("\n");
    expect(written).not.toMatch(/www-data|apache2|apt-get install -y|\/run\/php\//);
    expect(written).toContain(`/var/log/${to}/ssl_access.log`);
    expect(written).toContain("SELinux");
    expect(run("switch-over.sh")).toEqual(SUCCESS);
    expect(units("active")).toEqual([to, "fcgiwrap@apache.socket", "php-fpm"].sort());
    expect(read("calls")).toMatch(/^dnf install -y php-fpm fcgiwrap acl$/m);
    expect(read("groups")).toBe("apache\n");
    expect(run("roll-back.sh")).toEqual(SUCCESS);
    expect(units("active")).toEqual(["httpd"]);
  });
});

test("a log outside NGINX's folder is rotated, unless a rule does so already", async () => {
  const logs = "CustomLog /srv/logs/a.log common\nErrorLog /srv/logs/b.log";
  const { root, run, read } = await prepare("nginx", site(logs));
  const { stderr } = run("switch-over.sh", { ROTATED: `${root}/srv/logs/b.log` });
  expect(stderr).toMatch(/^Add "nginx -s reopen" .*b\.log\.\n$/);
  expect(read("etc/logrotate.d/a2n").match(/^".*/gm)).toEqual([`"${root}/srv/logs/a.log" {`]);
  expect(existsSync(join(root, "srv/logs"))).toBe(true);
  expect(run("roll-back.sh")).toEqual(SUCCESS);
  expect(read("etc/logrotate.d/a2n")).toBeUndefined();
});

test("the switch goes on without a broken site only when it is told to", async () => {
  const broken = "<VirtualHost *:80>\nServerName b.test\nRedirect\n</VirtualHost>\n";
  const { run, read } = await prepare("nginx", site() + broken);
  expect(run("switch-over.sh").status).toBe(1);
  expect(read("calls")).not.toContain("sudo");
  expect(run("switch-over.sh", { A2N_WITHOUT_BROKEN_SITES: "yes" })).toEqual(SUCCESS);
});

test("a server of plain files gets no steps for scripts or certificates", async () => {
  const modules = ["mpm_event", "authz_core", "mime", "dir"].map(
    (name) => `LoadModule ${name}_module mod_${name}.so\n`,
  );
  const { report } = await prepare("nginx", `${modules.join("")}Listen 80\nDocumentRoot /srv/site\n`);
  expect(JSON.stringify([report.switchOver, report.rollBack])).not.toMatch(/fpm|fcgiwrap|certbot|acl/i);
});
