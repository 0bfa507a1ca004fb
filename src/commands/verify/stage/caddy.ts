import { join } from "node:path";
import { StageError } from "./errors.js";
import { requireProgram } from "./installed.js";
import { Ports } from "./ports.js";
import type { StandIns } from "./stand-ins.js";
import { parseCaddyfile, printCaddyfile, unquote, type Statement } from "./statements.js";

const KEPT_OPTIONS = /^(order|auto_https|servers|default_sni)$/;
/** What belongs to the machine, or reaches another host. */
const LEFT_OUT =
  /^(log|bind|tls(_\w+)?|health_\w+|dynamic|resolvers|forward_proxy_url|network_proxy|tracing|acme_server)$/;
/** Their rows are data, whatever they look like. */
const TABLES = /^(map|vars|header|basic_?auth)$/;

const isSnippet = ({ words }: Statement): boolean => /^&?\(.*\)$/.test(words[0] ?? "");
const isMatcher = (word: string): boolean => /^[@*/]/.test(word);

function wordsFor(
  words: string[],
  parent: string,
  standIns: StandIns,
  snippets: ReadonlySet<string>,
): string[] {
  const [name, rest] = [unquote(words[0]), words.slice(1)];
  switch (name) {
    case "root": {
      const path = unquote(rest.at(-1));
      // Under the root "/", paths are whole, and have been moved already.
      return path.startsWith("{") || (path === "/" && parent === "file")
        ? words
        : words.with(-1, `"${standIns.mirror.move(path)}"`);
    }
    case "import":
      if (snippets.has(`(${unquote(rest[0])})`)) return words;
      throw new StageError(`The config imports ${unquote(rest[0])}. Put its text in the config.`);
    default:
      return words;
  }
}

async function swap(
  statements: readonly Statement[],
  standIns: StandIns,
  snippets: ReadonlySet<string>,
  { parent = "", runsScripts = false } = {},
): Promise<Statement[]> {
  const swapped: Statement[] = [];
  for (const { words, body } of statements) {
    const name = unquote(words[0]);
    let made = words.map((word) => standIns.mirror.moveWithin(word));
    const isScripts =
      name === "php_fastcgi" || (body?.some(({ words }) => words.join(" ") === "transport fastcgi") ?? false);
    if (!TABLES.test(parent)) {
      if (LEFT_OUT.test(name)) continue;
      if (/^(php_fastcgi|reverse_proxy|forward_auth|to)$/.test(name)) {
        for (const [index, word] of made.entries()) {
          if (index === 0 || (index === 1 && isMatcher(word))) continue;
          made[index] =
            isScripts || runsScripts
              ? standIns.scripts
              : (await standIns.backEnds.replace(unquote(word))).address;
        }
      } else made = wordsFor(made, parent, standIns, snippets);
    }
    swapped.push({
      words: made,
      body:
        body &&
        (await swap(body, standIns, snippets, {
          parent: words.at(-1) === "file" ? "file" : name,
          runsScripts: isScripts,
        })),
    });
  }
  return swapped;
}

/** One block for each scheme, since only HTTPS may have a certificate. */
async function swapAddresses(
  site: Statement,
  hasTls: boolean,
  standIns: StandIns,
  ports: Ports,
): Promise<Statement[]> {
  const addresses = { http: new Set<string>(), https: new Set<string>() };
  for (const address of site.words.flatMap((word) => unquote(word).split(",")).filter(Boolean)) {
    const [, given, host = "", digits] = /^(?:(https?):\/\/)?(.*?)(?::(\d+))?$/.exec(address) ?? [];
    const isPlain = given ? given === "http" : digits === "80" || (!host && digits !== "443" && !hasTls);
    const scheme = isPlain ? "http" : "https";
    const port = await ports.standInFor(Number(digits ?? (isPlain ? 80 : 443)), scheme);
    addresses[scheme].add(`${scheme}://${host}:${port}`);
  }
  const body = [{ words: ["bind", "127.0.0.1"] }, ...(site.body ?? [])];
  const tls = () => ({ words: ["tls", `"${standIns.certificate()}"`, `"${standIns.certificate()}"`] });
  return [
    ...(addresses.http.size > 0 ? [{ words: [...addresses.http], body }] : []),
    ...(addresses.https.size > 0 ? [{ words: [...addresses.https], body: [tls(), ...body] }] : []),
  ];
}

export async function startCaddy(config: string, standIns: StandIns): Promise<Ports> {
  const { workspace } = standIns;
  const home = join(workspace.folder, "caddy");
  const ports = new Ports(workspace);
  const top = parseCaddyfile(config);
  const options = top.find(({ words }) => words.length === 0)?.body ?? [];
  const snippets = top.filter(isSnippet);
  const names = new Set(snippets.map(({ words }) => words[0] ?? ""));
  const rest = top.filter((statement) => statement.words.length > 0 && !isSnippet(statement));
  const areSites = rest.every(({ words, body }) => body && /[.:]|^localhost/.test(words[0] ?? ""));

  const blocks: Statement[] = [];
  for (const { words, body = [] } of snippets)
    blocks.push({ words, body: await swap(body, standIns, names) });
  const redirects = !options.some(({ words }) => /^auto_https (off|disable_redirects)/.test(words.join(" ")));
  for (const { words, body = [] } of areSites ? rest : [{ words: [":80"], body: rest }]) {
    const hasTls = body.some(({ words }) => words[0] === "tls");
    const made = await swapAddresses(
      { words, body: await swap(body, standIns, names) },
      hasTls,
      standIns,
      ports,
    );
    // Caddy sends HTTP on to HTTPS by itself.
    if (redirects && made.some(({ words }) => words.some((word) => /^https:\/\/[^:]/.test(word))))
      await ports.standInFor(80, "http");
    blocks.push(...made);
  }

  // With local certificates, no authority is ever asked for one.
  const confinement = parseCaddyfile(`admin off
    local_certs
    skip_install_trust
    default_bind 127.0.0.1
    http_port ${await ports.standInFor(80)}
    https_port ${await ports.standInFor(443)}`);
  const kept = options.filter(({ words }) => KEPT_OPTIONS.test(words[0] ?? ""));
  const text = printCaddyfile([{ words: [], body: [...confinement, ...kept] }, ...blocks]);
  const path = workspace.write(join(home, "Caddyfile"), text);
  const command = [requireProgram("Caddy"), "run", "--config", path, "--adapter", "caddyfile"];
  await workspace.start("Caddy", home, command, ports.standIns());
  return ports;
}
