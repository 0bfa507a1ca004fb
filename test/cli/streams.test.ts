import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync } from "node:fs";
import { useBuiltCommand } from "./built-command.js";

const command = [useBuiltCommand(), "convert"];

const WARNS = "Redirect 301 /old https://example.org/new\nNoSuchDirective on\n";

test("standard input is decoded", () => {
  const { stdout } = spawnSync(process.execPath, command, { input: Buffer.from(WARNS, "utf16le") });
  expect(stdout.toString()).toContain("example.org/new");
});

test("closed pipes end the run quietly", async () => {
  const child = spawn(process.execPath, command);
  child.stdout.destroy();
  child.stderr.destroy();
  child.stdin.end(WARNS);
  expect(await once(child, "exit")).toEqual([0, null]);
}, 60_000);

(existsSync("/dev/full") ? test : test.skip)("a full disk is named, and fails the run", () => {
  const full = openSync("/dev/full", "w");
  const { status, stderr } = spawnSync(process.execPath, command, {
    input: WARNS,
    stdio: ["pipe", full, "pipe"],
  });
  closeSync(full);
  expect(status).toBe(2);
  expect(stderr.toString()).toMatch(/a2n: Cannot write the output: .*no space left.*\n$/);
});

test("--print-flow writes to standard error, and leaves the output as it is", () => {
  const run = (...flags) =>
    spawnSync(process.execPath, [...command, ...flags], { input: WARNS, encoding: "utf8" });
  const { stdout, stderr } = run("--print-flow");
  expect(stdout).toBe(run().stdout);
  expect(stderr).toMatch(
    /^== the host, as planned\n.*redirect\(status: 301.*^== after useFallbacks: no change$/ms,
  );
});
