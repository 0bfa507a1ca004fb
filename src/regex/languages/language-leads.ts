import { changeItems } from "../../lists.js";
import { isLetter } from "../bytes.js";
import type { Term, Terms } from "./language-terms.js";

/*
 * The rules of a long config differ in the text that they start with, and hardly in what follows it. Taking that
 * text out of an intersection leaves a question that an earlier rule has already asked.
 */

/** The text that a term's members start with, where that is plain to see. */
function leadOf(term: Term): (Term["shape"] & { kind: "text" }) | undefined {
  const { shape } = term.shape.kind === "concat" ? term.shape.head : term;
  return shape.kind === "text" ? shape : undefined;
}

const tailOf = (terms: Terms, { shape }: Term): Term =>
  shape.kind === "concat" ? shape.tail : terms.emptyString;

/** What may follow these bytes. With `ignoreCase`, undefined if that depends on their case. */
export function after(terms: Terms, term: Term, bytes: string, ignoreCase = false): Term | undefined {
  if (term.shape.kind === "not") {
    const body = after(terms, term.shape.body, bytes, ignoreCase);
    return body && terms.not(body);
  }
  let rest = term;
  for (let at = 0; at < bytes.length && rest !== terms.nothing && rest !== terms.everything;) {
    const lead = leadOf(rest);
    if (lead && (lead.ignoreCase || !ignoreCase)) {
      const shared = lead.bytes.slice(0, bytes.length - at);
      if (bytes.startsWith(shared, at)) {
        rest = terms.withLead(lead.bytes.slice(shared.length), lead.ignoreCase, tailOf(terms, rest));
        at += shared.length;
        continue;
      }
      if (!lead.ignoreCase) return terms.nothing;
    }
    const byte = bytes.charCodeAt(at++);
    const next = terms.derive(rest, byte);
    if (ignoreCase && isLetter(byte) && terms.derive(rest, byte ^ 32) !== next) return undefined;
    rest = next;
  }
  return rest;
}

/** As `terms.concat`, keeping a leading text out of its memory. */
export function prepend(terms: Terms, head: Term, tail: Term): Term {
  const lead = leadOf(head);
  return lead
    ? terms.withLead(lead.bytes, lead.ignoreCase, terms.concat(tailOf(terms, head), tail))
    : terms.concat(head, tail);
}

export function intersect(terms: Terms, members: readonly Term[]): Term {
  let longest: ReturnType<typeof leadOf>;
  for (const member of members) {
    const lead = leadOf(member);
    if (lead && lead.bytes.length > (longest?.bytes.length ?? 1)) longest = lead;
  }
  if (!longest) return terms.and(members);
  const rests: Term[] = [];
  for (const member of members) {
    const rest = after(terms, member, longest.bytes, longest.ignoreCase);
    if (!rest) return terms.and(members);
    if (rest === terms.nothing) return rest;
    rests.push(rest);
  }
  return terms.withLead(longest.bytes, longest.ignoreCase, terms.and(rests));
}

/** A term that is empty exactly when this one is. */
export function withoutLead(terms: Terms, term: Term): Term {
  let rest = term;
  while (leadOf(rest)) rest = tailOf(terms, rest);
  return rest;
}

/** A part of an intersection that leaves out long texts, found by leaving out all that starts as they do. */
export function roughPart(terms: Terms, { shape }: Term): Term | undefined {
  if (shape.kind !== "and") return undefined;
  const members = changeItems(shape.members, (member) => {
    const lead = member.isTransient && member.shape.kind === "not" ? leadOf(member.shape.body) : undefined;
    return lead
      ? terms.not(terms.withLead(lead.bytes.slice(0, 3), lead.ignoreCase, terms.everything))
      : member;
  });
  return members === shape.members ? undefined : terms.and(members);
}
