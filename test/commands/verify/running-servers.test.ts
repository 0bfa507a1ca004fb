import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { verifyServers } from "../../../src/commands/verify/verify-servers.js";
import { useTemporaryFolders } from "../../apache/load/temporary-folder.js";

const makeFolder = useTemporaryFolders();
const servers = [];
afterEach(() => servers.splice(0).forEach((server) => server.close()));

async function start(name) {
  const seen = [];
  const server = createServer(({ method, url, headers }, response) => {
    seen.push(`${method} ${headers.host}${url}`);
    if (url === "/same")
      response.writeHead(301, { Location: name === "old" ? "/%61" : `http://${headers.host}/a` });
    else if (url === "/moved") response.writeHead(301, { Location: `/${name}` });
    else response.writeHead(200, { "Content-Type": url.endsWith(".css") ? "text/css" : "text/html" });
    response.end(name);
  });
  servers.push(server);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}`, seen };
}

async function compare(options) {
  const [old, fresh] = [await start("old"), await start("new")];
  const result = await verifyServers(old.url, fresh.url, { rate: 1000, generates: false, ...options });
  return { ...result, seen: fresh.seen };
}

test("redirects and static bodies count, and pages and spelling do not", async () => {
  const { differences, asked } = await compare({ requests: ["/same", "/moved", "/page", "/a.css"] });
  expect(asked).toBe(4);
  expect(differences.map(({ request }) => request)).toEqual(["GET /moved", "GET /a.css"]);
});

test("a compressed log gives each GET and HEAD once, under the host that was named", async () => {
  const entry = (request) =>
    `192.0.2.7 - - [01/Jan/2026:00:00:00 +0000] "${request}" 200 5 "-" "a \\"b\\""\n`;
  const requests = ["GET /a HTTP/1.1", "GET /a HTTP/2.0", "POST /b HTTP/1.1", "-", "HEAD /c?d HTTP/1.1"];
  const accessLog = join(makeFolder({ log: gzipSync(requests.map(entry).join("")) }), "log");
  expect(await compare({ accessLog, host: "shop.test" })).toMatchObject({
    agrees: true,
    leftOut: 1,
    seen: ["GET shop.test/a", "HEAD shop.test/c?d"],
  });
});

test("comparing nothing is not agreement", async () => {
  expect(await compare({ requests: ["DELETE /a"] })).toMatchObject({ agrees: false, asked: 0, seen: [] });
});

test("bad input says where it is", async () => {
  const folder = makeFolder({ urls: "# mine\n/a\n/b | nonsense\n", empty: "" });
  await expect(compare({ requestsFile: join(folder, "urls") })).rejects.toThrow(/urls:3: "nonsense"/);
  await expect(compare({ accessLog: join(folder, "empty") })).rejects.toThrow(/has no requests/);
  await expect(compare({ accessLog: join(folder, "gone") })).rejects.toThrow(/Cannot read/);
  await expect(compare({ rate: 0 })).rejects.toThrow(/rate/);
});
