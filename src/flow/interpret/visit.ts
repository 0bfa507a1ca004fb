import type { Host } from "../flow.js";
import type { Fact } from "../text.js";
import type { HeaderLines } from "./answer.js";
import { walk, walkAlias, type Disk, type Walk } from "./disk.js";
import { Evaluator, firstCase } from "./evaluator.js";
import type { Received } from "./request.js";

/** A request does not say these, so every one gets the same. */
const CONNECTION = {
  clientPort: "49152",
  protocol: "HTTP/1.1",
  tlsProtocol: "TLSv1.3",
  tlsCipher: "TLS_AES_256_GCM_SHA384",
} as const;

const twoDigits = (value: number): string => String(value).padStart(2, "0");

/** One request on its way through a host: all that its passes can read and change. */
export class Visit {
  readonly variables = new Map<string, string>();
  path = "/";
  query: string;
  method: string;
  redirectStatus = "";
  isLookup = false;
  /** The error whose page is being fetched. */
  errorStatus: number | undefined;
  /** Who has given the right password. */
  user = "";
  /** The realm that the client is asked to log in to. */
  realm: string | undefined;
  response: { status: number; contentType: string; headers: HeaderLines } | undefined;
  gaveUp = false;
  readonly #walks = new Map<string, Walk>();
  #isChoosingAlias = false;

  constructor(
    readonly host: Host,
    readonly request: Received,
    readonly disk: Disk,
  ) {
    this.query = request.query;
    this.method = request.method;
  }

  /** Worked out when it is read, since the root and the aliases may depend on what a step has set. */
  get walk(): Walk {
    const { disk, path } = this;
    const [place, root] = [this.#aliasedPlace(), this.fact("documentRoot")];
    const key = [path, root, place].join("\0");
    const found =
      this.#walks.get(key) ?? (place === undefined ? walk(disk, root, path) : walkAlias(disk, place, path));
    this.#walks.set(key, found);
    return found;
  }

  /** Where another path would lead. */
  walkTo(path: string): Walk {
    const own = this.path;
    this.path = path;
    const found = this.walk;
    this.path = own;
    return found;
  }

  /** An alias's own condition sees the file as if there were no aliases. */
  #aliasedPlace(): string | undefined {
    if (this.#isChoosingAlias) return undefined;
    this.#isChoosingAlias = true;
    const alias = firstCase(this, this.host.serving.alias);
    const place = alias?.value ? alias.evaluator.text(alias.value) : undefined;
    this.#isChoosingAlias = false;
    return place;
  }

  fact(name: Fact): string {
    const { request } = this;
    switch (name) {
      case "path":
      case "query":
      case "method":
      case "redirectStatus":
        return this[name];
      case "file":
      case "pathInfo":
      case "diskFile":
        return this.walk[name];
      case "fileName":
        return this.walk.file.slice(this.walk.file.lastIndexOf("/") + 1);
      case "documentRoot":
        return new Evaluator(this).text(this.host.documentRoot);
      case "scheme":
      case "hostName":
      case "port":
      case "clientAddress":
      case "serverAddress":
        return request[name];
      // A request here brings no certificate.
      case "clientVerdict":
        return request.scheme === "https" ? "NONE" : "";
      case "clientSubject":
      case "clientIssuer":
      case "clientSerial":
      case "clientValidFrom":
      case "clientValidUntil":
        return "";
      case "tlsProtocol":
      case "tlsCipher":
        return request.scheme === "https" ? CONNECTION[name] : "";
      case "clientPort":
      case "protocol":
        return CONNECTION[name];
      case "requestLine":
        return `${request.method} ${request.target} ${CONNECTION.protocol}`;
      case "requestTarget":
        return request.target;
      case "user":
        return request.login?.user ?? "";
      case "lookup":
        return this.isLookup ? "1" : "";
      case "year":
        return String(request.time.getFullYear());
      case "month":
        return twoDigits(request.time.getMonth() + 1);
      case "day":
        return twoDigits(request.time.getDate());
      case "hour":
        return twoDigits(request.time.getHours());
      case "minute":
        return twoDigits(request.time.getMinutes());
      case "second":
        return twoDigits(request.time.getSeconds());
      case "weekday":
        return String(request.time.getDay());
      case "status":
      case "contentType":
        return String(this.response?.[name] ?? "");
    }
  }
}
