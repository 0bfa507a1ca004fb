import {
  all,
  allOf,
  ALWAYS,
  anyOf,
  conjuncts,
  disjuncts,
  hasPrograms,
  isAlways,
  isFact,
  isLocatable,
  namesInPath,
  not,
  takesFolders,
  testsOnly,
  type Case,
  type Condition,
  type Step,
} from "../../../src/built-in.js";
import type { Builder, LocationSetting } from "../tree/builder.js";
import { START_AGAIN } from "../rules/internal-locations.js";
import { directive, type Node } from "../tree/tree.js";
import { uses405 } from "./folder-methods.js";

const OPEN = [directive("allow", "all")];
/** NGINX tries these lines one by one, so a longer list is better off in a `geo`. */
const MOST_LINES = 100;

const networksOf = (test: Condition): readonly string[] | undefined =>
  test.kind === "inNetwork" && isFact(test.address, "clientAddress") ? test.networks : undefined;

const linesFor = (verdict: string, test: Condition): Node[] =>
  (networksOf(test) ?? []).map((network) =>
    directive(verdict, network.replace(/^([\d.]+)\/32$|\/128$/, "$1")),
  );

/** The `allow` and `deny` lines that refuse just these visitors, if a list can say that. */
function accessList(refused: Condition): Node[] | undefined {
  if (refused.kind === "constant") return isAlways(refused) ? [directive("deny", "all")] : [];
  const denied = disjuncts(refused).filter(networksOf);
  const allowed = conjuncts(refused).filter((part) => networksOf(not(part)));
  if (denied.length + allowed.length === 0) return undefined;
  const rest = accessList(
    denied.length > 0
      ? anyOf(disjuncts(refused).filter((part) => !denied.includes(part)))
      : allOf(conjuncts(refused).filter((part) => !allowed.includes(part))),
  );
  return (
    rest && [
      ...denied.flatMap((part) => linesFor("deny", part)),
      ...allowed.flatMap((part) => linesFor("allow", not(part))),
      ...rest,
    ]
  );
}

/** Whether some location takes no settings of its own, and so would get the server block's list. */
const hasBareLocation = ({ host }: Builder): boolean =>
  host.steps.some(({ actions }) => actions.at(-1)?.kind === "proxy") ||
  host.serving.handler.some(({ value }) => value.kind === "closed" && value.isStatusPage);

const forbids = ({ actions: [action, ...rest] }: Step): boolean =>
  action?.kind === "refuse" && action.status === 403 && rest.length === 0;

/** Whether a location may answer or rewrite by lines of its own, which run before `deny` does. */
const answersEarly = ({ host, prover }: Builder): boolean =>
  uses405(host) ||
  hasPrograms(host) ||
  host.serving.alias.some((entry) => entry.value) ||
  host.serving.handler.some(({ when, value }) => value.kind === "php" && takesFolders(prover, when));

/** Moves refusals by address into locations, when no step after them could answer first. */
export function locateAddresses(
  builder: Builder,
  given: readonly Step[],
  hasOwnLocations: boolean,
): { steps: readonly Step[]; locationSetting: LocationSetting } {
  const { host, prover } = builder;
  const lists: Case<Node[]>[] = [];
  const steps = given.filter((step, at) => {
    if (!forbids(step) || !hasOwnLocations) return true;
    const isPlace = (part: Condition): boolean => testsOnly(part, "path", "fileName");
    const visitors = allOf(conjuncts(step.when).filter((part) => !isPlace(part)));
    const list = isAlways(visitors) ? undefined : accessList(visitors);
    if (
      !list ||
      list.length > MOST_LINES ||
      answersEarly(builder) ||
      hasBareLocation(builder) ||
      !isLocatable(prover, host, step)
    )
      return true;
    const place = allOf(conjuncts(step.when).filter(isPlace));
    const answers = given
      .slice(at + 1)
      .filter((later) => !forbids(later) && later.actions.some(({ kind }) => kind !== "set"));
    if (answers.some(({ when }) => prover.canHold(all(step.when, when)))) return true;
    // A location has one list.
    if (lists.some(({ when }) => prover.canHold(namesInPath(all(place, when), "any")))) return true;
    lists.push({ when: place, value: list, origin: step.origin });
    return false;
  });
  // The list for all but some folders stands in the server block.
  const base = lists.find(
    ({ when }) => isAlways(when) || conjuncts(when).every((part) => part.kind === "not"),
  );
  const cases = base
    ? [
        ...lists.filter((entry) => entry !== base),
        ...(isAlways(base.when) ? [] : conjuncts(base.when)).map((part) => ({
          when: not(part),
          value: OPEN,
        })),
        { ...base, when: ALWAYS },
      ]
    : [...lists, { when: ALWAYS, value: OPEN }];
  return { steps, locationSetting: { cases, forScripts: true, stock: OPEN } };
}

/** A location that only starts the request again must not refuse by the server's list, which some folders are free of. */
export function openToAll(helper: Node): Node {
  if (helper.kind === "group") return { ...helper, nodes: helper.nodes.map(openToAll) };
  return helper.body?.includes(START_AGAIN) ? { ...helper, body: [...OPEN, ...helper.body] } : helper;
}

export const hasExceptions = ({ cases }: LocationSetting): boolean =>
  cases.length > 1 && cases.at(-1)?.value !== OPEN;
