import { hasFact, readByText, type Host } from "../../../src/built-in.js";
import { at, block, directive, group, raw, value, type Node } from "../tree/tree.js";

export const HOST_NAME = "host_name";
const SCRATCH = "X-Host-Name";
const LETTERS = "abcdefghijklmnopqrstuvwxyz".split("");

/** Whether the folder that is served goes by the host's name, whose spelling then matters. */
export const findsFolderByName = ({ documentRoot, serving }: Host): boolean =>
  [documentRoot, ...serving.alias.map((entry) => entry.value ?? [])].some((place) =>
    hasFact(readByText(place), "hostName"),
  );

const replace = (from: string, to: string): Node => directive("request_header", SCRATCH, raw(from), raw(to));

/** Caddy can replace text only in a header, so the name passes through one. */
export const SPELL_HOST_NAME: Node = group(
  [
    directive("@no_name", "header_regexp", "Host", raw("^\\.|\\.\\.")),
    directive("error", "@no_name", "400"),
    directive("vars", HOST_NAME, value(at("host"))),
    directive("@respelt", "header_regexp", "Host", raw("[A-Z]|\\.(?::|$)")),
    block(
      ["route", "@respelt"],
      [
        directive("request_header", SCRATCH, value(at("host"))),
        replace("^(.*)\\.$", "$1"),
        ...LETTERS.map((letter) => replace(letter.toUpperCase(), letter)),
        directive("vars", HOST_NAME, value(at(`header.${SCRATCH}`))),
        directive("request_header", `-${SCRATCH}`),
      ],
    ),
  ],
  { reason: "The host's name as Apache spells it: in lower case, without a dot at its end." },
);
