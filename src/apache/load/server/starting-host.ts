import type { Options } from "../../../target/options.js";
import { definesIn, readEnvvars } from "./envvars.js";
import { joinPath, textAt } from "../file-system.js";
import { DEFAULT_ENVIRONMENT, type Host, type Vocabulary } from "../host.js";
import { moduleNamed, resolveModules } from "../modules.js";
import type { ServerFiles } from "./server-files.js";

/** The Apache host while it reads its own config, which changes what it has. */
export class StartingHost implements Host {
  readonly isStarting = true;
  readonly place: ServerFiles;
  readonly assumesModules: boolean;
  readonly skipsMissing: boolean;
  readonly modules: Set<string>;
  /** Those that a `LoadModule` names. */
  readonly loadedModules = new Set<string>();
  readonly defines: Set<string>;
  readonly #environment: ReadonlyMap<string, string>;
  readonly #variables = new Map<string, string>();
  readonly #removedModules: readonly string[];

  constructor(
    readonly vocabulary: Vocabulary,
    place: ServerFiles,
    options: Options,
    assumesModules: boolean,
  ) {
    const { configFolder, files } = place;
    const script = configFolder === undefined ? undefined : textAt(joinPath(configFolder, "envvars"), files);
    this.place = place;
    this.skipsMissing = options.skipMissing === true;
    this.assumesModules = assumesModules;
    this.modules = resolveModules(options.modules, assumesModules ? "usual" : "builtIn");
    this.#removedModules = options.modules
      .filter((name) => name.startsWith("!"))
      .map((name) => moduleNamed(name.slice(1)));
    this.#environment = new Map([
      ...Object.entries(DEFAULT_ENVIRONMENT),
      ...readEnvvars(script ?? ""),
      ...Object.entries(options.defines),
    ]);
    this.defines = new Set([...definesIn(this.#environment), ...Object.keys(options.defines)]);
  }

  readonly variable = (name: string): string | undefined =>
    this.#variables.get(name) ?? this.#environment.get(name);

  readonly hasFile = (path: string): boolean =>
    this.place.files.kindOf(this.place.resolve(path)) !== undefined;

  readonly readFile = (path: string): string | undefined =>
    textAt(this.place.resolve(path), this.place.files);

  define(name: string, value: string | undefined): void {
    this.defines.add(name);
    if (value !== undefined) this.#variables.set(name, value);
  }

  undefine(name: string): void {
    this.defines.delete(name);
    this.#variables.delete(name);
  }

  loadModule(name: string): void {
    const module = moduleNamed(name);
    this.loadedModules.add(module);
    if (!this.#removedModules.includes(module)) this.modules.add(module);
  }

  /** The host as its `.htaccess` files find it. */
  started(): Host {
    const { vocabulary, modules, assumesModules, defines, variable, hasFile, readFile } = this;
    return { vocabulary, modules, assumesModules, defines, variable, hasFile, readFile, isStarting: false };
  }
}
