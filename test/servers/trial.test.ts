import { execFile, execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { migrate, verifyServers } from "../../src/index.js";
import { startApacheWith, stockConfig } from "./apache.js";
import { Running } from "./before-and-after.js";
import { freePort, Sandbox } from "./sandbox.js";

function site(sandbox: Sandbox, plain: number, secure: number) {
  const root = join(sandbox.folder, "www");
  sandbox.write("www/index.html", "home");
  sandbox.write("www/folder/a.txt", "a");
  const [cert, key] = [sandbox.write("site.crt", ""), sandbox.write("site.key", "")];
  const request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=shop.test";
  execFileSync("openssl", [...request.split(" "), "-out", cert, "-keyout", key], { stdio: "ignore" });
  return `${stockConfig(sandbox, root, plain)}
    <IfModule !ssl_module>
      LoadModule ssl_module /usr/lib/apache2/modules/mod_ssl.so
    </IfModule>
    LoadModule status_module /usr/lib/apache2/modules/mod_status.so
    <Location /server-status>
      SetHandler server-status
      Require local
    </Location>
    Listen 127.0.0.1:${secure} https
    <VirtualHost *:${plain}>
      ServerName example.com
      CustomLog ${sandbox.folder}/apache/live.log "%h %r"
      RewriteEngine On
      RewriteCond %{SERVER_PORT} =${plain}
      RewriteRule ^/port$ /on-%{SERVER_PORT} [R,L]
    </VirtualHost>
    <VirtualHost *:${secure}>
      ServerName shop.test
      SSLEngine on
      SSLCertificateFile ${cert}
      SSLCertificateKeyFile ${key}
      RewriteEngine On
      RewriteCond %{SERVER_PORT} !=${secure}
      RewriteRule ^ https://shop.test/ [R,L]
      Redirect /old /folder/
    </VirtualHost>`;
}

test.each(["nginx", "caddy"] as const)(
  "a trial of %s runs beside Apache, by the report's commands",
  (to) =>
    Sandbox.run(async (sandbox) => {
      const [plain, secure, ...spare] = [
        await freePort(),
        await freePort(),
        await freePort(),
        await freePort(),
      ];
      const config = site(sandbox, plain, secure);
      await startApacheWith(sandbox, config, plain);
      const input = sandbox.write("apache/input.conf", config);
      const out = join(sandbox.folder, "out");
      const { report } = await migrate(input, { to, out, listen: spare.map(String) });
      const { steps, stop } = report.trial;

      // The commands run as this user, in the sandbox.
      const folder = join(sandbox.folder, "run");
      const run = (command: string) => {
        const own = command.replace(/sudo chown .*? && |sudo (?:-u caddy )?/g, "");
        return promisify(execFile)("bash", ["-c", own.replaceAll("/run/a2n-trial", folder)], { cwd: out });
      };
      const commands = steps.flatMap(({ command }) => command ?? []);
      sandbox.onClose(() => run(stop[0].command));
      for (const command of commands.filter((one) => one.includes("/run/a2n-trial"))) await run(command);

      const comparisons = commands.filter((one) => one.startsWith("a2n verify"));
      expect(comparisons).toHaveLength(2);
      expect(commands.slice(-2)).toEqual(comparisons);
      for (const command of comparisons) {
        const flag = (name: string) => new RegExp(`--${name} (\\S+)`).exec(command)[1];
        const result = await verifyServers(flag("old"), flag("new"), {
          input: command.split(" ")[2],
          host: flag("host"),
          insecure: command.includes("--insecure"),
          requests: ["/port", "/folder", "/old", "/server-status"],
          rate: 1000,
        });
        expect(result.differences).toEqual([]);
        expect(result.asked).toBeGreaterThan(10);
      }
      const trial = new Running(spare[0]);
      const moved = await trial.ask("/port", { headers: { Host: `example.com:${plain}` } });
      expect(moved.headers.location).toMatch(new RegExp(`/on-${plain}$`));
      await expect(trial.ask("/", { host: "127.0.0.2" })).rejects.toThrow("ECONNREFUSED");
      expect(readFileSync(join(folder, "access.log"), "utf8")).toContain("/port");

      const installed = report.files.map((file) => readFileSync(join(out, file), "utf8")).join();
      for (const port of spare) expect(installed).not.toContain(`:${port}`);
      expect(JSON.stringify([report.files, report.switchOver])).not.toContain("trial");

      for (const { command } of stop) await run(command);
      while (await trial.ask("/").catch(() => undefined));
      expect(existsSync(folder)).toBe(false);
      expect((await new Running(plain).ask("/")).text).toBe("home");
    }),
  60_000,
);

test("a trial takes no port of Apache's or a back end's", () =>
  Sandbox.run(async (sandbox) => {
    const config = "<VirtualHost *:80>\nProxyPass / http://127.0.0.1:8080/\n</VirtualHost>";
    const out = join(sandbox.folder, "out");
    const { report, diagnostics } = await migrate(sandbox.write("in/a.conf", config), {
      out,
      listen: ["80"],
    });
    expect(report.trial.ports).toEqual([{ socket: "80", usesTls: false, address: "127.0.0.1", port: 8081 }]);
    expect(diagnostics.map(({ message }) => message).join()).toContain("--listen 80 is not applied");
  }));
