import { defineTarget, proversForHosts, startOfInput } from "../../src/built-in.js";
import { Builder } from "./tree/builder.js";
import { nginxDiagnostics } from "./diagnostics.js";
import { buildFiles } from "./server/files.js";
import { printLayout } from "./server/layout.js";
import { withInherited } from "./server/inherit.js";
import { withSameTables } from "./server/same-tables.js";
import { buildServer } from "./server/server.js";
import { joinTwins } from "./server/twins.js";
import { block } from "./tree/tree.js";
import { buildConditional } from "./rules/conditions.js";

export const nginx = defineTarget({
  name: "nginx",
  assumes: true,
  splitsFolders: true,
  runsCgi: true,
  usesPhpPools: true,
  showsStatus: true,
  runsIncludes: true,
  tlsFacts: [
    "clientVerdict",
    "clientSubject",
    "clientIssuer",
    "clientSerial",
    "clientValidFrom",
    "clientValidUntil",
    "tlsProtocol",
    "tlsCipher",
  ],
  emitTree: buildFiles,
  emit({ hosts }, context) {
    const isSnippet = context.options.layout === "snippet";
    if (isSnippet && hosts.length > 1) {
      const span = hosts[1]?.server.origin?.span ?? startOfInput(context);
      context.report(nginxDiagnostics["nginx-snippet-many-hosts"](span, hosts.length));
      return "";
    }
    const nextProver = proversForHosts();
    const { common, hosts: built } = withSameTables(
      hosts.map((host) => {
        const builder = new Builder(host, context, nextProver(), buildConditional);
        return { server: buildServer(builder, hosts), http: builder.http };
      }),
    );
    const tables = [...common, ...built.flatMap(({ http }) => http)];
    const insides = joinTwins(built.map(({ server }) => server));
    if (isSnippet) return printLayout(context, hosts, tables, insides.flat());
    const { http, servers } =
      context.options.layout === "full" ? withInherited(insides) : { http: [], servers: insides };
    const blocks = servers.map((inside) => block(["server"], inside));
    return printLayout(context, hosts, [...http, ...tables], blocks);
  },
});
