import type { ConfigTree } from "./load/config-tree.js";
import { withDescendants } from "./parse/syntax-tree.js";

/** What a family of Linux distributions calls things. */
export interface Platform {
  readonly family: "debian" | "redhat";
  /** The account that Apache runs as: the config's `User` and `Group`, or else the distribution's. */
  readonly apacheUser: string;
  readonly apacheGroup: string;
  readonly apacheUnit: string;
  readonly nginxUser: string;
  /** Where the stock PHP-FPM pool listens, as `unix:/path`. */
  readonly php: string;
  /** Where fcgiwrap listens, as `unix:/path`. */
  readonly cgi: string;
  readonly cgiUnit: string;
}

export const DEBIAN: Platform = {
  family: "debian",
  apacheUser: "www-data",
  apacheGroup: "www-data",
  apacheUnit: "apache2",
  nginxUser: "www-data",
  php: "unix:/run/php/php-fpm.sock",
  cgi: "unix:/run/fcgiwrap.socket",
  cgiUnit: "fcgiwrap.socket",
};

export const RED_HAT: Platform = {
  family: "redhat",
  apacheUser: "apache",
  apacheGroup: "apache",
  apacheUnit: "httpd",
  nginxUser: "nginx",
  php: "unix:/run/php-fpm/www.sock",
  cgi: "unix:/run/fcgiwrap/fcgiwrap-apache.sock",
  cgiUnit: "fcgiwrap@apache.socket",
};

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
