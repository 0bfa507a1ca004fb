import { convertPath } from "../../src/index.js";
import { nginxContender } from "../nginx-contender.js";

export default nginxContender("NGINX, from a2n", 1, async (_, { root, address, php }) => {
  const { output, diagnostics } = await convertPath(root, { root, listen: [address], php });
  const error = diagnostics.find(({ severity }) => severity === "error");
  if (error) throw new Error(`${error.file}:${error.line}: ${error.message}`);
  return output;
});
