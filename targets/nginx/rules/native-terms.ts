import {
  all,
  alternatives,
  ALWAYS,
  asMatch,
  choice,
  clockField,
  commonLack,
  comparisonAsMatch,
  constant,
  END,
  fact,
  fileByUrl,
  fixedStrings,
  foldTest,
  guardsAccess,
  hasErrorPass,
  isFact,
  isNameTest,
  isSet,
  leaningOutcome,
  literal,
  matches,
  namesInPath,
  onDiskAt,
  refusalByUrl,
  regex,
  sequence,
  sparesScripts,
  splitLongTest,
  START,
  testsOf,
  text,
  textKey,
  transformCondition,
  transformStep,
  transformText,
  type Condition,
  type Fact,
  type Step,
  type Test,
  type Text,
  type Transform,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { nginxDiagnostics } from "../diagnostics.js";
import { typeAsInApache } from "../responses/media-types.js";
import { block, directive, read } from "../tree/tree.js";
import { afterSteps, buildValue } from "./values.js";

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

const WEEKDAY = choice(
  "weekday",
  WEEKDAYS.map((day, number) => ({
    when: matches(native("date_local"), regex(`^${day}`)),
    value: text(String(number)),
  })),
);

function networkTest(builder: Builder, { address, networks }: Test & { kind: "inNetwork" }): Condition {
  const prefixes = networks.flatMap((network) => {
    const [, digits = "", bits = ""] = /^([\d.]+)\/(8|16|24|32)$/.exec(network) ?? [];
    const octets = digits
      .split(".")
      .slice(0, Number(bits) / 8)
      .join(".");
    if (network === "::1/128") return [sequence(literal("::1"), END)];
    return digits ? [bits === "32" ? sequence(literal(octets), END) : literal(`${octets}.`)] : [];
  });
  if (prefixes.length === networks.length && (networks.length <= 2 || !builder.hasMaps)) {
    return matches(address, sequence(START, alternatives(prefixes)));
  }
  const name = builder.once(`geo ${JSON.stringify([address, networks])}`, () => {
    const flag = builder.global("listed_address");
    // `geo` reads one variable, and no text around it.
    const inOneVariable =
      address.length > 1 ? choice("address", [{ when: isSet(address), value: address }]) : address;
    const source = isFact(address, "clientAddress")
      ? []
      : [buildValue(builder, inOneVariable, afterSteps(builder))];
    const rows = [...new Set(networks)].map((network) => directive(network, "1"));
    builder.http.push(block(["geo", ...source, read(flag)], rows));
    return flag;
  });
  return isSet(native(name));
}

/** A script's type comes with its charset. */
function typeTest(test: Test): Condition | undefined {
  const match = asMatch(test);
  const types =
    match && isFact(match.subject, "contentType") ? fixedStrings(match.pattern)?.strings : undefined;
  return (
    types && matches(fact("contentType"), sequence(START, alternatives(types.map(literal)), regex("(?:;|$)")))
  );
}

const PATH_BEFORE_PROXY = choice("path", [
  { when: isSet(native("proxy_host")), value: native("own_path") },
  { when: ALWAYS, value: fact("path") },
]);

/** Puts the Flow's facts and tests in terms of what NGINX has. */
export class NativeTerms {
  /** Whether the steps begin by walking the disk, as Apache does. */
  walks = false;
  /** Whether logins are checked among the steps. */
  hasGates = false;
  /** Whether the path is kept in a variable, because handing it to a back end changes `$uri`. */
  keepsPath = false;
  #fileByUrl: Text | undefined;
  #type: Text | undefined;

  constructor(private readonly builder: Builder) {}

  /** A test that cannot be made comes out so that a refusal applies and any other step does not. */
  step(step: Step): Step {
    const refuses = guardsAccess(step);
    const when = this.walks ? step.when : refusalByUrl(this.builder.prover, this.builder.host, step);
    const transform = this.#transform(true, when, refuses);
    const own = transformStep({ ...step, when }, transform);
    return this.builder.host.assumptions ? { ...own, when: this.#onOneFile(own.when) } : own;
  }

  /** The file is a folder when the whole path is, so a rule that asks both of it can make one test. */
  #onOneFile(when: Condition): Condition {
    const file = text(
      fact("documentRoot"),
      this.walks ? native("file") : (this.#fileByUrl ??= fileByUrl(this.builder.host)),
    );
    const asks = (test: Test, kind: string, path: Text): boolean =>
      test.kind === "onDisk" && test.test === kind && textKey(test.filePath) === textKey(path);
    if (!testsOf(when).some((test) => asks(test, "file", file))) return when;
    return transformCondition(when, {
      test: (test) =>
        test.kind === "onDisk" && asks(test, "folder", text(fact("documentRoot"), fact("path")))
          ? { ...test, filePath: file }
          : undefined,
    });
  }

  condition(when: Condition): Condition {
    return transformCondition(when, this.#transform(false, when, false));
  }

  /** `onRedirects` is for a value that also goes out with a redirect or an error, when no file has been found. */
  text(value: Text, onRedirects = false): Text {
    const { host, prover, hasMaps } = this.builder;
    const walked = (): Text =>
      choice("file", [
        {
          when: matches(text(native("status"), native("upstream_status")), regex("^(?!304)[34]..$")),
          value: this.walks ? native("file") : (this.#fileByUrl ??= fileByUrl(host)),
        },
        { when: ALWAYS, value: fact("path") },
      ]);
    const named =
      onRedirects && hasMaps
        ? transformText(value, {
            test: (test) => {
              if (!isNameTest(test) || (!this.walks && sparesScripts(prover, host, test))) return undefined;
              if (!this.walks) this.#assumeRealFolder(test);
              return namesInPath(test, "last", walked());
            },
          })
        : value;
    return transformText(transformText(named, this.#transform(false, ALWAYS, false)), {
      part: (part) =>
        isFact([part], "contentType") ? (this.#type ??= typeAsInApache(this.builder)) : undefined,
    });
  }

  /** Below a missing folder, Apache takes that folder for the file, so a redirect has no script's headers. */
  #assumeRealFolder(test: Test): void {
    const { host, prover } = this.builder;
    if (!host.assumptions) return;
    const isNested = all(namesInPath(test, "last"), matches(fact("path"), regex("^/.*/.*\\.php$")));
    for (const { when, actions } of host.steps) {
      const covers = all(when, isNested);
      if (actions.at(-1)?.kind === "redirect" && prover.canHold(covers))
        host.assumptions.state({ code: "script-in-real-folder", covers });
    }
  }

  #transform(inSteps: boolean, whole: Condition, wanted: boolean): Transform {
    const { builder } = this;
    // Once a request is being served, `$uri` has no path info any more.
    const file = !inSteps
      ? fact("path")
      : this.walks
        ? native("file")
        : (this.#fileByUrl ??= fileByUrl(builder.host));
    const onDisk = (path: Text): Text => onDiskAt(builder.prover, builder.host, path, whole);
    const unknown = (test: Test, what: string): Condition => {
      builder.context.report(nginxDiagnostics["nginx-test-unsupported"](test.span ?? builder.span, what));
      return leaningOutcome(whole, test, wanted);
    };
    return {
      part: (part) => {
        if (part.kind !== "fact") return undefined;
        if (part.name === "path" && !inSteps && this.keepsPath) return PATH_BEFORE_PROXY;
        return part.name === "diskFile" ? onDisk(file) : this.#fact(part.name, file);
      },
      test: (test) => {
        if (isNameTest(test))
          return transformCondition(namesInPath(test, "last", file), { test: splitLongTest });
        if (test.kind === "inNetwork") return foldTest(test) ?? networkTest(builder, test);
        const lack = commonLack(test, whole);
        if (lack !== undefined) return unknown(test, lack);
        if (test.kind === "less") return comparisonAsMatch(test);
        if (test.kind === "equals" && test.ignoreCase && !asMatch(test)) {
          return matches(text(test.left, "\n", test.right), regex("(?i)^([^\\n]*)\\n\\1$"));
        }
        if (test.kind !== "onDisk") return typeTest(test) ?? foldTest(test) ?? splitLongTest(test);
        if (test.test === "non-empty-file")
          builder.context.report(nginxDiagnostics["nginx-empty-files"](test.span ?? builder.span));
        if (test.test === "link") return constant(false);
        const isWhole = test.test === "folder" && textKey(test.filePath) === textKey(onDisk(file));
        return isWhole ? { ...test, filePath: onDisk(fact("path")) } : undefined;
      },
    };
  }

  #fact(name: Fact, file: Text): Text | undefined {
    // `$status` is 000 until an error page is asked for.
    const unlessError = (normal: Text, error: Text): Text =>
      hasErrorPass(this.builder.host)
        ? choice(name, [
            { when: matches(native("status"), regex("^[45]")), value: error },
            { when: ALWAYS, value: normal },
          ])
        : normal;
    switch (name) {
      case "file":
        return file;
      case "pathInfo":
        return native("path_info");
      case "redirectStatus":
        return unlessError(native("rewritten"), native("status"));
      case "lookup":
        return unlessError(native("index_lookup"), []);
      case "user":
        return this.hasGates ? native("logged_in_user") : [];
      case "weekday":
        return WEEKDAY;
      default:
        return clockField(name, native("time_iso8601"));
    }
  }
}
