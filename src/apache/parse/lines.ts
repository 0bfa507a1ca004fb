import { parse } from "../../../grammar/generated/config.js";

/** What grammar/config.peggy returns. Positions are offsets into the text that it was given. */
interface Range {
  readonly start: number;
  readonly end: number;
}

interface Word extends Range {
  readonly value: string;
}

interface Tag extends Range {
  readonly name: string;
  readonly hasBracket: boolean;
}

export interface OpeningTag extends Tag {
  readonly rawArgs: Word;
}

export interface DirectiveLine {
  readonly name: Word;
  readonly args: readonly Word[];
}

type Line =
  | { readonly kind: "blank" }
  | { readonly kind: "comment"; readonly text: string }
  | ({ readonly kind: "openingTag" } & OpeningTag)
  | ({ readonly kind: "closingTag" } & Tag)
  | ({ readonly kind: "directive" } & DirectiveLine);

export const parseLines = (text: string) => parse(text, { startRule: "StartLines" }) as readonly Line[];

/** Splits the text of one line into words, as Apache splits a directive's arguments. */
export const parseWords = (text: string) => parse(text, { startRule: "StartWords" }) as readonly Word[];
