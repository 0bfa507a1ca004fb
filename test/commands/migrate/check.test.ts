import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { defineTarget, migrate } from "../../../src/index.js";
import { useTemporaryFolders } from "../../apache/load/temporary-folder.js";
import { describeWithServers, installed } from "../../servers/installed.js";
import { TLS, virtualHost } from "./servers.js";

const makeFolder = useTemporaryFolders();

function migrateSites(text, options = {}) {
  const folder = makeFolder({ "sites.conf": text });
  return migrate(join(folder, "sites.conf"), { out: join(folder, "out"), sysroot: folder, ...options });
}

test("a check whose program is missing is skipped, with advice", async () => {
  const check = { command: ["a2n-no-such-program"], install: "Get it." };
  const to = defineTarget({
    name: "x",
    emit: () => "",
    emitTree: () => ({ files: [], check, switchOver: [], rollBack: [] }),
  });
  const { ok, report } = await migrateSites(virtualHost("a.test"), { to });
  expect(ok).toBe(true);
  expect(report.check).toMatchObject({
    status: "skipped",
    message: "a2n-no-such-program is not installed. Get it.",
  });
});

describeWithServers("NGINX's check", ["nginx"], () => {
  test("what this machine lacks is no fault, and no log is created", async () => {
    const logs = makeFolder();
    const body = `${TLS}\nCustomLog ${logs}/access.log combined\nErrorLog /no/such/logs/error.log\nProxyPass /app/ http://backend.invalid/`;
    const { ok, report } = await migrateSites(virtualHost("a.test", body, 443));
    expect(report.check.status).toBe("passed");
    expect(report.check.missing).toEqual(
      expect.arrayContaining(["/no/such/cert.pem", "/no/such/key.pem", "/no/such/logs/"]),
    );
    expect([ok, readdirSync(logs)]).toEqual([true, []]);
  });

  test("a real fault fails it", async () => {
    const file = join(makeFolder({ "cert.pem": "not a certificate" }), "cert.pem");
    const { ok, report } = await migrateSites(
      virtualHost("a.test", `SSLEngine on\nSSLCertificateFile ${file}`, 443),
    );
    expect(ok).toBe(false);
    expect(report.check).toMatchObject({
      status: "failed",
      message: expect.stringContaining("cannot load certificate"),
    });
  });

  test("sites can each have maps and dollar signs", async () => {
    const body = 'Header set X-Price "5$"\n<FilesMatch \\.css$>\nHeader set X-Kind style\n</FilesMatch>';
    const { report } = await migrateSites(virtualHost("a.test", body) + virtualHost("b.test", body));
    expect(report.check.status).toBe("passed");
    expect(report.check.message).not.toContain("[warn]");
  });

  test("the sample server migrates", async () => {
    const sysroot = fileURLToPath(new URL("../../../samples/server", import.meta.url));
    const { ok, report } = await migrate(join(sysroot, "etc/apache2"), { out: makeFolder(), sysroot });
    expect([ok, report.check.status]).toEqual([true, "passed"]);
    expect(report.sites.length).toBeGreaterThan(1);
  });
});

describeWithServers("Debian's stock config", ["apache2", "nginx"], () => {
  test("migrates with at most three warnings to a tree that NGINX accepts", async () => {
    const out = makeFolder();
    const { report, diagnostics } = await migrate("/etc/apache2", { out });
    expect(diagnostics.filter(({ severity }) => severity !== "note").slice(3)).toEqual([]);
    expect(report.check.status).toBe("passed");

    // Checked again apart from a2n's own stand-ins. Only the ports and the places written to are moved.
    for (const path of report.files) {
      const moved = readFileSync(join(out, path), "utf8")
        .replace(
          /^( *listen) (\[::\]:)?(\d+)/gm,
          (_, listen, ipv6, port) => `${listen} unix:${ipv6 ? "6-" : ""}${port}.sock`,
        )
        .replace(/\/var\/log\/\w+\//g, "")
        .replace(/^user .*/m, "pid nginx.pid;")
        .replace(
          /^http \{/m,
          `$& access_log off; ${["client_body", "fastcgi", "proxy", "scgi", "uwsgi"].map((use) => `${use}_temp_path ${use};`).join(" ")}`,
        );
      writeFileSync(join(out, path), moved);
    }
    const { status, stderr } = spawnSync(installed.nginx, ["-t", "-p", out, "-c", join(out, "nginx.conf")], {
      cwd: out,
      encoding: "utf8",
    });
    expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining("test is successful") });
  });
});
