import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { useBuiltCommand } from "../cli/built-command.js";

const command = useBuiltCommand();
const run = (...args) => spawnSync(process.execPath, [command, "playground", ...args], { encoding: "utf8" });

test("serves the page and nothing else, on loopback", async () => {
  const server = spawn(process.execPath, [command, "playground"]);
  try {
    const [said] = await once(server.stdout, "data");
    const [address, port] = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(said);
    const page = await fetch(address);
    expect(page.headers.get("content-type")).toBe("text/html; charset=utf-8");
    expect(await page.text()).toBe(readFileSync(join(dirname(command), "playground/index.html"), "utf8"));
    expect((await fetch(`${address}cli.js`)).status).toBe(404);
    expect((await fetch(address, { method: "POST" })).status).toBe(405);
    expect(run("--port", port)).toMatchObject({ status: 2, stderr: expect.stringContaining("it is in use") });
  } finally {
    server.kill();
  }
});

test("refuses what is no port", () => {
  expect(run("--port", "70000")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--port must be"),
  });
});
