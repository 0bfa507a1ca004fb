import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { connect, createServer, type AddressInfo, type Server, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { StageError } from "./errors.js";
import { findProgram } from "./installed.js";

const NOBODY = 65534;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const START_MILLISECONDS = 30_000;

async function accepts(port: number): Promise<boolean> {
  const socket = connect(port, "127.0.0.1");
  try {
    await once(socket, "connect");
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

const isRunning = (child: ChildProcess): boolean => child.exitCode === null && child.signalCode === null;

function killGroup({ pid }: ChildProcess): void {
  try {
    if (pid !== undefined) process.kill(-pid, "SIGKILL");
  } catch {
    // It has ended already.
  }
}

/** A temporary folder and what runs in it. All of it ends with this process at the latest. */
export class Workspace {
  readonly folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "a2n-")));
  /** Root hands the folder and the servers to a user without rights. */
  readonly #user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  readonly #children: ChildProcess[] = [];
  readonly #servers = new Set<Server>();
  readonly #sockets = new Set<Socket>();
  readonly #reserved: Server[] = [];

  constructor() {
    this.#handOver(this.folder);
    process.on("exit", this.#end);
    for (const signal of SIGNALS) process.on(signal, this.#interrupt);
  }

  makeFolder(path: string): string {
    if (fs.existsSync(path)) return path;
    this.makeFolder(dirname(path));
    fs.mkdirSync(path);
    this.#handOver(path);
    return path;
  }

  write(path: string, content: string | Buffer, mode = 0o644): string {
    this.makeFolder(dirname(path));
    fs.writeFileSync(path, content, { mode });
    this.#handOver(path);
    return path;
  }

  link(path: string, target: string): void {
    this.makeFolder(dirname(path));
    fs.symlinkSync(target, path);
    this.#handOver(path);
  }

  async listen(server: Server): Promise<number> {
    this.#servers.add(server);
    server.on("connection", (socket) => {
      this.#sockets.add(socket);
      socket.on("error", () => socket.destroy()).on("close", () => this.#sockets.delete(socket));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    return (server.address() as AddressInfo).port;
  }

  /** The port stays taken until a server starts, so that no two are alike. */
  reservePort(): Promise<number> {
    const server = createServer();
    this.#reserved.push(server);
    return this.listen(server);
  }

  /** Starts a server in `home`, and waits until it accepts connections on all its ports. */
  async start(title: string, home: string, command: readonly string[], ports: readonly number[]) {
    await Promise.all(this.#reserved.splice(0).map((server) => once(server.close(), "close")));
    const log = this.write(join(home, "output.log"), "");
    const output = fs.openSync(log, "a");
    // setpriv ends the server even when this process is killed outright.
    const setpriv = findProgram("setpriv");
    const [program = "", ...args] = setpriv ? [setpriv, "--pdeathsig", "TERM", ...command] : command;
    // Apache signals its whole process group when it stops, so each server gets a group of its own.
    const child = spawn(program, args, {
      ...this.#user,
      cwd: home,
      detached: true,
      stdio: ["ignore", output, output],
      env: { HOME: home, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, TMPDIR: home },
    });
    fs.closeSync(output);
    await once(child, "spawn").catch((error: unknown) => {
      throw new StageError(`${title} did not start: ${String(error)}`);
    });
    this.#children.push(child);
    const deadline = Date.now() + START_MILLISECONDS;
    for (const port of ports) {
      while (!(await accepts(port))) {
        if (!isRunning(child) || Date.now() > deadline) {
          const said = fs.readFileSync(log, "utf8").replace(/^\{"level":"(info|warn)".*\n/gm, "");
          throw new StageError(`${title} did not start:\n${said.replaceAll(`${this.folder}/`, "").trim()}`);
        }
        await sleep(20);
      }
    }
  }

  async stop(): Promise<void> {
    const exits = this.#children.filter(isRunning).map((child) => once(child, "exit"));
    // Asked nicely, Apache gives back its shared memory and semaphores.
    for (const child of this.#children) child.kill();
    await Promise.race([Promise.all(exits), sleep(2000, undefined, { ref: false })]);
    this.#end();
    await Promise.all(exits);
  }

  readonly #end = (): void => {
    process.off("exit", this.#end);
    for (const signal of SIGNALS) process.off(signal, this.#interrupt);
    this.#children.splice(0).forEach(killGroup);
    for (const server of this.#servers) server.close();
    for (const socket of this.#sockets) socket.destroy();
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  };

  readonly #interrupt = (signal: NodeJS.Signals): void => {
    this.#end();
    // Listening took away the signal's usual effect.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };

  #handOver(path: string): void {
    if (this.#user) fs.lchownSync(path, this.#user.uid, this.#user.gid);
  }
}
