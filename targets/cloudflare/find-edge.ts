import {
  knowingPaths,
  all,
  allOf,
  ALWAYS,
  hasFact,
  isAlways,
  isNever,
  NEVER,
  not,
  possibleValues,
  readByAction,
  readByHost,
  readByText,
  type Action,
  type Condition,
  type Host,
  type Origin,
  type Prover,
  type Rewrite,
  type Step,
} from "../../src/built-in.js";
import { possibly, surely, areKnown, readsLost, lostCaptures, isKnown } from "./bounds.js";
import { headersAreSettled, headersOfAnswer, movableHeaders, movableLifetimes } from "./edge-response.js";
import type { Edge, EdgeAnswer, EdgeRewrite, Staying, StayReason } from "./edge.js";
import { FirstPass, withClosedPlaces } from "./first-pass.js";

/** A rule that must first rule out more than this many others is not worth moving. */
const MOST_RIVALS = 16;

/** A step that may take a request which the edge has passed on. */
interface Rival {
  readonly when: Condition;
  /** Set for a refusal, which need not be ruled out for another with the same status. */
  readonly status: number | undefined;
  /** Apache's own rules take too little from a line to be worth a mention. */
  readonly isStock: boolean;
}

class EdgeFinder {
  readonly answers: EdgeAnswer[] = [];
  readonly rewrites: EdgeRewrite[] = [];
  readonly staying: Staying[] = [];
  readonly #firstPass = new FirstPass();
  readonly #rivals: Rival[] = [];
  readonly #knowsItsUrl: boolean;

  constructor(
    private readonly host: Host,
    private readonly prover: Prover,
  ) {
    this.#knowsItsUrl = hasFact(readByHost(host), "requestLine", "requestTarget", "redirectStatus");
  }

  take(given: Step): void {
    const step = this.#firstPass.take(given);
    const action = step.actions.findLast(({ kind }) => kind !== "set");
    if (!action || isNever(step.when)) return;
    const status = action.kind === "refuse" ? action.status : undefined;
    const outcome = this.#move(step, action, status);
    if (outcome !== "moved") this.#rivals.push({ when: possibly(step.when), status, isStock: !step.origin });
    if (outcome !== "moved" && outcome !== "shared" && step.origin)
      this.staying.push({ origin: step.origin, reason: outcome });
  }

  #move(step: Step, action: Action, status: number | undefined): "moved" | "shared" | StayReason {
    const { prover } = this;
    if (action.kind === "authenticate") return "login";
    if (action.kind === "proxy") return "proxy";
    if (action.kind === "set" || action.kind === "setQuery") return "origin-only";
    const obstacle = action.kind === "rewrite" ? this.#obstacle(step, action) : undefined;
    if (obstacle) return obstacle;
    const settled = action.kind === "rewrite" ? ALWAYS : headersAreSettled(this.host, action.status);
    const isWhole = isKnown(step.when) && isAlways(settled);
    const sure = prover.simplify(all(surely(step.when), settled));
    const reads = readByAction(action);
    if (isNever(sure) || !areKnown(reads) || readsLost(reads, lostCaptures(step.when))) return "disk";
    const earlier =
      action.kind === "rewrite"
        ? [
            ...this.#rivals,
            ...this.answers.map(({ when }) => ({ when: possibly(when), status, isStock: false })),
          ]
        : this.#rivals;
    const rivals = earlier.filter(
      (rival) => (status === undefined || rival.status !== status) && prover.canHold(all(sure, rival.when)),
    );
    const when =
      rivals.length > MOST_RIVALS
        ? NEVER
        : prover.simplify(all(sure, allOf(rivals.map((rival) => not(rival.when)))));
    if (isNever(when)) return "earlier-rule";
    if (action.kind === "rewrite") {
      this.rewrites.push({ when, action, origin: step.origin });
      return "shared";
    }
    const answers = action.kind === "redirect" ? [{ when, action }] : this.#refusals(when, action.status);
    const headers = headersOfAnswer(this.host, action.status, this.#firstPass.transform);
    if (answers.length === 0) return "error-page";
    if (!headers) return "origin-only";
    const isPartial = rivals.some(({ isStock }) => !isStock) || !isWhole || answers[0]?.when !== when;
    for (const answer of answers) this.answers.push({ ...answer, headers, isPartial, origin: step.origin });
    // What a rival keeps from it stays ruled out through that rival, unless a later refusal may ignore the rival.
    return isWhole && rivals.every((rival) => rival.status === undefined) && answers[0]?.when === when
      ? "moved"
      : "shared";
  }

  /** Behind an edge rewrite the origin sees the new URL as the one that was asked for. */
  #obstacle(step: Step, { path, then }: Rewrite): StayReason | undefined {
    const { prover, host } = this;
    const target = possibleValues(prover, path, step.when);
    const known = knowingPaths(target);
    const runs = host.serving.handler.some(
      ({ when, value }) => value.kind !== "file" && value.kind !== "closed" && prover.canHold(when, known),
    );
    const fallsBack = host.serving.fallback.some(({ when, value }) => value && prover.canHold(when, known));
    if (runs || fallsBack || prover.overlap(target, prover.shape("/[^.]*$"))) return "script-sees-url";
    return then !== "serve" || this.#knowsItsUrl || step.actions.length > 1 ? "later-pass" : undefined;
  }

  /** The edge has no error pages, but it can send a text or a redirect in their place. */
  #refusals(when: Condition, status: number): Pick<EdgeAnswer, "when" | "action">[] {
    const pages = this.host.response.errorPages.find((entry) => entry.status === status)?.page ?? [];
    const passed: Condition[] = [];
    if (pages.length === 0) return [{ when, action: { kind: "refuse", status } }];
    return pages.flatMap(({ when: applies, value: page }): Pick<EdgeAnswer, "when" | "action">[] => {
      const here =
        isAlways(applies) && passed.length === 0
          ? when
          : this.prover.simplify(all(when, surely(applies), allOf(passed)));
      passed.push(not(possibly(applies)));
      const parts = page.kind === "text" ? page.body : page.kind === "redirect" ? page.url : [];
      if (page.kind === "page" || isNever(here) || !areKnown(readByText(parts))) return [];
      if (page.kind !== "redirect")
        return [
          {
            when: here,
            action: { kind: "refuse", status, body: page.kind === "text" ? page.body : undefined },
          },
        ];
      return [
        {
          when: here,
          action: {
            kind: "redirect",
            status: 302,
            url: page.url,
            query: { added: [], keepsOld: false },
            escapes: "nothing",
          },
        },
      ];
    });
  }
}

/** Finds what can move in front of the origin. A rule moves only for the requests that no rule before it could take. */
export function findEdge(host: Host, prover: Prover): Edge {
  const finder = new EdgeFinder(host, prover);
  for (const step of withClosedPlaces(host, prover)) finder.take(step);
  const { answers, rewrites } = finder;
  const headers = movableHeaders(host);
  const stays =
    (reason: StayReason) =>
    ({ origin }: { readonly origin?: Origin | undefined }): Staying[] =>
      origin ? [{ origin, reason }] : [];
  const staying = [
    ...finder.staying,
    ...host.serving.fallback.filter(({ value }) => value).flatMap(stays("disk")),
    ...host.serving.handler.filter(({ value }) => value.kind === "proxy").flatMap(stays("proxy")),
    ...host.response.headers.filter((change) => !headers.includes(change)).flatMap(stays("origin-only")),
  ];
  return { host, answers, rewrites, headers, lifetimes: movableLifetimes(host, prover), staying };
}
