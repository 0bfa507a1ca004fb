import {
  equals,
  foldTest,
  isAlways,
  isEmpty,
  isNever,
  requestHeader,
  requestHeaderValues,
} from "../../../src/built-in.js";
import { newScope, type Builder, type Scope } from "../tree/builder.js";
import { buildConditional } from "../rules/conditions.js";
import { nativeText } from "../rules/native-terms.js";
import { directive, group, type Node } from "../tree/tree.js";
import { buildValue } from "../rules/values.js";

/** Changes the headers that a script or a back end gets. */
export function requestHeaders(builder: Builder): Node[] {
  return requestHeaderValues(builder.host.serving.requestHeaders).map(({ name, value: source, origin }) => {
    const changed = nativeText(builder, source);
    const put = (scope: Scope): Node[] => [
      directive("request_header", name, buildValue(builder, changed, scope)),
    ];
    const isGone = foldTest(equals(changed, [])) ?? isEmpty(changed);
    const remove = (): Node[] => [directive("request_header", `-${name}`)];
    const scope = newScope();
    const nodes = isAlways(isGone) ? remove() : put(scope);
    const emptied =
      isAlways(isGone) || isNever(isGone)
        ? []
        : buildConditional(builder, isEmpty(requestHeader(name)), [], remove, newScope(), "empty");
    return group([...scope.before, ...nodes, ...emptied], { origin });
  });
}
