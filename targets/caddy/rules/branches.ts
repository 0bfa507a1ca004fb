import { byPathLead, type Branch, type Condition } from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { block, directive, group, type Node } from "../tree/tree.js";

const isBranch = <Item extends object>(entry: Item | Branch<Item>): entry is Branch<Item> => "lead" in entry;

/** Builds each item. Those of a long list go in nested routes, so that a request skips what is for other paths. */
export function buildByPath<Item extends { readonly when: Condition }>(
  builder: Builder,
  items: readonly Item[],
  build: (item: Item) => Node | readonly Node[],
  order: (nodes: Node[]) => Node[] = (nodes) => nodes,
): Node[] {
  const buildEntries = (entries: readonly (Item | Branch<Item>)[]): Node[] =>
    order(
      entries.flatMap((entry) => {
        if (!isBranch(entry)) return build(entry);
        const name = `@${builder.fresh(`under_${entry.lead}`)}`;
        const route = block(["route", name], buildEntries(entry.entries));
        return group([directive(name, "path", `${entry.lead}*`), route]);
      }),
    );
  return buildEntries(byPathLead(items, ({ when }) => when));
}
