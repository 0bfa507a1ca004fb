import type { FallbackCompletionFunction } from "yargs";
import { TARGET_NAMES } from "../target/options.js";

/** yargs would offer flags in place of a path, which is left to the shell, and one-letter aliases with two dashes. */
export const complete: FallbackCompletionFunction = (current, _flags, asUsual, done) => {
  const isWanted = (offer: string): boolean =>
    current.startsWith("-") ? !/^--\w(?![\w-])/.test(offer) : !offer.startsWith("-");
  // `--to` also takes a plug-in, so it has no `choices` for yargs to offer.
  if (process.argv.at(-2) === "--to") done([...TARGET_NAMES]);
  else
    asUsual((_error, offers = []) => {
      done(offers.filter(isWanted));
    });
};
