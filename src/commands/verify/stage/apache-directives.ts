import { resolve } from "node:path";
import type { Directive } from "../../../apache/parse/syntax-tree.js";
import { isHeeded } from "../../../apache/site/php-setting-kinds.js";
import { portOf, type Ports } from "./ports.js";
import { MOD_PHP } from "./script-responder.js";
import type { StandIns } from "./stand-ins.js";

/** What belongs to the machine, or would run a program or reach another host. */
const LEFT_OUT = new RegExp(
  `^(${`listen.* user group serverroot pidfile defaultruntimedir mutex scoreboardfile coredumpdirectory chrootdir
  load(module|file) include(optional)? (un)?define .*log typesconfig mimemagicfile namevirtualhost hostnamelookups
  (start|minspare|maxspare)(servers|threads) serverlimit thread.* maxrequestworkers maxclients
  ssl(?!engine$|requiressl$|require$|options$).* proxy(remote.*|requests|block|domain|sourceaddress|fcgibackendtype)
  noproxy balancerpersist remoteip(proxyprotocol.*|.*list)`
    .split(/\s+/)
    .join("|")})$`,
);
const PHP_HANDLER =
  /(?:application\/x-httpd-(?:ea-|alt-)?php[\d.]*|php[\d.]*-script)(?![\w-])|proxy:(?:unix:[^|]*\|)?(?:fcgi|balancer):\/\/[^\s",\]]*/gi;
const WORD = /"[^"]*"|'[^']*'|(?:\\\s|\S)+/g;

const quote = (value: string): string => `"${value.replace(/"|\\(?=\\|$)/g, "\\$&")}"`;

export interface ApachePlace extends StandIns {
  readonly ports: Ports;
  readonly serverRoot: string;
  readonly hasModPhp: boolean;
  /** In lower case: the directives of the modules that are loaded. */
  readonly known: ReadonlySet<string>;
}

