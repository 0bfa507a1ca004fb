import type { Host } from "../../../../src/built-in.js";
import type { Builder } from "../../tree/builder.js";
import type { NativeTerms } from "../../rules/native-terms.js";
import type { Node } from "../../tree/tree.js";
import { buildListen } from "./listen.js";
import { buildLogs } from "./logs.js";
import { buildNames } from "./names.js";
import { buildSettings } from "./settings.js";
import { buildTls } from "./tls.js";

/** The top of a server block: how the host is reached and run. `hosts` are all of the Flow's, in order. */
export const buildHead = (builder: Builder, terms: NativeTerms, hosts: readonly Host[]): Node[] => [
  ...buildListen(builder, hosts),
  ...buildNames(builder, hosts),
  ...buildTls(builder, hosts),
  ...buildLogs(builder, terms),
  ...buildSettings(builder.host.server),
];
