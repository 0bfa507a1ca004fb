import { NO_PROXYING } from "../../flow/proxying.js";
import { text } from "../../flow/text.js";
import type { Options } from "../../target/options.js";
import type { HostConfig } from "../site/site.js";

/** What a `.htaccess` file does not say. */
export function configFromOptions({ root, serverNames, listen, tlsCert, tlsKey }: Options): HostConfig {
  const tls =
    tlsCert !== undefined && tlsKey !== undefined
      ? { certificates: [{ certificate: tlsCert, key: tlsKey }] }
      : undefined;
  const listeners = (listen.length > 0 ? listen : ["80", ...(tls ? ["443"] : [])]).map((written) => {
    const [, address, port = ""] = /^(?:\[?(.*?)\]?:)?(\d+)$/.exec(written) ?? [];
    return {
      address: address === "*" ? undefined : address,
      port: Number(port),
      usesTls: tls !== undefined && /^\d?443$/.test(port),
      isDefault: false,
    };
  });
  // NGINX's `.example.com` stands for the name and all below it.
  const names = serverNames.flatMap((name) => (name.startsWith(".") ? [name.slice(1), `*${name}`] : [name]));
  return {
    server: { names, listeners, tls },
    documentRoot: text(root),
    aliases: [],
    proxyRules: [],
    proxying: NO_PROXYING,
  };
}
