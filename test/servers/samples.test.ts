import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { convertPath } from "../../src/index.js";
import { checkCaddyfile } from "./caddy.js";
import { describeWithServers } from "./installed.js";
import { checkNginxConfig, mainConfig } from "./nginx.js";
import { freePort, Sandbox } from "./sandbox.js";

const SAMPLES = fileURLToPath(new URL("../../samples", import.meta.url));
const samples = readdirSync(SAMPLES, { withFileTypes: true }).filter(
  (entry) => entry.isDirectory() && entry.name !== "server",
);

/** How each layout becomes a whole config. */
const layouts = {
  full: (output: string) => output,
  site: mainConfig,
  snippet: (output: string, address: string) => mainConfig(`server {\nlisten ${address};\n${output}\n}`),
};

describeWithServers("nginx -t accepts the samples", ["nginx"], () => {
  describe.each(samples.map(({ name }) => name))("%s", (sample) => {
    test.each(["site", "full", "snippet"] as const)(
      "in the %s layout",
      (layout) =>
        Sandbox.run(async (sandbox) => {
          const address = `127.0.0.1:${await freePort()}`;
          const { output, diagnostics } = await convertPath(join(SAMPLES, sample), {
            layout,
            listen: [address],
          });
          expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
          // NGINX would also accept an empty site or snippet.
          expect(output).toMatch(/^\s*location /m);
          const { status, complaints } = checkNginxConfig(sandbox, layouts[layout](output, address));
          // An AddType that replaces a stock type is remarked on, as the output's own comment says.
          expect(complaints.replace(/.*duplicate extension.*\n/g, "")).toBe("");
          expect(status).toBe(0);
        }),
      60_000,
    );
  });
});

describeWithServers("caddy validate accepts the samples", ["caddy"], () => {
  describe.each(samples.map(({ name }) => name))("%s", (sample) => {
    test.each([
      { title: "for any host", options: {} },
      { title: "with automatic HTTPS", options: { serverNames: ["example.com", "www.example.com"] } },
      { title: "as a snippet", options: { layout: "snippet" } as const },
    ])(
      "$title",
      ({ options }) =>
        Sandbox.run(async (sandbox) => {
          const { output, diagnostics } = await convertPath(join(SAMPLES, sample), {
            to: "caddy",
            ...options,
          });
          expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
          // Caddy would also accept an empty site.
          expect(output).toMatch(/^\s*file_server\b/m);
          const config = "layout" in options ? `:8080 {\n${output}}\n` : output;
          expect(checkCaddyfile(sandbox, config)).toEqual({ status: 0, complaints: "" });
        }),
      60_000,
    );
  });
});
