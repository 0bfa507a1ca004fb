import { convertPath } from "../../src/index.js";
import { caddyContender } from "../caddy-contender.js";

export default caddyContender("Caddy, from a2n", 3, async (_, { root, port, php }) => {
  const { output, diagnostics } = await convertPath(root, {
    to: "caddy",
    root,
    listen: [`127.0.0.1:${port}`],
    php,
  });
  const error = diagnostics.find(({ severity }) => severity === "error");
  if (error) throw new Error(`${error.file}:${error.line}: ${error.message}`);
  return output;
});
