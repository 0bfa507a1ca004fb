import {
  ALWAYS,
  NEVER,
  all,
  any,
  isAlways,
  isNever,
  matches,
  not,
  type Condition,
  type Origin,
} from "../../flow/condition.js";
import type { Action, Step } from "../../flow/flow.js";
import { testsOf } from "../../flow/inspect.js";
import { fact } from "../../flow/text.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import { isNameTest } from "../../flow/reduce/file-by-url.js";
import type { Requirement } from "../site/access.js";
import type { Stated } from "../site/site.js";
import type { PlanContext } from "./context.js";
import { planDiagnostics } from "./diagnostics.js";
import type { Mount } from "./sections/mounts.js";
import { verdictOf } from "./requirement.js";
import {
  exclusive,
  holdsWhere,
  isAbove,
  settingOf,
  statements,
  touching,
  type SettingPicker,
  type Section,
  type SectionCase,
} from "./sections/sections.js";

const FORBID: Action = { kind: "refuse", status: 403 };

/** Under AuthMerging, a section's requirement joins that of the folder above instead of replacing it. */
function mergedRequirement(sections: readonly Section[], section: Section): Stated<Requirement> | undefined {
  const { requirement, authMerging } = section.settings;
  if (!requirement || !authMerging || authMerging.value === "off") return requirement;
  const parent = sections
    .slice(0, sections.indexOf(section))
    .findLast((other) => other.settings.requirement && isAbove(other, section));
  const inherited = parent && mergedRequirement(sections, parent);
  if (!inherited) return requirement;
  const kind = authMerging.value === "and" ? "all" : "any";
  return {
    ...requirement,
    value: { kind, of: [inherited.value, requirement.value], methods: ALWAYS, negated: false },
  };
}

/** Splits the requests that need a login by the realm and password file that they inherit. */
function loginSteps(context: PlanContext, entry: SectionCase<Requirement>, when: Condition): Step[] {
  const { prover, report } = context;
  const near = touching(context.sections, entry.section.folder);
  const split = <Value>(
    within: Condition,
    pick: SettingPicker<Value>,
  ): { when: Condition; value: Value | undefined }[] => {
    let rest = within;
    return settingOf<Value | undefined>(near, pick, undefined).flatMap(({ when: applies, value }) => {
      const here = prover.simplify(all(rest, applies));
      rest = all(rest, not(applies));
      return isNever(here) ? [] : [{ when: here, value }];
    });
  };
  const steps: Step[] = [];
  const { origin } = entry;
  for (const type of split(when, (settings) => settings.authType))
    for (const realm of split(type.when, (settings) => settings.authName))
      for (const file of split(realm.when, (settings) => settings.authUserFile))
        for (const groups of split(file.when, (settings) => settings.authGroups)) {
          let action: Action = FORBID;
          if (type.value === "basic" && realm.value !== undefined && file.value !== undefined) {
            const { granted } = verdictOf(entry.value, groups.value ?? new Map());
            const accepts = prover.simplify(granted, prover.assume(groups.when));
            action = { kind: "authenticate", realm: realm.value, userFile: file.value, accepts };
          } else if (type.value !== "untranslatable" && origin) {
            report(planDiagnostics["login-incomplete"](origin.span));
          }
          steps.push({ when: groups.when, actions: [action], origin });
        }
  return steps;
}

export function planAccess(context: PlanContext): Step[] {
  const { sections, prover } = context;
  const hostAccess = statements(sections, (settings) => settings.hostAccess);
  const requirements = statements(sections, (_, section) => mergedRequirement(sections, section));
  const refusals: Step[] = [];
  const logins: Step[] = [];

  for (const section of sections)
    for (const { value, origin } of section.settings.refusals ?? [])
      refusals.push({ when: all(section.when, value), actions: [FORBID], origin });

  const closesToo = (winner: (typeof hostAccess)[number]): boolean =>
    isNever(any(winner.value.allows, winner.value.satisfiesAny));
  for (const { when, value, origin } of exclusive(hostAccess, (winner) => !closesToo(winner)).toReversed())
    refusals.push({ when: all(when, not(value.allows), not(value.satisfiesAny)), actions: [FORBID], origin });

  const usesSatisfyAny = hostAccess.some(({ value }) => !isNever(value.satisfiesAny));
  const stockNames = matches(fact("fileName"), regex("^\\.ht(?:access|passwd)$"));
  const overrides = (winner: SectionCase<Requirement>, loser: SectionCase<Requirement>): boolean => {
    if (isAlways(verdictOf(winner.value, undefined).denied)) return false;
    // A grant for `*.css` also opens `.htfoo.css`, which is not worth a longer rule.
    return (
      loser.origin !== undefined || loser.section.isFolder || prover.canHold(all(winner.when, stockNames))
    );
  };
  for (const entry of exclusive(requirements, overrides).toReversed()) {
    const near = usesSatisfyAny ? touching(sections, entry.section.folder) : [];
    const admitted = usesSatisfyAny
      ? holdsWhere(
          statements(near, (settings) => settings.hostAccess),
          ({ allows, satisfiesAny }) => all(satisfiesAny, allows),
        )
      : NEVER;
    const { granted, needsUser } = verdictOf(entry.value, undefined);
    const asked = all(entry.when, not(admitted));
    const isOutside = !entry.origin && entry.section.isFolder;
    const reason = entry.origin
      ? undefined
      : isOutside
        ? "No <Directory> grants access here."
        : "Apache never serves its own .ht files.";
    refusals.push({
      when: all(asked, not(granted), not(needsUser)),
      actions: [FORBID],
      origin: entry.origin,
      reason,
    });
    if (!isNever(needsUser)) logins.push(...loginSteps(context, entry, all(asked, needsUser)));
  }
  return [...refusals, ...logins].filter(({ when }) => !isNever(when));
}

/** Apache's stock config closes all but /var/www, which a part of a config may not show. */
export function reportUngranted(
  { prover, report }: PlanContext,
  mounts: readonly Mount[],
  access: readonly Step[],
  hostOrigin: Origin | undefined,
): void {
  const stock = access.filter(({ origin, when }) => !origin && !testsOf(when).some(isNameTest));
  for (const mount of mounts) {
    const span = (mount.origin ?? hostOrigin)?.span;
    if (
      mount.kind !== "fixed" ||
      !span ||
      !prover.canHold(mount.own) ||
      !stock.some(({ when }) => prover.implies(mount.own, when))
    )
      continue;
    report(planDiagnostics["directory-not-granted"](span, mount.directory));
  }
}
