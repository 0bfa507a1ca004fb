import type { Directive } from "./syntax-tree.js";

const NGINX_BLOCK = /^(server|http|events|location|upstream|map|if)\{?$/;
const NGINX_STATEMENT =
  /^(listen|server_name|root|rewrite|return|try_files|proxy_pass|fastcgi_pass|add_header|worker_processes)$/;

export const isNginx = ({ name, rawArgs: { value } }: Directive): boolean =>
  NGINX_BLOCK.test(name) ? (name + value).includes("{") : NGINX_STATEMENT.test(name) && value.endsWith(";");

/** Where the text first shows itself to be a binary, or -1. One stray control character does not make it so. */
export function findBinary(text: string): number {
  const nul = text.indexOf("\0");
  if (nul >= 0) return nul;
  const controls = [...text.slice(0, 1024).matchAll(/[^\P{Cc}\s\u0080-\u009F]/gu)];
  return controls.length > 16 ? (controls[0]?.index ?? -1) : -1;
}
