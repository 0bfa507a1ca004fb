import { type Case, type Setting } from "../../../src/built-in.js";
import type { Builder, LocationSetting } from "../tree/builder.js";
import { compressionSetting } from "../responses/compression.js";
import { includesSetting } from "../responses/includes.js";
import { typeSetting } from "../responses/media-types.js";
import { directive, value, type Node } from "../tree/tree.js";

const rendered = <Value>(setting: Setting<Value>, render: (value: Value) => Node[]): Case<Node[]>[] =>
  setting.map((entry) => ({ ...entry, value: render(entry.value) }));

function size(bytes: number): string {
  const unit = [1024 ** 3, 1024 ** 2, 1024].findIndex((step) => bytes > 0 && bytes % step === 0);
  return unit < 0 ? String(bytes) : `${bytes / 1024 ** (3 - unit)}${"gmk".charAt(unit)}`;
}

/** NGINX has no way to switch inherited replacements off but to give others. */
const NO_SUBSTITUTION = directive("sub_filter", "<nothing>", "<nothing>");

const LINKS = {
  all: ["off"],
  owned: ["if_not_owner", "from=$document_root"],
  none: ["on", "from=$document_root"],
};

export function buildLocationSettings(builder: Builder): LocationSetting[] {
  const { serving, response } = builder.host;
  const etagOff = response.headers.filter(({ kind, name }) => kind === "unset" && /^etag$/i.test(name));
  const etag = [
    ...etagOff.map(({ when, origin }) => ({ when, origin, value: false })),
    ...response.sendsEtag,
  ];
  return [
    {
      cases: rendered(serving.index, (names) => [
        directive("index", ...(names.length > 0 ? names : [".none"]).map((name) => value(name))),
      ]),
      forScripts: false,
    },
    {
      cases: rendered(serving.listing, (listing) => [
        directive("autoindex", listing ? "on" : "off"),
        ...(listing?.exactSizes === false ? [directive("autoindex_exact_size", "off")] : []),
      ]),
      forScripts: false,
      stock: [directive("autoindex", "off")],
    },
    {
      cases: rendered(serving.links, (links) => [directive("disable_symlinks", ...LINKS[links])]),
      forScripts: true,
      stock: [directive("disable_symlinks", "off")],
    },
    {
      cases: rendered(serving.bodyLimit, (bytes) => [directive("client_max_body_size", size(bytes))]),
      forScripts: true,
    },
    {
      cases: rendered(etag, (sends) => [directive("etag", sends ? "on" : "off")]),
      forScripts: false,
      stock: [directive("etag", "on")],
    },
    typeSetting(builder),
    compressionSetting(builder),
    includesSetting(builder),
    {
      cases: rendered(response.substitutions, (substitutions) => {
        if (!substitutions) return [NO_SUBSTITUTION];
        const types = substitutions.types.filter((type) => type !== "text/html");
        return [
          ...substitutions.changes.map(({ find, replacement }) =>
            directive("sub_filter", value(find), value(replacement)),
          ),
          directive("sub_filter_once", "off"),
          ...(types.length > 0
            ? [directive("sub_filter_types", ...(types.includes("*") ? ["*"] : types))]
            : []),
        ];
      }),
      forScripts: true,
      stock: [NO_SUBSTITUTION],
    },
  ];
}
