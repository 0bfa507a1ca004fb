import { isSet, type Case } from "../../../flow/condition.js";
import type { Action } from "../../../flow/flow.js";
import type { HeaderChange } from "../../../flow/response.js";
import { text, variable, type Text } from "../../../flow/text.js";
import type { RewriteRule } from "../../site/rewrite.js";
import type { Handler } from "../../site/site.js";
import { isNoGzip } from "../response/compression.js";
import { assign } from "../environment/variables.js";

/** What rules leave behind for the response: cookies, `Vary`, and a forced type or handler. */
export class RuleEffects {
  readonly headers: HeaderChange[] = [];
  readonly types: Case<string>[] = [];
  readonly handlers: Case<Handler>[] = [];
  readonly uncompressed: Case<boolean>[] = [];
  /** The variables that must be empty when a pass begins. */
  readonly perPass = new Set<string>();
  readonly #names = new Map<string, string>();

  /** The actions that record a rule's flags when it matches. */
  record({ flags, origin, conditions, substitution }: RewriteRule): Action[] {
    const actions: Action[] = (flags.environment ?? []).flatMap(assign);
    const remember = (
      meaning: string,
      identity: string,
      value: Text,
      use: (name: string) => void,
    ): string => {
      const key = `${meaning} ${identity}`;
      let name = this.#names.get(key);
      if (name === undefined) {
        const taken = [...this.#names.keys()].filter((other) => other.startsWith(meaning)).length;
        name = `:${meaning}${taken > 0 ? `_${taken + 1}` : ""}`;
        this.#names.set(key, name);
        use(name);
      }
      actions.push({ kind: "set", name, value });
      return name;
    };
    const source = { span: origin.span, comments: [] };
    const forPass = <Value>(meaning: string, value: Value, list: Case<Value>[]): string => {
      const flag = remember(meaning, JSON.stringify(value), text("1"), (name) => {
        list.unshift({ when: isSet(variable(name)), value, origin: source });
      });
      this.perPass.add(flag);
      return flag;
    };
    const typed = flags.type === undefined ? undefined : forPass("forced_type", flags.type, this.types);
    if (flags.environment?.some((assignment) => isNoGzip(assignment) && assignment.value)) {
      // One flag for both saves a target from telling apart every pairing of them.
      if (typed) this.uncompressed.push({ when: isSet(variable(typed)), value: true, origin: source });
      else forPass("no_gzip", true, this.uncompressed);
    }
    if (flags.handler) forPass("forced_handler", flags.handler, this.handlers);
    for (const [index, cookie] of (flags.cookies ?? []).entries()) {
      remember("set_cookie", `${origin.span.file}:${origin.span.line}:${index}`, cookie, (name) => {
        const value = variable(name);
        this.headers.push({
          kind: "add",
          name: "Set-Cookie",
          value,
          when: isSet(value),
          always: true,
          origin: source,
        });
      });
    }
    const servesVariant = substitution !== undefined && flags.status === undefined;
    for (const header of servesVariant ? conditions.flatMap(({ varies }) => varies) : []) {
      remember("vary", header.toLowerCase(), text("1"), (name) => {
        const when = isSet(variable(name));
        this.headers.push({
          kind: "merge",
          name: "Vary",
          value: text(header),
          when,
          always: false,
          origin: source,
        });
      });
    }
    return actions;
  }
}
