import { defineTarget, proversForHosts, startOfInput } from "../../src/built-in.js";
import { Builder } from "./tree/builder.js";
import { nginxDiagnostics } from "./diagnostics.js";
import { buildFiles } from "./server/files.js";
import { printLayout } from "./server/layout.js";
import { buildServer } from "./server/server.js";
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
    const builders = hosts.map((host) => new Builder(host, context, nextProver(), buildConditional));
    const servers = builders.flatMap((builder) =>
      isSnippet ? buildServer(builder, hosts) : block(["server"], buildServer(builder, hosts)),
    );
    const shared = builders.flatMap(({ http }) => http);
    return printLayout(context, hosts, shared, servers);
  },
});
