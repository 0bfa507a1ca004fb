import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { statsOf } from "../../../disk/disk.js";
import { StageError } from "./errors.js";
import { requireProgram } from "./installed.js";
import { portOf, Ports } from "./ports.js";
import type { StandIns } from "./stand-ins.js";
import { everyStatement, parseNginx, printNginx, unquote, type Statement } from "./statements.js";

const CONFIG_FOLDER = "/etc/nginx";
const MAX_INCLUDE_DEPTH = 10;
const TEMPORARY_FOLDERS = ["client_body", "fastcgi", "proxy", "scgi", "uwsgi"];
const TABLES = /^(map|geo|types|split_clients)$/;
/** What belongs to the machine, writes to it, or reaches another host. */
const LEFT_OUT =
  /^((access|error)_log|resolver.*|\w+_temp_path|\w+_(store|bind)|(proxy|fastcgi)_cache.*|proxy_ssl_.*|dav_.*|ssl_(?!certificate(_key)?$).*)$/;
const UNSAFE = /^(perl|js_)|lua|^(uwsgi|scgi|grpc|memcached)_pass$/;

function inline(statements: readonly Statement[], depth = 0): Statement[] {
  return statements.flatMap(({ words, body }) => {
    if (words[0] !== "include") return [{ words, body: body && inline(body, depth) }];
    const path = resolve(CONFIG_FOLDER, unquote(words[1]));
    if (depth > MAX_INCLUDE_DEPTH || !statsOf(path)?.isFile())
      throw new StageError(
        `The config includes ${path}, which cannot be read as one file. Put its text in the config.`,
      );
    return inline(parseNginx(readFileSync(path, "utf8")), depth + 1);
  });
}

/** What goes inside `http`, whichever layout the config has. */
function httpBodyOf(statements: readonly Statement[]): readonly Statement[] {
  const named = (name: string) => statements.find(({ words, body }) => body && words[0] === name);
  const has = (name: string) => statements.some(({ words }) => words[0] === name);
  const stock = parseNginx(
    `include mime.types; ${has("default_type") ? "" : "default_type application/octet-stream;"}`,
  );
  const site = named("server") ? statements : [{ words: ["server"], body: statements }];
  return named("http")?.body ?? [...stock, ...site];
}

class NginxSwapper {
  readonly #upstreams: ReadonlySet<string | undefined>;
  /** Every address becomes the same one, so a port's options may be given only once. */
  readonly #defaults = new Set<number>();

  constructor(
    everything: readonly Statement[],
    readonly standIns: StandIns,
    readonly ports: Ports,
  ) {
    this.#upstreams = new Set(
      everything.filter(({ words }) => words[0] === "upstream").map(({ words }) => words[1]),
    );
  }

  async swap(statements: readonly Statement[], parent = ""): Promise<Statement[]> {
    const swapped: Statement[] = [];
    const listening = new Set<number>();
    const lacksListen = parent === "server" && !statements.some(({ words }) => words[0] === "listen");
    for (const { words, body } of lacksListen ? [{ words: ["listen", "80"] }, ...statements] : statements) {
      const moved = words.map((word) =>
        this.standIns.mirror.moveWithin(word).replace(/(?<=\$\{?)server_port\b/g, "a2n_real_port"),
      );
      const made = TABLES.test(parent)
        ? moved.map((word) => this.#inTable(word))
        : await this.#wordsFor(moved, parent, listening);
      if (made) swapped.push({ words: made, body: body && (await this.swap(body, unquote(words[0]))) });
    }
    return swapped;
  }

  /** A map may choose the password file. */
  #inTable(word: string): string {
    const { mirror, passwordFiles, keep } = this.standIns;
    const path = mirror.restore(unquote(word));
    return passwordFiles.has(path) ? `"${keep(path)}"` : word;
  }

  async #wordsFor(words: string[], parent: string, listening: Set<number>): Promise<string[] | undefined> {
    const { mirror, backEnds, scripts, certificate, keep } = this.standIns;
    const [name, first, rest] = [unquote(words[0]), unquote(words[1]), words.slice(2)];
    if (LEFT_OUT.test(name)) return undefined;
    if (UNSAFE.test(name))
      throw new StageError(`${name} has no stand-in. Take it out of the config to verify the rest.`);
    switch (name) {
      case "listen": {
        const port = portOf(first) ?? 80;
        if (listening.has(port) || rest.includes("quic")) return undefined;
        listening.add(port);
        const isDefault = rest.includes("default_server") && !this.#defaults.has(port);
        if (isDefault) this.#defaults.add(port);
        const usesTls = rest.includes("ssl");
        const address = `127.0.0.1:${await this.ports.standInFor(port, usesTls ? "https" : "http")}`;
        return [name, address, ...(usesTls ? ["ssl"] : []), ...(isDefault ? ["default_server"] : [])];
      }
      case "root":
      case "alias":
        return first.startsWith("$") ? words : [name, `"${mirror.move(first)}"`];
      case "auth_basic_user_file":
        return first.includes("$")
          ? words
          : [name, `"${keep(resolve(CONFIG_FOLDER, mirror.restore(first)))}"`];
      case "ssl_certificate":
      case "ssl_certificate_key":
        return [name, `"${certificate()}"`];
      case "fastcgi_pass":
        return [name, scripts];
      case "server":
        return parent === "upstream" ? [name, (await backEnds.replace(first)).address, ...rest] : words;
      case "proxy_pass": {
        const upstream = /^https?:\/\/([\w.-]+)(?:$|\/|\$(?:request_)?uri)/.exec(first)?.[1];
        if (upstream && this.#upstreams.has(upstream)) return [name, `"${first.replace(/^https/, "http")}"`];
        const { address, rest: path } = await backEnds.replace(first);
        return [name, `"http://${address}${path}"`];
      }
      default:
        return words;
    }
  }
}

export async function startNginx(config: string, standIns: StandIns): Promise<Ports> {
  const { workspace, mirror } = standIns;
  const home = join(workspace.folder, "nginx");
  const ports = new Ports(workspace);
  const http = inline(httpBodyOf(parseNginx(config)));
  const body = await new NginxSwapper(everyStatement(http), standIns, ports).swap(http);
  const path = workspace.write(
    join(home, "nginx.conf"),
    `daemon off; pid nginx.pid; error_log stderr; events {}
http {
access_log off;
${TEMPORARY_FOLDERS.map((use) => `${use}_temp_path ${use};`).join("\n")}
${body.some(({ words }) => words[0] === "root") ? "" : `root "${mirror.pathOf("/usr/share/nginx/html")}";`}
${printNginx(body)}
map $server_port $a2n_real_port { ${ports
      .pairs()
      .map(([port, standIn]) => `${standIn} ${port};`)
      .join(" ")} }
}
`,
  );
  await workspace.start(
    "NGINX",
    home,
    [requireProgram("NGINX"), "-p", home, "-c", path, "-e", "stderr"],
    ports.standIns(),
  );
  return ports;
}
