import type { Host } from "../../flow/flow.js";
import type { Server, Tls } from "../../flow/server.js";
import { pathWithin } from "../../paths.js";
import { movedLog } from "../output/moved-log.js";
import { logFolderOf, type JoinedChain, type NewServer } from "./change.js";
import { isLogFile } from "./inventory.js";

export const CHAINS_FOLDER = "/etc/a2n-certificates";

/** What logrotate reads as it is written. */
const PLAIN_PATH = /^[\w/.@+ -]+$/;

const flattened = (path: string): string => path.replace(/^\/(?:var\/log\/)?/, "").replace(/[^\w.@+]+/g, "-");

/** Points hosts at the files that the switch provides: joined certificates, and logs that can be written and rotated. */
export class OwnPaths {
  readonly chains: JoinedChain[] = [];
  readonly #newServer: NewServer;
  readonly #servers = new Map<Server, Server>();

  constructor(newServer: NewServer) {
    this.#newServer = newServer;
  }

  inHost(host: Host): Host {
    const server = this.#servers.get(host.server) ?? this.#inServer(host.server);
    this.#servers.set(host.server, server);
    const folders = host.folders?.map((part) => ({ ...part, host: this.inHost(part.host) }));
    return { ...host, server, ...(folders && { folders }) };
  }

  #inServer(server: Server): Server {
    const { tls, accessLogs, errorLog } = server;
    return {
      ...server,
      tls: tls && this.#inTls(tls),
      accessLogs: accessLogs?.map((log) => ({ ...log, file: this.#logFor(log.file) })),
      errorLog: errorLog && { ...errorLog, file: this.#logFor(errorLog.file) },
    };
  }

  #inTls({ chain, ...tls }: Tls): Tls {
    const certificates = tls.certificates.map(({ certificate, key }) => ({
      certificate:
        chain === undefined || chain === certificate ? certificate : this.#join(certificate, chain),
      key,
    }));
    return { ...tls, certificates };
  }

  #join(certificate: string, chain: string): string {
    const known = this.chains.find(({ parts }) => parts[0] === certificate && parts[1] === chain);
    if (known) return known.path;
    const name = `${this.chains.length + 1}-${flattened(certificate.split("/").slice(-2).join("/"))}`;
    const path = `${CHAINS_FOLDER}/${name}`;
    this.chains.push({ path, parts: [certificate, chain] });
    return path;
  }

  #logFor(file: string): string {
    if (!isLogFile(file)) return file;
    const folder = logFolderOf(this.#newServer);
    const name = pathWithin(folder, movedLog(file, folder));
    // Only root can be sure to write in a folder that was made for Apache's logs.
    if (name === undefined && this.#newServer.startsAsRoot && PLAIN_PATH.test(file)) return file;
    // The package's rule for logrotate takes `*.log`.
    return `${folder}/${(name ?? flattened(file)).replace(/[._-]log$/, "")}.log`;
  }
}
