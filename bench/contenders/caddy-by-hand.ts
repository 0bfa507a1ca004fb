import { CADDY_BY_HAND, caddyContender } from "../caddy-contender.js";

export default caddyContender(
  CADDY_BY_HAND,
  2,
  ({ caddy }, { root, port, php }) => `
    http://:${port} {
      bind 127.0.0.1
      root * "${root}"
      route {
        @private path */.ht*
        error @private 403

        ${caddy}

        php_fastcgi ${php.replace("unix:", "unix/")}
        file_server
      }
    }`,
);
