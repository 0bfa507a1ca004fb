import type { Argument } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { type DirectiveTable, type Row, SERVER_ONLY } from "../directive-row.js";
import { looksLikeNetwork, LOOPBACK, readNetwork } from "../networks.js";
import type { Place } from "../place.js";
import { aPath, hostValue } from "../server/host-rows.js";

function readProxy(argument: Argument, { report }: Place): readonly string[] {
  const { value, span } = argument;
  if (value.toLowerCase() === "localhost") return LOOPBACK;
  if (looksLikeNetwork(value)) return [readNetwork(argument, report) ?? []].flat();
  const remedy = "That proxy is not trusted. Give its address in place of its name.";
  report(lowerDiagnostics["directive-untranslated"](span, `The proxy "${value}"`, remedy));
  return [];
}

function readList(argument: Argument, place: Place): readonly string[] {
  const { span } = argument;
  const filePath = aPath(argument, place);
  const source = place.run.tree.readFile(filePath);
  if (source === undefined) {
    const remedy = "The file cannot be read, so its proxies are not trusted. Convert where it can be read.";
    place.report(lowerDiagnostics["directive-untranslated"](span, `The list ${filePath}`, remedy));
  }
  const words = source?.replace(/#.*/g, "").match(/\S+/g) ?? [];
  return words.flatMap((value) => readProxy({ value, span }, place));
}

const trusting = (read: typeof readProxy, summary: string): Row => ({
  contexts: SERVER_ONLY,
  args: [1, Infinity],
  wordsAreChecked: true,
  summary,
  lower: ({ args }, place) => {
    const { values } = place.host;
    values.trustedProxies = [
      ...(values.trustedProxies ?? []),
      ...args.flatMap((argument) => read(argument, place)),
    ];
  },
});

export const remoteipDirectives: DirectiveTable = {
  RemoteIPHeader: hostValue(
    "clientAddressHeader",
    ({ value }) => value,
    "The header that holds the client's address.",
  ),
  RemoteIPInternalProxy: trusting(readProxy, "Proxies whose header is believed."),
  RemoteIPInternalProxyList: trusting(readList, "A file of such proxies. It is read when converting."),
  RemoteIPTrustedProxy: trusting(readProxy, "Proxies whose header is believed, even for a private address."),
  RemoteIPTrustedProxyList: trusting(readList, "A file of such proxies. It is read when converting."),
};
