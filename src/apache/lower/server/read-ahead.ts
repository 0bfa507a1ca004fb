import type { Directive } from "../../parse/syntax-tree.js";
import type { Place } from "../place.js";
import { readMap } from "../rewrite/rewrite-maps.js";
import { parseBackEnd } from "./back-ends.js";

const isNamed = ({ name }: Directive, pattern: RegExp): boolean => pattern.test(name);

const mentionsRewriting = (directive: Directive): boolean =>
  isNamed(directive, /^rewrite/i) || (directive.children?.some(mentionsRewriting) ?? false);

const hasOption = (directives: readonly Directive[], option: RegExp): boolean =>
  directives.some(
    (each) => isNamed(each, /^rewriteoptions$/i) && each.args.some(({ value }) => option.test(value)),
  );

/** A host's first `Rewrite…` directive hides the main server's maps, unless it inherits the rules too. */
function seesMainMaps(directives: readonly Directive[], main: Place): boolean {
  if (!directives.some(mentionsRewriting) || hasOption(directives, /^inherit(?:before)?$/i)) return true;
  const options = main.scope.settings.rewrite?.options;
  const handsDown = options !== undefined && (options.has("inheritDown") || options.has("inheritDownBefore"));
  return handsDown && !hasOption(directives, /^ignoreinherit$/i);
}

/** Reads the declarations that a host's other directives may use before they come. */
export function readAhead(directives: readonly Directive[], place: Place): void {
  const { host, outer: main } = place;
  if (main) {
    for (const [name, socket] of main.host.fastCgiSockets) host.fastCgiSockets.set(name, socket);
    if (seesMainMaps(directives, main)) for (const [name, map] of main.host.maps) host.maps.set(name, map);
  }
  for (const directive of directives) {
    const [first, second] = directive.args;
    if (first && second && isNamed(directive, /^rewritemap$/i)) {
      // Inherited rules go on reading the main server's table of this name.
      const tableName = main?.host.maps.has(first.value) ? `${first.value}:host` : first.value;
      host.maps.set(first.value, readMap(tableName, second, place));
    }
    const worker = first && isNamed(directive, /^proxy$/i) ? parseBackEnd(first.value) : undefined;
    if (worker?.scheme === "fcgi" && worker.socket !== undefined) {
      host.fastCgiSockets.set(worker.authority.toLowerCase(), worker.socket);
    }
  }
}
