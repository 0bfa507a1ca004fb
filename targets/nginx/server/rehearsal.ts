import type { OutputFile } from "../../../src/built-in.js";
import { directive, directivesIn, read, value, type Directive, type Node, type Word } from "../tree/tree.js";

const NOTHING = "nothing.conf";
const TEMPORARY_FOLDERS = ["client_body", "fastcgi", "proxy", "scgi", "uwsgi"];

/** For the `http` block of an NGINX that must leave the installed one's folders alone. */
export const WRITE_BELOW_PREFIX: readonly Node[] = [
  ...TEMPORARY_FOLDERS.map((use) => directive(`${use}_temp_path`, use)),
  directive("access_log", "access.log"),
];

/** Each family's directives load a file or depend on one, so they stand or fall together. */
const NEEDS_AUTHORITIES =
  /^(?:proxy_)?ssl_(?:client_certificate|trusted_certificate|crl|dhparam)$|^proxy_ssl_certificate/;
const USES_AUTHORITIES = /^ssl_verify_client$|^proxy_ssl_verify$/;

function plainTextOf(word: Word | undefined): string | undefined {
  if (typeof word !== "object") return word;
  if (word.kind === "regex") return undefined;
  const texts = word.pieces.filter((piece) => typeof piece === "string");
  return texts.length === word.pieces.length ? texts.join("") : undefined;
}

/**
 * `nginx -t` binds ports, creates logs and folders, loads certificates and looks names up. This swaps those for
 * stand-ins inside the working folder, line for line, so that what still fails is a fault in the config.
 */
export class Rehearser {
  readonly missing = new Set<string>();
  readonly files: readonly OutputFile[] = [{ path: NOTHING, content: "" }];
  readonly #sockets = new Map<string, string>();
  readonly #upstreams: ReadonlySet<string | undefined>;
  readonly #lacksAuthorities: boolean;

  constructor(
    everything: readonly Node[],
    readonly isReadable: (path: string) => boolean,
  ) {
    const heads = directivesIn(everything).map(({ words }) => words.map(plainTextOf));
    this.#upstreams = new Set(heads.filter(([name]) => name === "upstream").map(([, name]) => name));
    this.#lacksAuthorities =
      heads.filter(([name = "", path]) => NEEDS_AUTHORITIES.test(name) && this.#lacks(path)).length > 0;
  }

  rewrite(nodes: readonly Node[], parent?: Word): Node[] {
    const lacksCertificate =
      parent === "server" &&
      directivesIn(nodes).filter(
        ({ words: [name, path] }) =>
          (name === "ssl_certificate" || name === "ssl_certificate_key") && this.#lacks(plainTextOf(path)),
      ).length > 0;

    const visit = (node: Node): Node[] => {
      if (node.kind === "group") return [{ ...node, nodes: node.nodes.flatMap(visit) }];
      const [name] = node.words;
      if (!node.body) return [this.#standIn(node, lacksCertificate)];
      // The rows of a table are data, whatever they look like.
      if (name === "map" || name === "geo" || name === "types") return [node];
      const body = this.rewrite(node.body, name);
      return [{ ...node, body: name === "http" ? [...body, ...WRITE_BELOW_PREFIX] : body }];
    };
    return nodes.flatMap(visit);
  }

  #lacks(path: string | undefined): boolean {
    if (path === undefined || this.isReadable(path)) return false;
    this.missing.add(path);
    return true;
  }

  #standIn(node: Directive, lacksCertificate: boolean): Directive {
    const [name, first, ...rest] = node.words;
    if (typeof name !== "string") return node;
    const argument = plainTextOf(first);
    switch (name) {
      case "user":
        return directive("pid", "nginx.pid");
      case "listen": {
        const address = (argument ?? "").replace(/^(?:\*|0\.0\.0\.0):/, "");
        const socket = this.#sockets.get(address) ?? `unix:${this.#sockets.size}.sock`;
        this.#sockets.set(address, socket);
        return directive(name, socket, ...rest.filter((word) => !plainTextOf(word)?.startsWith("ipv6only=")));
      }
      case "access_log":
      case "error_log":
        if (argument === undefined || (name === "access_log" && argument === "off")) return node;
        if (argument.startsWith("/")) this.#lacks(argument.replace(/[^/]*$/, ""));
        return directive(name, `${name}.log`, ...rest);
      case "ssl_certificate":
      case "ssl_certificate_key":
        // With a variable in its name, a certificate is not loaded until a client connects.
        return lacksCertificate ? directive(name, read("ssl_server_name")) : node;
      case "resolver":
      case "ssl_stapling":
        return directive("include", NOTHING);
      case "server":
      case "proxy_pass":
      case "fastcgi_pass":
        return argument === undefined ? node : directive(name, value(this.#withoutLookup(argument)), ...rest);
      default:
        return this.#lacksAuthorities && (NEEDS_AUTHORITIES.test(name) || USES_AUTHORITIES.test(name))
          ? directive("include", NOTHING)
          : node;
    }
  }

  #withoutLookup(address: string): string {
    const [, scheme = "", host = "", rest = ""] = /^(\w+:\/\/)?([\w.-]*)(.*)$/s.exec(address) ?? [];
    const isName =
      /[a-z]/i.test(host) && host !== "unix" && !(this.#upstreams.has(host) && !rest.startsWith(":"));
    return isName ? `${scheme}127.0.0.1${rest}` : address;
  }
}
