import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { LocalEdge } from "./model/miniflare.js";

const edge = new LocalEdge();
const folder = mkdtempSync(join(tmpdir(), "a2n-pages-"));
const requestFor = (path: string) => ({
  url: `http://a.example${path}`,
  method: "GET",
  headers: { connection: "close" },
  clientAddress: "192.0.2.7",
  reply: { status: 418, headers: { a: "1" } },
});

afterAll(async () => {
  await edge.stop();
  rmSync(folder, { recursive: true });
});

test("a Worker's own answers are told from the origin's", async () => {
  const script = `export default {
    fetch: (request) => request.url.endsWith("/own") ? new Response(request.headers.get("cf-connecting-ip")) : fetch(request),
  };`;
  const [own, passed] = await edge.askWorker(script, ["/own", "/other"].map(requestFor));
  expect(own).toEqual({ status: 200, headers: expect.anything(), body: "192.0.2.7" });
  expect(passed).toMatchObject({ status: 418, headers: { a: "1" }, originUrl: "http://a.example/other" });
});

test("a folder is served with its _redirects", async () => {
  writeFileSync(join(folder, "_redirects"), "/old /new 301\n/page /page.html 200\n");
  writeFileSync(join(folder, "page.html"), "page");
  // Under jest, miniflare does not recognise the error for a missing file.
  for (const name of [".assetsignore", "_headers"]) writeFileSync(join(folder, name), "");
  expect(await edge.askPages(folder, ["/old", "/page", "/missing"].map(requestFor))).toMatchObject([
    { status: 301, headers: { location: "/new" } },
    { status: 200, body: "page" },
    { status: 404 },
  ]);
});
