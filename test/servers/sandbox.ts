import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
  openSync,
  closeSync,
} from "node:fs";
import { connect, createServer, type AddressInfo, type NetConnectOpts } from "node:net";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** Servers that root starts must hand their work to another user. */
export const isRoot = process.getuid?.() === 0;

/** A temporary folder, and what runs in it. */
export class Sandbox {
  readonly folder = mkdtempSync(join(tmpdir(), "a2n-"));
  readonly #stops: (() => unknown)[] = [];

  /** Lends `work` a sandbox. However that ends, everything started is stopped and the folder removed. */
  static async run<Result>(work: (sandbox: Sandbox) => Promise<Result>): Promise<Result> {
    const sandbox = new Sandbox();
    try {
      chmodSync(sandbox.folder, 0o755);
      return await work(sandbox);
    } finally {
      await Promise.allSettled(sandbox.#stops.map(async (stop) => stop()));
      rmSync(sandbox.folder, { recursive: true, force: true });
    }
  }

  onClose(stop: () => unknown) {
    this.#stops.push(stop);
  }

  /** Writes a file that the servers' user can read whatever the umask, and returns its path. */
  write(name: string, content: string | Buffer): string {
    const path = join(this.folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    for (let part = path; part.length > this.folder.length; part = dirname(part)) {
      chmodSync(part, part === path ? 0o644 : 0o755);
    }
    return path;
  }

  /** Starts a server, and waits until it accepts connections at `address`. */
  async start(program: string, args: string[], address: NetConnectOpts, env: Record<string, string> = {}) {
    const log = this.write(`${basename(program)}.out`, "");
    const output = openSync(log, "a");
    // Apache signals its whole process group when it stops, so each server gets a group of its own.
    // Ctrl-C then misses it, so setpriv ties its life to ours.
    const server = spawn("setpriv", ["--pdeathsig", "TERM", program, ...args], {
      detached: true,
      stdio: ["ignore", output, output],
      env: { PATH: process.env.PATH, PHP_INI_SCAN_DIR: "", ...env },
    });
    closeSync(output);
    await once(server, "spawn");
    const exited = once(server, "exit");
    this.onClose(() => (server.kill(), exited));
    const deadline = Date.now() + 30_000;
    while (!(await accepts(address))) {
      if (server.exitCode !== null || server.signalCode !== null || Date.now() > deadline) {
        throw new Error(`${program} did not start:\n${readFileSync(log, "utf8")}`);
      }
      await sleep(20);
    }
  }
}

async function accepts(address: NetConnectOpts): Promise<boolean> {
  const socket = connect(address);
  try {
    await once(socket, "connect");
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
