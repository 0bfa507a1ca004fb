/** Where a directive, or one of its arguments, stands in the input. Lines and columns count from 1. */
export interface Span {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

/** For what concerns a whole file. */
export const startOf = (file: string): Span => ({ file, line: 1, column: 1, length: 0 });

export const placeOf = ({ file, line }: Pick<Span, "file" | "line">): string => `${file}:${line}`;

export type Severity = "error" | "warning" | "note";

/** What a warning costs if nobody acts: pages go down, something private opens, a feature is lost, or a rare request differs. */
export type Harm = "outage" | "opening" | "feature" | "corner";

export interface Diagnostic {
  readonly code: string;
  readonly severity: Severity;
  /** Only a warning has one. */
  readonly harm?: Harm;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
  /** What is wrong, or what will differ. */
  readonly message: string;
  /** What to do about it. */
  readonly advice: string;
  /** Lines of config that the advice speaks of. */
  readonly paste?: readonly string[];
}

export type Report = (diagnostic: Diagnostic) => void;

export interface DiagnosticDefinition<Facts extends unknown[] = never> {
  readonly severity: Severity;
  /** For a warning. Default `feature`. */
  readonly harm?: Harm;
  /** One sentence for the reference page. */
  readonly summary: string;
  readonly message: (...facts: Facts) => string;
  readonly advice: string | ((...facts: Facts) => string);
}

type Catalogue = Readonly<Record<string, DiagnosticDefinition>>;

export type Raisers<C extends Catalogue> = {
  readonly [Code in keyof C]: ((span: Span, ...facts: Parameters<C[Code]["message"]>) => Diagnostic) & {
    readonly severity: Severity;
    readonly summary: string;
  };
};

/** Turns each entry of a catalogue into a function from a span and facts to a diagnostic. */
export function defineDiagnostics<C extends Catalogue>(catalogue: C): Raisers<C> {
  const entries = Object.entries(catalogue).map(([code, definition]) => {
    const { severity, harm = "feature", summary, message, advice } = definition;
    const raise = ({ file, line, column, length }: Span, ...facts: unknown[]): Diagnostic => ({
      code,
      severity,
      ...(severity === "warning" && { harm }),
      file,
      line,
      column,
      length,
      message: message(...(facts as never)),
      advice: typeof advice === "string" ? advice : advice(...(facts as never)),
    });
    return [code, Object.assign(raise, { severity, summary })];
  });
  return Object.fromEntries(entries) as Raisers<C>;
}
