import {
  alternatives,
  ALWAYS,
  capture,
  choice,
  conjuncts,
  END,
  fact,
  fixedPrefix,
  groupBody,
  leadingLiteral,
  literal,
  matches,
  onDisk,
  onDiskAt,
  regex,
  scriptAndPathInfo,
  sequence,
  START,
  scriptMark,
  text,
  textKey,
  unusualScripts,
  type Condition,
  type Host,
  type Text,
} from "../../../src/built-in.js";
import { native, newScope, type Builder, type Scope } from "../tree/builder.js";
import { buildConditional } from "../rules/conditions.js";
import { caddyDiagnostics } from "../diagnostics.js";
import { nativeText } from "../rules/native-terms.js";
import { importRunner, shownName, toFpm } from "./php-fpm.js";
import { block, directive, group, type Node } from "../tree/tree.js";
import { buildPieces, buildValue, setVariable } from "../rules/values.js";

const liesInRoot = ({ serving }: Host): boolean =>
  serving.alias.length === 1 && !serving.environment.some(({ name }) => name === "SCRIPT_NAME");

/** Where every script is a `.php` file in the document root, Caddy can find it by itself. */
export const isOrdinary = ({ host, prover }: Builder): boolean =>
  liesInRoot(host) &&
  host.serving.handler.every(
    ({ when, value: handler }) =>
      handler.kind !== "php" || prover.implies(when, matches(fact("fileName"), regex("\\.php$"))),
  );

export const SCRIPT_AND_REST = matches(fact("path"), regex("^(.*?\\.php)(/.*)?$"), "script");

/** Where a script is, and what must hold for it to be there. */
interface Place {
  readonly when: Condition;
  readonly values: Readonly<Record<"SCRIPT_FILENAME" | "SCRIPT_NAME" | "PATH_INFO", Text>>;
}

/** Caddy's own split stops at the first `.php` even inside a name, and loses a path info of `/`. */
const ORDINARY_PLACE: Place = {
  when: SCRIPT_AND_REST,
  values: {
    SCRIPT_FILENAME: text(fact("documentRoot"), capture("script", 1)),
    SCRIPT_NAME: capture("script", 1),
    PATH_INFO: capture("script", 2),
  },
};

/** Splits the path after the first name of a script, or else at its end. */
function placeInRoot(builder: Builder): Place {
  if (isOrdinary(builder)) return ORDINARY_PLACE;
  const script = groupBody(scriptAndPathInfo(builder.host), 1) ?? regex(".*");
  const pattern = sequence(
    START,
    { kind: "group", index: 1, body: alternatives([script, regex(".*")]) },
    { kind: "group", index: 2, body: regex("/.*|") },
    END,
  );
  return { ...ORDINARY_PLACE, when: matches(fact("path"), pattern, "script") };
}

function findScript(builder: Builder, scope: Scope): Place {
  const { host, prover } = builder;
  const named = host.serving.alias.flatMap(({ when, value: disk }) => {
    const [test] = conjuncts(when);
    return disk && /\.php$/.test(leadingLiteral(disk)) && test?.kind === "matches"
      ? [fixedPrefix(test.pattern)]
      : [];
  });
  const splits = [
    ...named.map((prefix) =>
      sequence(
        START,
        { kind: "group", index: 1, body: literal(prefix) },
        { kind: "group", index: 2, body: regex("/.*") },
      ),
    ),
    scriptAndPathInfo(host),
    regex("^(.*)()$"),
  ];
  const part = (name: string, index: number): Text =>
    choice(
      name,
      splits.map((pattern) => ({
        when: matches(fact("path"), pattern, "script"),
        value: capture("script", index),
      })),
    );
  const keep = (name: string, source: Text): Text => {
    scope.before.push(setVariable(name, buildPieces(builder, nativeText(builder, source), scope)));
    return native(`vars.${name}`);
  };
  const script = keep("script_name", part("script", 1));
  const file = keep("script_file", onDiskAt(prover, host, script, ALWAYS));
  const shown = shownName(builder, script);
  return {
    when: ALWAYS,
    values: { SCRIPT_FILENAME: file, SCRIPT_NAME: shown, PATH_INFO: part("path_info", 2) },
  };
}

/** A missing script is a 404 here, since PHP-FPM's own would skip the error page. */
function defineRunner(builder: Builder, address: Text): string {
  for (const origin of unusualScripts(builder.prover, builder.host))
    builder.context.report(caddyDiagnostics["caddy-php-extension"](origin.span));
  const scope = newScope();
  const { when, values } = liesInRoot(builder.host) ? placeInRoot(builder) : findScript(builder, scope);
  const given = { ...values, SCRIPT_FILENAME: text(scriptMark(builder.host), values.SCRIPT_FILENAME) };
  const place = Object.entries(given).map(([name, source]) => ({ name, value: source }));
  const reads = Object.values(ORDINARY_PLACE.values).flat();
  const runIfFound = (inner: Scope): Node[] => [
    directive("@found", "file", buildValue(builder, capture("script", 1), inner), "=404"),
    ...toFpm(builder, address, place, inner, "@found"),
  ];
  const run = liesInRoot(builder.host)
    ? buildConditional(builder, when, reads, runIfFound, scope, "script")
    : [
        ...buildConditional(
          builder,
          onDisk("file", values.SCRIPT_FILENAME),
          reads,
          (inner) => toFpm(builder, address, place, inner),
          scope,
          "script",
        ),
        directive("error", "404"),
      ];
  const name = `${builder.name}_${builder.fresh("run_php")}`;
  const body = [...scope.before, ...run];
  builder.snippets.push(group([block([`(${name})`], body)], { reason: "Runs a script, if it is there." }));
  return name;
}

/** Runs the script that the path names. */
export function buildScript(builder: Builder, address: Text): Node[] {
  const runner = builder.once(`php ${textKey(address)}`, () => defineRunner(builder, address));
  return importRunner(builder, runner);
}
