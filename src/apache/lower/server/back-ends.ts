import { dropLeading, leadingLiteral, text, type Text } from "../../../flow/text.js";
import type { HostDraft } from "./host-draft.js";

interface BackEnd {
  /** In lower case, with `ws` and `wss` as `http` and `https`. */
  readonly scheme: string;
  readonly isWebSocket: boolean;
  readonly socket: string | undefined;
  readonly authority: string;
  readonly path: string;
}

/** Reads `scheme://host/path`, which may follow `unix:/socket|`. */
export function parseBackEnd(url: string): BackEnd | undefined {
  const [, socket, written, authority = "", path = ""] =
    /^(?:unix:(?:\/\/(?=\/))?([^|]+)\|)?([a-z][a-z0-9+.-]*):\/\/([^/?$]*)(.*)$/is.exec(url) ?? [];
  if (written === undefined) return undefined;
  const scheme = written.toLowerCase().replace(/^ws(s?)$/, "http$1");
  return { scheme, isWebSocket: /^wss?$/i.test(written), socket, authority, path };
}

export const speaksHttp = ({ scheme }: BackEnd): boolean => /^https?$/.test(scheme);

/** The scheme and host as the Site writes them. */
export function originUrl({ scheme, socket, authority }: BackEnd): string {
  if (socket !== undefined) return `${scheme}://unix:${socket}:`;
  return `${scheme}://${scheme === "balancer" ? authority.toLowerCase() : authority}`;
}

export const poolNameIn = (url: string): string | undefined =>
  /^balancer:\/\/([^/?]+)/i.exec(url)?.[1]?.toLowerCase();

export function fastCgiAddress({ socket, authority }: BackEnd, host: HostDraft): string {
  const path = socket ?? host.fastCgiSockets.get(authority.toLowerCase());
  if (path !== undefined) return `unix:${path}`;
  return /:\d+$/.test(authority) ? authority : `${authority}:8000`;
}

/** Puts the fixed start of a back end's URL in the Site's form, and notes a WebSocket. */
export function backEndUrl(url: Text, host: HostDraft): Text {
  const start = leadingLiteral(url);
  const backEnd = parseBackEnd(start);
  if (!backEnd) return url;
  host.passesWebSockets ||= backEnd.isWebSocket;
  return text(originUrl(backEnd), dropLeading(url, start.length - backEnd.path.length));
}
