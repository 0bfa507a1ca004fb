import {
  convertText,
  decodeText,
  explainText,
  type ConvertOptions,
  type ExplainOptions,
} from "../src/browser.js";
import { linkedLines, type Selection } from "./linked-lines.js";

interface Source {
  readonly source: string;
}

/** All that may take long, which is why it runs in workers. */
export const JOBS = {
  convert: ({ source, options }: Source & { options: ConvertOptions }) =>
    convertText(source, options, { sourceMap: true }),
  explain: ({ source, url, options }: Source & { url: string; options: ExplainOptions }) =>
    explainText(source, url, options),
  decode: (bytes: ArrayBuffer) => decodeText(new Uint8Array(bytes)),
  link: (selection: Selection) => linkedLines(selection),
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
export type Reply<Name extends JobName> = { readonly result: JobResult<Name> } | { readonly fault: string };
