import { defineTarget, Prover } from "../../src/plugin.js";
import { Builder } from "./builder.js";
import { printLayout } from "./layout.js";
import { buildServer, listening } from "./server.js";
import { block, directive, value } from "./tree.js";

export const nginx = defineTarget({
  name: "nginx",
  emit(flow, context) {
    const prover = new Prover();
    const builders = flow.hosts.map((host) => new Builder(host, context, prover));
    const servers = builders.flatMap((builder) => {
      if (context.options.layout === "snippet") return buildServer(builder, []);
      const head = [...listening(context.options), directive("root", value(builder.host.documentRoot))];
      return block(["server"], buildServer(builder, head));
    });
    return printLayout(
      context,
      builders.flatMap(({ http }) => http),
      servers,
    );
  },
});
