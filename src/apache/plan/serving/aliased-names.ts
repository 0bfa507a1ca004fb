import { all, allOf, any, anyOf, conjuncts, matches, not } from "../../../flow/condition.js";
import type { Host } from "../../../flow/flow.js";
import { foldTest } from "../../../flow/fold.js";
import { text, type Text } from "../../../flow/text.js";
import { transformHost } from "../../../flow/transform.js";
import { forSegment } from "../../../regex/for-segment.js";
import { isNameTest } from "../../../flow/reduce/file-by-url.js";
import type { Mount } from "../sections/mounts.js";

/** The file's name on disk, where a mount may give it another than it has in the URL. */
function ownName(mount: Mount): Text | undefined {
  if (mount.kind === "fixed")
    return mount.folder !== "/" && /\.(?:ph\w+|txt|html?|ico|xml|json)$/.test(mount.directory)
      ? text(mount.directory)
      : undefined;
  const [only] = mount.kind === "varying" && !mount.root ? mount.diskPath : [];
  const entry = only?.kind === "choice" ? only.cases[0] : undefined;
  if (mount.kind !== "varying" || !entry) return undefined;
  const last = entry.value.at(-1);
  const test = conjuncts(entry.when).find(({ kind }) => kind === "matches");
  const items =
    test?.kind === "matches" && test.pattern.kind === "sequence"
      ? test.pattern.items.filter(({ kind }) => kind !== "anchor")
      : [];
  const tail = items.at(-1);
  const group = tail?.kind === "repeat" ? tail.body : tail;
  const keepsEnding = last?.kind === "capture" && group?.kind === "group" && group.index === last.group;
  return keepsEnding ? undefined : mount.diskPath;
}

/** `Alias /status /srv/status.php` runs a script that the URL does not show, so names are tested on disk there. */
export function withAliasedNames(host: Host, mounts: readonly Mount[]): Host {
  const renamed = mounts.flatMap((mount) => {
    const name = ownName(mount);
    return name ? [{ own: mount.own, name }] : [];
  });
  if (renamed.length === 0) return host;
  return transformHost(host, {
    test: (test) => {
      if (!isNameTest(test)) return undefined;
      const onDisk = renamed.map(({ own, name }) => {
        const named = matches(name, forSegment(test.pattern, "last"));
        return all(own, foldTest(named) ?? named);
      });
      return any(all(test, allOf(renamed.map(({ own }) => not(own)))), anyOf(onDisk));
    },
  });
}
