// Migrates the sample server with the library: node samples/migrate-server.mjs OUTPUT_FOLDER
import console from "node:console";
import { join } from "node:path";
import process from "node:process";
import { migrate } from "a2n";

const server = join(import.meta.dirname, "server");
const out = process.argv[2] ?? "migrated";

const { ok, report, diagnostics } = await migrate(join(server, "etc/apache2"), { out, sysroot: server });

for (const { severity, file, line, message, advice } of diagnostics) {
  if (severity !== "note") console.error(`${file}:${line}: ${severity}: ${message} ${advice}`);
}
if (report) {
  for (const { name, status, files } of report.sites) console.log(`${name}: ${status} ${files.join(" ")}`);
  console.log(`Config check: ${report.check.status}. Read ${join(out, "report.html")} next.`);
}
process.exitCode = ok ? 0 : 1;
