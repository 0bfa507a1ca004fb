import { answered, nextPass, type Answered, type NextPass } from "./ending.js";
import { firstCase } from "./evaluator.js";
import { wholeUrl } from "./urls.js";
import type { Visit } from "./visit.js";

/** What a refusal turns into. When an error page fails in turn, the first error stands. */
export function errorPageFor(visit: Visit, status: number): Answered | NextPass {
  const plain = answered(visit.errorStatus ?? status, { kind: "error" });
  const pages = visit.host.response.errorPages.find((entry) => entry.status === status);
  const found = visit.errorStatus === undefined && pages ? firstCase(visit, pages.page) : undefined;
  if (!found) return plain;
  const { value: page, evaluator, origin } = found;
  switch (page.kind) {
    case "default":
      return plain;
    case "text":
      return answered(status, { kind: "text", body: evaluator.text(page.body) });
    case "redirect":
      return answered(302, { kind: "redirect", location: wholeUrl(visit.request, evaluator.text(page.url)) });
    case "page": {
      const [path, query] = [evaluator.text(page.path), evaluator.text(page.query)];
      const next = nextPass({ cause: "error", path, query, origin });
      if (next.kind !== "pass") return plain;
      visit.errorStatus = status;
      return next;
    }
  }
}
