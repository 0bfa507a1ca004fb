import { execFile } from "node:child_process";
import { promisify } from "node:util";

export const WRK_LOAD = ["--threads", "1", "--connections", "8"];

interface Load {
  readonly port: number;
  readonly target: string;
  readonly headers: Record<string, string>;
}

export async function requestsPerSecond(
  { port, target, headers }: Load,
  seconds: number,
  signal: AbortSignal,
) {
  const args = [
    ...WRK_LOAD,
    ...["--duration", `${seconds}s`, "--timeout", "30s"],
    ...Object.entries(headers).flatMap(([name, value]) => ["--header", `${name}: ${value}`]),
    `http://127.0.0.1:${port}${target}`,
  ];
  const { stdout } = await promisify(execFile)("wrk", args, { signal });
  const rate = Number(/^Requests\/sec:\s*([\d.]+)/m.exec(stdout)?.[1]);
  // A server that fails is often quick about it.
  if (!(rate > 0) || /Non-2xx|Socket errors/.test(stdout)) throw new Error(`Requests failed:\n${stdout}`);
  return rate;
}
