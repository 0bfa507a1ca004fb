import { isAlways } from "./condition.js";
import { endsPass, type Host } from "./flow.js";
import { hasFact, readByHost } from "./inspect.js";

/** Whether every request is redirected without a look at the disk, so that only steps and headers matter. */
export const onlyRedirects = (host: Host): boolean =>
  !host.folders &&
  host.steps.some(({ when, actions }) => isAlways(when) && actions.some(endsPass)) &&
  host.steps.every(({ actions }) =>
    actions.every(({ kind }) => ["set", "setQuery", "redirect"].includes(kind)),
  ) &&
  !hasFact(readByHost(host), "documentRoot", "diskFile", "file", "fileName", "pathInfo");
