// Runs a Worker or a folder of static files in workerd. A case's requests go in as one batch, which is far quicker.
import { Miniflare } from "miniflare";

const worker = (name: string, script: string, rest = {}) => ({
  name,
  script,
  modules: true,
  compatibilityDate: "2026-04-01",
  outboundService: "origin",
  ...rest,
});

const CLIENT = `export default {
  async fetch(batch, { EDGE }) {
    const answers = [];
    for (const { url, method, headers, clientAddress, reply } of await batch.json()) {
      const all = { ...headers, "cf-connecting-ip": clientAddress, "x-reply": encodeURIComponent(JSON.stringify(reply)) };
      try {
        const response = await EDGE.fetch(url, { method, headers: all, redirect: "manual" });
        answers.push({
          status: response.status,
          headers: Object.fromEntries(response.headers),
          body: response.headers.has("content-encoding") ? "" : await response.text(),
          originUrl: response.headers.get("x-origin-url") ?? undefined,
        });
      } catch (error) {
        answers.push({ status: String(error), headers: {} });
      }
    }
    return Response.json(answers);
  },
};`;

// Replays the answer that came with the request, and says what it was asked for.
const ORIGIN = `export default {
  fetch(request) {
    const { status, headers } = JSON.parse(decodeURIComponent(request.headers.get("x-reply")));
    return new Response(null, { status, headers: { ...headers, "x-origin-url": request.url } });
  },
};`;

const NO_SUCH_FILE = `export default { fetch: () => new Response(null, { status: 404 }) };`;

export class LocalEdge {
  private miniflare;

  /** Each request brings the `reply` that the origin gives it. An answer has `originUrl` if the origin was asked. */
  askWorker(script: string, requests) {
    return this.ask(worker("edge", script), requests);
  }

  askPages(directory: string, requests) {
    const assets = {
      directory,
      routerConfig: { has_user_worker: true },
      assetConfig: { html_handling: "none" },
    };
    return this.ask(worker("edge", NO_SUCH_FILE, { assets }), requests);
  }

  async stop() {
    await this.miniflare?.dispose();
  }

  private async ask(edge, requests) {
    const client = worker("client", CLIENT, { serviceBindings: { EDGE: "edge" } });
    const options = {
      cf: false,
      host: "127.0.0.1",
      port: 0,
      workers: [client, edge, worker("origin", ORIGIN)],
    };
    if (this.miniflare) await this.miniflare.setOptions(options);
    else this.miniflare = new Miniflare(options);
    const batch = { method: "POST", body: JSON.stringify(requests) };
    return (await this.miniflare.dispatchFetch("http://127.0.0.1/", batch)).json();
  }
}
