import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { convert } from "../../../src/commands/convert/convert.js";
import { useTemporaryFolders } from "../../apache/load/temporary-folder.js";
import { describeWithServers } from "../../servers/installed.js";

const makeFolder = useTemporaryFolders();
const isRoot = process.getuid() === 0;
const AS_NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"];

function openFolder(files = {}, mode = 0o755) {
  const folder = makeFolder(files);
  chmodSync(dirname(folder), 0o755);
  chmodSync(folder, mode);
  return folder;
}

const RULES = `RewriteEngine On
RewriteRule ^old/(\\d+)$ /new/$1 [R=301,L]
RewriteRule ^private/ - [F]
RewriteRule ^item/(\\d+)$ index.php?id=$1 [QSA,L]
`;
const BROKEN = RULES.replace("/new/", "/wrong/")
  .replace(/.*\[F\]\n/, "")
  .replace("QSA,", "");
const site = openFolder({ ".htaccess": RULES, "index.php": "<?php", "private/key.txt": "key" });
const built = openFolder({ "package.json": '{ "type": "module" }' });
beforeAll(() =>
  execFileSync(process.execPath, [
    fileURLToPath(new URL("../../../scripts/build.js", import.meta.url)),
    built,
  ]),
);

function start(prefix, args) {
  const temporary = openFolder({}, 0o777);
  const [program, ...rest] = [...prefix, process.execPath, join(built, "cli.js"), "verify", site, ...args];
  const child = spawn(program, rest, { cwd: site, env: { ...process.env, TMPDIR: temporary } });
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]).then(
    ([stdout, stderr, [status]]) => ({ stdout, stderr, status }),
  );
  return { child, temporary, ended };
}

function configFor(rules, to) {
  const path = join(openFolder(), "edited.conf");
  writeFileSync(path, convert(rules, { to }).output);
  return path;
}

function readProcess(id, file) {
  try {
    return readFileSync(`/proc/${id}/${file}`, "utf8");
  } catch {
    return "";
  }
}

const descendantsOf = (id) =>
  readProcess(id, `task/${id}/children`)
    .split(" ")
    .filter(Boolean)
    .flatMap((child) => [child, ...descendantsOf(child)]);
const isRunning = (id) => /^State:\s+[^Z\s]/m.test(readProcess(id, "status"));

const users = isRoot
  ? [
      ["root", []],
      ["an ordinary user", AS_NOBODY],
    ]
  : [["an ordinary user", []]];

for (const to of ["nginx", "caddy"]) {
  describeWithServers(`verify --to ${to}`, ["apache2", to], () => {
    test.each(users)(
      "passes a right conversion as %s",
      async (_, prefix) => {
        const { ended, temporary } = start(prefix, ["--to", to]);
        expect(await ended).toEqual({
          status: 0,
          stderr: "",
          stdout: expect.stringMatching(
            /^Requests: (\d\d+) compared, \1 the same, 0 different, \d+ left out\.\n$/,
          ),
        });
        expect(readdirSync(temporary)).toEqual([]);
      },
      60_000,
    );

    test.each(users)(
      "catches a wrong redirect, a lost deny rule and a dropped query as %s",
      async (_, prefix) => {
        const { status, stdout, stderr } = await start(prefix, [
          "--to",
          to,
          "--json",
          "--config",
          configFor(BROKEN, to),
        ]).ended;
        expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
        const { differences } = JSON.parse(stdout);
        const expectAt = (line, apache, target) =>
          expect(differences).toContainEqual(
            expect.objectContaining({
              source: { file: ".htaccess", line },
              apache: expect.objectContaining(apache),
              target: expect.objectContaining(target),
            }),
          );
        expectAt(
          2,
          { location: expect.stringContaining("/new/") },
          { location: expect.stringContaining("/wrong/") },
        );
        expectAt(3, { status: 403 }, { status: 200, served: expect.stringContaining("key.txt") });
        expectAt(
          4,
          { query: expect.stringMatching(/^id=\d+&page=2/) },
          { query: expect.stringMatching(/^id=\d+$/) },
        );
      },
      60_000,
    );

    test("leaves no process and no file after Ctrl-C", async () => {
      const many = Array.from({ length: 20_000 }, (_, at) => `/item/${at}`).join("\n");
      const { child, temporary, ended } = start(
        [],
        ["--to", to, "--requests", join(openFolder({ many }), "many")],
      );
      const names = () => descendantsOf(child.pid).map((id) => readProcess(id, "comm").trim());
      while (child.exitCode === null && !(names().includes(to) && names().includes("apache2")))
        await pause(50);
      await pause(500);
      const started = descendantsOf(child.pid);
      child.kill("SIGINT");
      await ended;
      expect(started.length).toBeGreaterThan(1);
      expect(started.filter(isRunning)).toEqual([]);
      expect(readdirSync(temporary)).toEqual([]);
    }, 60_000);
  });
}
