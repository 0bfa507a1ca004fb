import { join } from "node:path";
import { convertPath } from "../../src/index.js";
import { ask } from "./ask.js";
import { describeWithServers } from "./installed.js";
import { checkNginxConfig, mainConfig, startNginx, startPhp } from "./nginx.js";
import { freePort, Sandbox } from "./sandbox.js";

const REDIRECTS = 2000;
const shop = { name: "shop", price: "$5", days: 1, network: "127.77.1", bot: "Grabber", folder: "old" };
// Its longer paths need larger hash buckets, which NGINX sets once for all sites.
const blog = {
  name: "blog",
  price: "$host",
  days: 2,
  network: "127.77.2",
  bot: "Leech",
  folder: "old".repeat(30),
};
type Site = typeof shop;

const filesOf = ({ name, price, days, network, bot, folder }: Site) => ({
  ".htaccess": [
    `Header set X-Price "${price}"`,
    "ExpiresActive On",
    `ExpiresByType text/css "access plus ${days} days"`,
    `ExpiresByType text/plain "access plus ${days} hours"`,
    "RewriteEngine On",
    ...Array.from({ length: 20 }, (_, index) => `RewriteCond %{HTTP_USER_AGENT} ${bot}${index}x [NC,OR]`),
    `RewriteCond %{HTTP_USER_AGENT} ${bot}Bot [NC]`,
    "RewriteRule ^ - [F]",
    `Redirect 301 /moved /${name}/home`,
    ...Array.from(
      { length: REDIRECTS },
      (_, index) => `Redirect 301 /${folder}/${index} /${name}/${index * 7}`,
    ),
  ].join("\n"),
  "staff/.htaccess": `Require ip ${network}.0/25 ${network}.200`,
  "staff/rota.txt": `rota of ${name}`,
  "style.css": `style of ${name}`,
});

async function convertSite(sandbox: Sandbox, site: Site, port: number, php: string): Promise<string> {
  for (const [path, text] of Object.entries(filesOf(site))) sandbox.write(join(site.name, path), text);
  const root = join(sandbox.folder, site.name);
  const options = { root, php, serverNames: [`${site.name}.example`], listen: [`127.0.0.1:${port}`] };
  const { output, diagnostics } = await convertPath(root, options);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return output;
}

async function expectOwnAnswers(port: number, site: Site, other: Site) {
  const host = `${site.name}.example`;
  const observed = { env: [], ini: [], headers: ["x-price", "cache-control"], typed: [], scripts: [] };
  const get = (target: string, { client = "127.77.0.9", headers = {} } = {}) =>
    ask(port, { line: target, method: "GET", host, target, headers, client, guard: false }, observed);
  const asBot = ({ bot }: Site) => get("/style.css", { headers: { "User-Agent": `${bot}Bot/1.0` } });
  const asStaff = ({ network }: Site) => get("/staff/rota.txt", { client: `${network}.9` });
  const last = REDIRECTS - 1;

  expect(await get("/style.css")).toEqual({
    status: 200,
    served: `style of ${site.name}`,
    headers: { "x-price": site.price, "cache-control": `max-age=${site.days * 86_400}` },
  });
  expect(await get("/moved")).toMatchObject({ status: 301, location: `http://${host}/${site.name}/home` });
  expect(await get(`/${site.folder}/${last}`)).toMatchObject({
    status: 301,
    location: `http://${host}/${site.name}/${last * 7}`,
  });
  expect(await get(`/${other.folder}/${last}`)).toMatchObject({ status: 404 });
  expect(await asStaff(site)).toMatchObject({
    status: 200,
    served: `rota of ${site.name}`,
    headers: { "cache-control": `max-age=${site.days * 3600}` },
  });
  expect(await asStaff(other)).toMatchObject({ status: 403 });
  expect(await asBot(site)).toMatchObject({ status: 403 });
  expect(await asBot(other)).toMatchObject({ status: 200 });
}

describeWithServers("Two converted sites share one NGINX", ["nginx", "php-fpm"], () => {
  test.each([
    [shop, blog],
    [blog, shop],
  ])("each keeps its own values when $name is loaded first", (first, second) =>
    Sandbox.run(async (sandbox) => {
      const php = await startPhp(sandbox, { freshWorkers: false });
      const port = await freePort();
      const outputs = [
        await convertSite(sandbox, first, port, php),
        await convertSite(sandbox, second, port, php),
      ];
      const config = mainConfig(outputs.join("\n"));
      const { status, complaints } = checkNginxConfig(sandbox, config);
      // Hash sizes can be set only once on a server, so a site leaves them alone and says so in a comment.
      expect(complaints.replace(/.*could not build optimal map_hash.*\n/g, "")).toBe("");
      expect(status).toBe(0);
      await startNginx(sandbox, config, port);
      await expectOwnAnswers(port, first, second);
      await expectOwnAnswers(port, second, first);
    }),
  );
});
