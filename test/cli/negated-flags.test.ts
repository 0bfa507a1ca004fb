import { spawnSync } from "node:child_process";
import { useBuiltCommand } from "./built-command.js";

const command = useBuiltCommand();
const convert = (...flags: string[]) =>
  spawnSync(process.execPath, [command, "convert", ...flags], {
    input: "Options -Indexes",
    encoding: "utf8",
  });

test("--no-ipv6 drops NGINX's IPv6 port", () => {
  expect(convert().stdout).toContain("[::]:80");
  expect(convert("--no-ipv6").stdout).toMatch(/listen 80;\n(?!.*\[::\])/);
});

test("a flag without effect is named without --verbose, and passes --strict", () => {
  const { status, stderr } = convert("--to", "cloudflare", "--no-redirect-url", "--strict");
  expect(stderr).toContain("--no-redirect-url is not applied");
  expect(status).toBe(0);
});
