import type { Table } from "../../../src/built-in.js";
import type { Field, Helper } from "./runtime.js";
import { attempt } from "./syntax.js";

/** What a piece of code needs around it. */
export class Needs {
  readonly helpers = new Set<Helper>();
  readonly fields = new Set<Field>();
  /** To be declared at the top of the function. */
  readonly variables = new Set<string>();
  readonly tables = new Map<string, Table>();

  helper(name: Helper): string {
    this.helpers.add(name);
    return name;
  }

  field(name: Field): string {
    this.fields.add(name);
    return name;
  }

  /** Code that turns out to be inexpressible leaves no needs behind. */
  attempt<Result>(build: (needs: Needs) => Result): Result | undefined {
    const trial = new Needs();
    const result = attempt(() => build(trial));
    if (result !== undefined) this.add(trial);
    return result;
  }

  add(other: Needs): void {
    for (const name of other.helpers) this.helpers.add(name);
    for (const name of other.fields) this.fields.add(name);
    for (const name of other.variables) this.variables.add(name);
    for (const [name, table] of other.tables) this.tables.set(name, table);
  }
}

/** Hands out identifiers. They are numbered, so none holds the user's text or hides one of the runtime's. */
export class Names {
  readonly #counts = new Map<string, number>();
  readonly #given = new Map<unknown, string>();

  fresh(stem: string): string {
    const count = (this.#counts.get(stem) ?? 0) + 1;
    this.#counts.set(stem, count);
    return `${stem}${count}`;
  }

  /** The same name whenever the key is the same. */
  of(key: unknown, stem: string): string {
    const name = this.#given.get(key) ?? this.fresh(stem);
    this.#given.set(key, name);
    return name;
  }
}
