import { createServer, type Server, type Socket } from "node:net";
import { statsOf } from "../../../disk/disk.js";
import type { Mirror } from "./mirror.js";

const RECORD = { end: 3, params: 4, input: 5, output: 6 };
const HEADER_BYTES = 8;
const ALWAYS_SHOWN = ["SCRIPT_NAME", "PATH_INFO", "QUERY_STRING", "REQUEST_URI"];

/** Apache hands over what mod_php would have been told as variables with these names. */
export const MOD_PHP = {
  value: "A2N_INI_",
  admin: "A2N_ADMIN_",
  pathInfo: "A2N_ACCEPTS_PATH_INFO",
  bodyLimit: "A2N_BODY_LIMIT",
  /** `0` where Apache calls PHP-FPM, which the settings never reach. */
  runs: "A2N_MOD_PHP",
};

type Params = ReadonlyMap<string, string>;

function readParams(bytes: Buffer): Params {
  const params = new Map<string, string>();
  let at = 0;
  const readLength = (): number =>
    bytes.readUInt8(at) < 128 ? bytes.readUInt8(at++) : bytes.readUInt32BE((at += 4) - 4) & 0x7fffffff;
  while (at < bytes.length) {
    const [name, value] = [readLength(), readLength()];
    params.set(bytes.toString("utf8", at, (at += name)), bytes.toString("utf8", at, (at += value)));
  }
  return params;
}

function settingsIn(params: Params): [string, string][] {
  const settings = new Map<string, string>();
  for (const [list, prefix] of [
    ["PHP_VALUE", MOD_PHP.value],
    ["PHP_ADMIN_VALUE", MOD_PHP.admin],
  ] as const) {
    for (const [, name = "", value = ""] of (params.get(list) ?? "").matchAll(/^\s*([^=\s]+)\s*=(.*)$/gm))
      settings.set(
        name,
        value
          .trim()
          .replace(/^(["'])(.*)\1$/, "$2")
          .replace(/\\(["\\$])/g, "$1"),
      );
    for (const [name, value] of params)
      if (name.startsWith(prefix))
        settings.set(Buffer.from(name.slice(prefix.length), "hex").toString(), value);
  }
  return [...settings]
    .sort()
    .map(([name, value]) => [
      `ini ${name}`,
      value.replace(/^(on|true|yes)$/i, "1").replace(/^(off|false|no|none|)$/i, "0"),
    ]);
}

function answer(
  params: Params,
  mirror: Mirror,
  variables: readonly string[],
  showsSettings: boolean,
): string {
  const script = (params.get("SCRIPT_FILENAME") ?? "")
    .replace(/^proxy:\w+:\/\/[^/]*/, "")
    .replace(/\/{2,}/g, "/");
  const refusesPathInfo = params.get("PATH_INFO") && params.get(MOD_PHP.pathInfo)?.toLowerCase() === "off";
  if (!script.startsWith(`${mirror.top}/`) || !statsOf(script)?.isFile() || refusesPathInfo)
    return "Status: 404 Not Found\r\nContent-Type: text/html\r\n\r\nFile not found.\n";
  if (Number(params.get("CONTENT_LENGTH")) > (Number(params.get(MOD_PHP.bodyLimit)) || Infinity))
    return "Status: 413 Content Too Large\r\nContent-Type: text/html\r\n\r\n";
  const seen = [
    ["script", script],
    ...ALWAYS_SHOWN.map((name) => [name, params.get(name)]),
    // Apache renames variables on each new pass, so applications look under both names.
    ...variables.map((name) => [`env ${name}`, params.get(name) ?? params.get(`REDIRECT_${name}`)]),
    ...(showsSettings && params.get(MOD_PHP.runs) !== "0" ? settingsIn(params) : []),
  ].filter(([, value]) => value);
  const body = mirror.restore(JSON.stringify(Object.fromEntries(seen)));
  return `Content-Type: text/html; charset=UTF-8\r\n\r\n${body}`;
}

function send(socket: Socket, type: number, id: number, content: Buffer): void {
  socket.write(
    Buffer.concat([Buffer.of(1, type, id >> 8, id, content.length >> 8, content.length, 0, 0), content]),
  );
}

/** Stands in for PHP: it speaks FastCGI, runs nothing, and says what it was given. */
export function createScriptResponder(
  mirror: Mirror,
  variables: readonly string[],
  showsSettings = true,
): Server {
  return createServer({ noDelay: true }, (socket) => {
    let pending = Buffer.alloc(0);
    const params: Buffer[] = [];

    function respond(id: number): void {
      const output = Buffer.from(answer(readParams(Buffer.concat(params)), mirror, variables, showsSettings));
      for (let at = 0; at < output.length; at += 0xffff)
        send(socket, RECORD.output, id, output.subarray(at, at + 0xffff));
      send(socket, RECORD.output, id, Buffer.alloc(0));
      send(socket, RECORD.end, id, Buffer.alloc(8));
      socket.end();
    }

    socket.on("data", (chunk) => {
      pending = Buffer.concat([pending, chunk]);
      while (pending.length >= HEADER_BYTES && socket.writable) {
        const [type, id, length] = [pending.readUInt8(1), pending.readUInt16BE(2), pending.readUInt16BE(4)];
        const size = HEADER_BYTES + length + pending.readUInt8(6);
        if (pending.length < size) return;
        if (type === RECORD.params) params.push(pending.subarray(HEADER_BYTES, HEADER_BYTES + length));
        pending = pending.subarray(size);
        try {
          if (type === RECORD.input && length === 0) respond(id);
        } catch {
          // What came was not FastCGI.
          socket.destroy();
        }
      }
    });
  });
}