async function replaceBackEnd(url: string, { backEnds, scripts, mirror }: ApachePlace): Promise<string> {
  if (url === "!" || /^balancer:\/\//i.test(url)) return url;
  const script = /^(?:unix:[^|]*\|)?fcgi:\/\/[^/]*(.*)$/i.exec(url)?.[1];
  if (script !== undefined) return `fcgi://${scripts}${script && mirror.move(script)}`;
  const { address, rest } = await backEnds.replace(url);
  return `http://${address}${rest}`;
}

async function rewriteRule(text: string, place: ApachePlace): Promise<string> {
  const [pattern = "", substitution = "", flags = ""] = text.match(WORD) ?? [];
  const url = substitution.replace(/^(["'])(.*)\1$/, "$2");
  const proxies = /[[,]\s*(p|proxy)\s*[,\]]/i.test(flags) && url !== "-";
  if (!proxies) return text;
  return `${pattern} "${await replaceBackEnd(url, place)}" ${flags}`;
}

/** The directive's line as the stage runs it, or undefined to leave it out. */
async function lineOf({ name, args, rawArgs }: Directive, place: ApachePlace): Promise<string | undefined> {
  const { mirror, ports, scripts } = place;
  const key = name.toLowerCase();
  const values = args.map(({ value }) => value);
  const [first = "", second = ""] = values;
  const real = (path: string) => resolve(place.serverRoot, path);
  const changed = (index: number, value: string) =>
    `${name} ${values.with(index, value).map(quote).join(" ")}`;
  const text = mirror.moveWithin(rawArgs.value);

  if (/^php_(admin_)?(value|flag)$/.test(key)) {
    if (!isHeeded(first, key.includes("admin"))) return undefined;
    const prefix = key.includes("admin") ? MOD_PHP.admin : MOD_PHP.value;
    return `SetEnv ${prefix}${Buffer.from(first).toString("hex")} ${quote(second)}`;
  }
  if (LEFT_OUT.test(key) || !place.known.has(key)) return undefined;
  if (values.length === 0) return name;
  switch (key) {
    case "virtualhost": {
      const addresses = new Set<string>();
      for (const port of values.map(portOf)) addresses.add(`*:${port ? await ports.standInFor(port) : "*"}`);
      return `${name} ${[...addresses].join(" ")}`;
    }
    case "sslengine": {
      const path = quote(place.certificate());
      return `${name} ${text}\nSSLCertificateFile ${path}\nSSLCertificateKeyFile ${path}`;
    }
    case "documentroot":
      return changed(0, place.workspace.makeFolder(mirror.pathOf(real(first))));
    case "directory":
    case "directorymatch":
      if (key === "directory" && first.startsWith("/"))
        return first === "/" ? `${name} /` : changed(0, mirror.move(first));
      return changed(values.length - 1, (values.at(-1) ?? "").replace(/^\^(?=\/)/, `^${mirror.top}`));
    case "alias":
    case "aliasmatch":
    case "scriptalias":
    case "scriptaliasmatch":
    case "virtualdocumentroot":
    case "virtualdocumentrootip":
    case "virtualscriptalias":
    case "virtualscriptaliasip":
      return first.toLowerCase() === "none"
        ? `${name} none`
        : changed(values.length - 1, mirror.move(values.at(-1) ?? ""));
    case "authuserfile":
    case "authgroupfile":
      return changed(0, place.keep(real(first)));
    case "rewritemap": {
      if (/^int:/i.test(second)) return `${name} ${text}`;
      const [, kind, path] = /^(txt|rnd):(.*)$/i.exec(second) ?? [];
      // A program or a database gives way to an empty table.
      return `${name} ${first} ${quote(kind && path ? `${kind}:${place.keep(real(path))}` : "txt:/dev/null")}`;
    }
    case "acceptpathinfo":
      return `${name} ${text}\nSetEnv ${MOD_PHP.pathInfo} ${text}`;
    case "limitrequestbody":
      return `${name} ${text}${place.hasModPhp ? `\nSetEnv ${MOD_PHP.bodyLimit} ${text}` : ""}`;
    case "proxy":
    case "proxyset":
    case "proxypass":
    case "proxypassmatch":
    case "proxypassreverse":
    case "balancermember": {
      const isUrl = (value: string) => /^(unix:|[\w+]+:\/\/[^*]*$)/i.test(value);
      const words = await Promise.all(
        values.map(async (value) => (isUrl(value) ? replaceBackEnd(value, place) : value)),
      );
      return `${name} ${words
        .filter((word) => !/^hc\w+=/.test(word))
        .map(quote)
        .join(" ")}`;
    }
    case "rewriterule":
      return `${name} ${await rewriteRule(
        text.replace(/(?<=[[,](?:H|T|handler|type)=)[^,\]]+/gi, (handler) =>
          handler.replace(PHP_HANDLER, `proxy:fcgi://${scripts}`),
        ),
        place,
      )}`;
    case "sethandler":
    case "addhandler":
    case "addtype":
    case "forcetype": {
      const handler = first.replace(PHP_HANDLER, `proxy:fcgi://${scripts}`);
      const runs = `\nSetEnv ${MOD_PHP.runs} ${/^proxy:/i.test(first) ? 0 : 1}`;
      if (handler !== first) return changed(0, handler) + (key === "sethandler" ? runs : "");
      return /^proxy:/i.test(first)
        ? changed(0, `proxy:${await replaceBackEnd(first.slice(6), place)}`)
        : `${name} ${text}`;
    }
    default:
      return `${name} ${text}`;
  }
}

/** Prints loaded directives with stand-ins for all that belongs to the real machine. */
export async function printDirectives(directives: readonly Directive[], place: ApachePlace): Promise<string> {
  let printed = "";
  for (const directive of directives) {
    const line = await lineOf(directive, place);
    if (line === undefined) continue;
    const { name, children } = directive;
    printed += children ? `<${line}>\n${await printDirectives(children, place)}</${name}>\n` : `${line}\n`;
  }
  return printed;
}
