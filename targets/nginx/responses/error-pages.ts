import {
  choice,
  constantOf,
  isSeenMissing,
  NEVER,
  text,
  textKey,
  type Case,
  type ErrorPage,
  type Origin,
  type Text,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { giveUpMissingPage } from "./error-scripts.js";
import type { NativeTerms } from "../rules/native-terms.js";
import { block, directive, group, oneLine, read, set, type Node } from "../tree/tree.js";
import { afterSteps, buildValue } from "../rules/values.js";

function namedLocation(builder: Builder, status: number, body: Text | undefined): Text {
  const name = builder.once(`error ${status} ${body && textKey(body)}`, () => {
    const location = `@${builder.fresh(`${body ? "message" : "plain"}_${status}`)}`;
    const answer = body
      ? [
          block(["types"], []),
          directive("default_type", "text/html"),
          directive("return", String(status), buildValue(builder, body, afterSteps(builder))),
        ]
      : [directive("return", String(status))];
    builder.helpers.push(block(["location", location], answer));
    return location;
  });
  return text(name);
}

function targetOf(builder: Builder, terms: NativeTerms, status: number, page: ErrorPage): Text {
  switch (page.kind) {
    case "page":
      return text(page.path, page.query.length > 0 ? text("?", page.query) : []);
    case "redirect":
      return page.url;
    case "text":
      return namedLocation(builder, status, terms.text(page.body));
    case "default":
      return namedLocation(builder, status, undefined);
  }
}

export function buildErrorPages(builder: Builder, terms: NativeTerms): Node[] {
  const byTarget = new Map<string, { statuses: string[]; target: Text; origin: Origin | undefined }>();
  for (const { status, page } of builder.host.response.errorPages) {
    // NGINX has error pages for these statuses only.
    if (status < 300 || status > 599 || status === 499 || page.every(({ value }) => value.kind === "default"))
      continue;
    const cases = page.map((entry) => ({ ...entry, value: targetOf(builder, terms, status, entry.value) }));
    const target = terms.text(choice(`error_page_${status}`, cases));
    const entry = byTarget.get(textKey(target)) ?? {
      statuses: [],
      target,
      origin: page.findLast(({ origin }) => origin)?.origin,
    };
    entry.statuses.push(String(status));
    byTarget.set(textKey(target), entry);
  }
  return [...byTarget.values()].map(({ statuses, target, origin }) =>
    group([directive("error_page", ...statuses, buildValue(builder, target, afterSteps(builder)))], {
      origin,
    }),
  );
}

/** When an error page turns out to be missing, Apache keeps the first status where NGINX would say 404. */
export function keepErrorStatus(builder: Builder): Node[] {
  const { host } = builder;
  const givenUp = giveUpMissingPage(builder);
  if (givenUp.length > 0) return givenUp;
  const raised = new Set(
    host.steps.flatMap(({ actions }) =>
      actions.flatMap((action) =>
        action.kind === "refuse" ? [action.status] : action.kind === "authenticate" ? [401] : [],
      ),
    ),
  );
  // A page that is named as a file is taken to be there, which spares every request a look at the disk.
  const isDoubtful = ({ value }: Case<ErrorPage>): boolean =>
    value.kind === "page" && !/\.\w+$/.test(constantOf(value.path) ?? "");
  const isAssumed = (page: ErrorPage): boolean => {
    const path = page.kind === "page" ? constantOf(page.path) : undefined;
    // Hosting panels name such pages whether or not a site has them.
    if (!host.assumptions || !path || path.endsWith(".shtml")) return false;
    if (isSeenMissing(host.assumptions.disk, path)) return false;
    host.assumptions.state({ code: "error-page-exists", subject: path, covers: NEVER });
    return true;
  };
  if (host.serving.fallback.some(({ value }) => value)) return [];
  const statuses = host.response.errorPages.filter(
    ({ status, page }) =>
      status !== 404 &&
      (status === 403 || raised.has(status)) &&
      // Without its 401, nobody could log in.
      page.some(
        (entry) =>
          isDoubtful(entry) || (status === 401 && entry.value.kind === "page" && !isAssumed(entry.value)),
      ),
  );
  if (statuses.length === 0) return [];
  const checks = statuses.map(({ status }) =>
    oneLine(["if", read("without_page"), "=", String(status)], [directive("return", String(status))]),
  );
  const mark = oneLine(["if", "!-e", read("request_filename")], [set("without_page", read("status"))]);
  return [
    group([set("without_page", ""), mark, ...checks], {
      reason: "An error keeps its status when its page is missing.",
    }),
  ];
}
