import type { ConfigTree } from "./config-tree.js";
import { withDescendants } from "../parse/syntax-tree.js";
import { DEBIAN, RED_HAT, type Platform } from "../../target/platform.js";

const RED_HAT_PATH = /^\/(?:etc\/httpd|var\/log\/httpd|etc\/pki\/tls)(?:\/|$)/;
const ACCOUNT = /^[a-z_][\w.-]*$/i;

/** Debian, unless a server's config shows Red Hat's layout. */
export function platformOf({ server }: ConfigTree): Platform {
  if (!server) return DEBIAN;
  const account = (directive: string): string | undefined =>
    server.directives
      .findLast(({ name }) => name.toLowerCase() === directive)
      ?.args.map(({ value }) => value)
      .find((value) => ACCOUNT.test(value));
  const user = account("user");
  // A site's file names neither the user nor the server's root, so its own paths must tell.
  const namesRedHatPath = () =>
    withDescendants(server.directives).some(({ args }) => args.some(({ value }) => RED_HAT_PATH.test(value)));
  const isRedHat =
    RED_HAT_PATH.test(server.serverRoot) || user === "apache" || (!server.isWhole && namesRedHatPath());
  const stock = isRedHat ? RED_HAT : DEBIAN;
  return {
    ...stock,
    apacheUser: user ?? stock.apacheUser,
    apacheGroup: account("group") ?? stock.apacheGroup,
  };
}
