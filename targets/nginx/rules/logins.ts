import {
  all,
  allOf,
  ALWAYS,
  anyOf,
  choice,
  conjuncts,
  fact,
  hasFact,
  isAlways,
  isLocatable,
  isTerminal,
  matches,
  NEVER,
  programsOfAnyName,
  readByHost,
  regex,
  testsOnly,
  text,
  transformCondition,
  type Action,
  type Case,
  type Step,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder, type LocationSetting } from "../tree/builder.js";
import { uses405 } from "../serving/folder-methods.js";
import { internalLocation, START_AGAIN } from "./internal-locations.js";
import type { NativeTerms } from "./native-terms.js";
import { baseOf } from "../serving/routes.js";
import { directive, group, hasDirective, read, set, value, type Node } from "../tree/tree.js";
import { afterSteps, buildValue } from "./values.js";

const NO_LOGIN = [directive("auth_basic", "off")];

const asksPassword = (settings: readonly Node[]): boolean =>
  hasDirective(settings, ({ words }) => words[0] === "auth_basic_user_file");

/** For a script's location, after every line that could leave it before the password is checked. */
export const noteUser = (settings: readonly Node[]): Node[] =>
  asksPassword(settings) ? [set("checked_user", read("remote_user"))] : [];

/**
 * `$remote_user` is whatever name the request claims, so scripts get it only behind a login. `settings` are those
 * of the script locations, and `opening` takes the lines that start a pass.
 */
export function userParameters(
  builder: Builder,
  terms: NativeTerms,
  { steps, locationSetting }: Logins,
  settings: readonly Node[],
  opening: Node[],
): Node {
  const parameter = (name: string, source: Text, ...flags: string[]): Node =>
    directive("fastcgi_param", name, buildValue(builder, terms.text(source), afterSteps(builder)), ...flags);
  if (asksPassword(baseOf(locationSetting)?.value ?? []))
    return parameter("REMOTE_USER", native("remote_user"));
  const given: Node[] = [];
  if (terms.hasGates) {
    // The name is noted before the check, so the error page of a failed check must not get it.
    const hasFailed = matches(native("status"), regex("^(?:40[13]|5)"));
    const user = choice("user", [
      { when: builder.host.response.errorPages.length > 0 ? hasFailed : NEVER, value: [] },
      { when: ALWAYS, value: fact("user") },
    ]);
    // After a rewrite to a place with no login, Apache gives the name only with its prefix.
    const places = steps
      .filter(({ actions }) => actions.at(-1)?.kind === "authenticate")
      .flatMap(({ when }) => [
        allOf(conjuncts(when).filter((part) => testsOnly(part, "path", "fileName"))),
        // The URL does not tell such a program's name.
        allOf([
          programsOfAnyName(builder.host),
          ...conjuncts(when).filter((part) => testsOnly(part, "path")),
        ]),
      ]);
    given.push(
      parameter("REMOTE_USER", choice("user_here", [{ when: anyOf(places), value: user }])),
      parameter("REDIRECT_REMOTE_USER", user, "if_not_empty"),
    );
  }
  if (asksPassword(settings)) {
    opening.push(set("checked_user", ""));
    given.push(parameter("REMOTE_USER", native("checked_user"), ...(terms.hasGates ? ["if_not_empty"] : [])));
  }
  return group(given.length > 0 ? given : [parameter("REMOTE_USER", [])], {
    reason: "No user whose password was not checked.",
  });
}

interface Logins {
  readonly steps: Step[];
  readonly locationSetting: LocationSetting;
}

type Login = Action & { kind: "authenticate" };

function loginDirectives(builder: Builder, terms: NativeTerms, { realm, userFile, accepts }: Login): Node[] {
  // The name is only a claim until the password is checked; an unwanted one is checked against no file at all.
  const claimed = transformCondition(accepts, {
    part: (part) => (part.kind === "fact" && part.name === "user" ? native("remote_user") : undefined),
  });
  const file = isAlways(accepts)
    ? text(userFile)
    : choice("password_file", [
        { when: terms.condition(claimed), value: text(userFile) },
        { when: ALWAYS, value: text("/dev/null") },
      ]);
  return [
    // This one realm would switch the login off.
    directive("auth_basic", value(realm === "off" ? "off " : realm)),
    directive("auth_basic_user_file", buildValue(builder, file, { ...afterSteps(builder), inSteps: true })),
  ];
}

/** NGINX redirects and rewrites before it asks for a password, so the login gets a pass of its own. */
export function loginLocation(builder: Builder, terms: NativeTerms, login: Login, flag: string): string {
  const reason = "Checks the password before any later rule can answer.";
  const marks = [set(flag, value("1")), set("logged_in_user", read("remote_user"))];
  return internalLocation(
    builder,
    flag,
    reason,
    [...loginDirectives(builder, terms, login), START_AGAIN],
    marks,
  );
}

/** Moves a login into locations, where NGINX expects it, when no step after it could answer first. */
export function locateLogins(builder: Builder, terms: NativeTerms): Logins {
  const { host, prover } = builder;
  const isLogin = ({ actions }: Step): boolean => actions[0]?.kind === "authenticate";
  const readsUser =
    host.steps.some(isLogin) &&
    hasFact(readByHost({ ...host, steps: host.steps.filter((step) => !isLogin(step)) }), "user");
  const cases: Case<Node[]>[] = [];
  const closed = host.serving.handler.filter(({ value }) => value.kind === "closed");
  const steps = host.steps.filter((step, at) => {
    const [login] = step.actions;
    if (
      login?.kind !== "authenticate" ||
      readsUser ||
      // Its steps for index scripts come before any location could ask.
      (uses405(host) && !isAlways(step.when)) ||
      !testsOnly(step.when, "path", "fileName") ||
      !isLocatable(prover, host, step)
    )
      return true;
    const answers = [...host.steps.slice(at + 1).filter(isTerminal), ...closed];
    if (answers.some(({ when }) => prover.canHold(all(step.when, when)))) return true;
    cases.push({ when: step.when, value: loginDirectives(builder, terms, login), origin: step.origin });
    return false;
  });
  return {
    steps,
    locationSetting: {
      cases: [...cases, { when: ALWAYS, value: NO_LOGIN }],
      forScripts: true,
      stock: NO_LOGIN,
    },
  };
}
