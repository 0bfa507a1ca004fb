// PCRE2 as Apache compiles it. The input has one character for each byte.
// The nodes are typed in src/regex/pcre/pcre-syntax.ts. `options.unsupported` throws.

{{
const MAX_DEPTH = 250;
const MAX_COUNT = 65535;
const CONTROLS = { a: "\x07", e: "\x1b", f: "\f", n: "\n", r: "\r", t: "\t" };
const IGNORED = { type: "text", bytes: "" };
}}

{
// The x flag changes the syntax itself, so it is followed here. No rule backtracks over a group.
let extended = false;
const enclosing = [];

function applyFlags({ reset, on, off }) {
  extended = !off.includes("x") && (on.includes("x") || (extended && !reset));
}

function byteOf(digits, radix) {
  const code = parseInt(digits, radix);
  if (code > 255) error("a character code is above 255");
  return String.fromCharCode(code);
}
}

// Every mistake has its own message. Naming the rule stops Peggy from collecting what it expected, which is slow.
Pattern "pattern"
  = @Options (!. / ")" { error("a closing parenthesis has no opening one"); })

Options
  = (Item*)|1.., "|"|

Item
  = Ignored { return IGNORED; }
  / bytes:Run { return { type: "text", bytes }; }
  / symbol:[.^$] { return { type: "symbol", symbol }; }
  / "\\" @Escape
  / Quantifier
  / Class
  / "(" @Parenthesis
  / bytes:"{" { return { type: "text", bytes }; }

Run
  = &{ return extended; } @$[^\\.^$|()[*+?{#\t-\r \x85]+
  / &{ return !extended; } @$[^\\.^$|()[*+?{]+

Ignored
  = "(?#" [^)]* (")" / !. { error("a comment is not closed"); })
  / "\\E"
  / &{ return extended; } ([\t-\r \x85]+ / "#" [^\n]*)

Quantifier
  = bounds:Bounds suffix:(Ignored* @[?+])? { return { type: "quantifier", ...bounds, suffix }; }

Bounds
  = "*" { return { min: 0, max: Infinity }; }
  / "+" { return { min: 1, max: Infinity }; }
  / "?" { return { min: 0, max: 1 }; }
  / "{" low:Digits high:("," @$[0-9]*)? "}" {
      const min = Number(low);
      const max = high === "" ? Infinity : Number(high ?? low);
      if (min > MAX_COUNT || Number(high) > MAX_COUNT) error("a number in {} is too big");
      if (max < min) error("the numbers in {} are out of order");
      return { min, max };
    }

// Parentheses

Parenthesis
  = "*" ([A-Z:] / [a-z_]+ ":") { options.unsupported("a (*VERB)"); }
  / "?(" { options.unsupported("a conditional group"); }
  / "?" ("R)" / [+-]? Digits ")" / "&" / "P>") { options.unsupported("recursion"); }
  / "?C" { options.unsupported("a callout"); }
  / "?" "<"? "*" { options.unsupported("a non-atomic assertion"); }
  / "?P=" name:Name ")" { return { type: "reference", name }; }
  / "?" flags:Flags ")" { applyFlags(flags); return { type: "flags", flags }; }
  / opening:Opening body:Options (")" / !. { error("a closing parenthesis is missing"); }) {
      extended = enclosing.pop();
      return { type: "group", opening, body };
    }

Opening
  = opening:GroupKind {
      if (enclosing.push(extended) > MAX_DEPTH) error("parentheses are nested too deeply");
      if (opening.flags) applyFlags(opening.flags);
      return opening;
    }

GroupKind
  = !"?" { return { kind: "capture" }; }
  / "?" flags:Flags ":" { return { kind: "plain", flags }; }
  / "?" behind:"<"? sign:[=!] { return { kind: "look", behind: behind !== null, negated: sign === "!" }; }
  / "?>" { return { kind: "atomic" }; }
  / "?|" { return { kind: "branch-reset" }; }
  / "?" name:("P"? "<" @Name ">" / "'" @Name "'") { return { kind: "capture", name }; }
  / "?" { error("what follows (? is not a known kind of group"); }

Flags
  = "^" on:FlagLetters { return { reset: true, on, off: "" }; }
  / on:FlagLetters off:("-" @FlagLetters)? { return { reset: false, on, off: off ?? "" }; }

FlagLetters
  = letters:$[imnsxJU]* &[-:)] {
      if (letters.includes("xx")) options.unsupported("the xx flag");
      return letters;
    }

Name
  = $([A-Za-z_] [A-Za-z0-9_]|0..31|)

Digits
  = $[0-9]+

// Escapes, after the backslash

Escape
  = bytes:(Quoted / EscapedByte) { return { type: "text", bytes }; }
  / digits:Digits { return { type: "number", digits }; }
  / "g" number:("{" @$([+-]? Digits) "}" / $([+-]? Digits)) { return { type: "reference", number }; }
  / name:([gk] "{" @Name "}" / "k<" @Name ">" / "k'" @Name "'") { return { type: "reference", name }; }
  / "g" [<'] { options.unsupported("recursion"); }
  / letter:[KX] { options.unsupported("\\" + letter); }
  / "N" &"{" !Bounds { error("\\N{name} is not part of PCRE"); }
  / symbol:[AbBCGNRzZ] { return { type: "symbol", symbol }; }
  / member:NamedSet { return { type: "class", negated: false, members: [member], source: "\\" + text() }; }
  / BadEscape

Quoted
  = "Q" @$(!"\\E" .)* "\\E"?

EscapedByte
  = [^A-Za-z0-9]
  / letter:[aefnrt] { return CONTROLS[letter]; }
  / "x{" digits:$[0-9A-Fa-f]+ "}" { return byteOf(digits, 16); }
  / "x" !"{" digits:$[0-9A-Fa-f]|0..2| { return byteOf("0" + digits, 16); }
  / "o{" digits:$[0-7]+ "}" { return byteOf(digits, 8); }
  / digits:$("0" [0-7]|0..2|) { return byteOf(digits, 8); }
  / "c" letter:[ -~] { return String.fromCharCode(letter.toUpperCase().charCodeAt(0) ^ 64); }

NamedSet
  = letter:[dhsvwDHSVW] { return { type: "shorthand", name: letter.toLowerCase(), negated: letter < "a" }; }
  / letter:[pP] "{" caret:"^"? name:$[^}]+ "}" {
      return { type: "property", name, negated: (letter === "P") !== (caret !== null) };
    }
  / letter:[pP] name:[A-Za-z] { return { type: "property", name, negated: letter === "P" }; }

BadEscape
  = letter:. { error("\\" + letter + " is not a valid escape here"); }
  / !. { error("it ends with a backslash"); }

// Classes

Class
  = "[[:" [<>] ":]]" { options.unsupported("a POSIX word boundary"); }
  / Posix { error("a POSIX class must stand inside another pair of brackets"); }
  / "[" NoBytes caret:"^"? NoBytes bracket:"]"? rest:ClassMember* ClassEnd {
      const members = bracket ? [{ type: "text", bytes: "]" }, ...rest] : rest;
      return { type: "class", negated: caret !== null, members, source: text() };
    }

NoBytes
  = ("\\E" / "\\Q\\E")*

ClassEnd
  = "]"
  / !. { error("a closing ] is missing"); }

ClassMember
  = "-" { return { type: "dash" }; }
  / Posix
  / "\\" @NamedSet
  / bytes:([^\\\]] / "\\" @ClassEscape) { return { type: "text", bytes }; }

ClassEscape
  = EscapedByte
  / Quoted
  / "E" { return ""; }
  / "b" { return "\b"; }
  / digits:$[0-7]|1..3| { return byteOf(digits, 8); }
  / [89g]
  / BadEscape

Posix
  = "[:" caret:"^"? name:$(!":]" !"[:" [^\]])* ":]" { return { type: "posix", name, negated: caret !== null }; }
  / ("[." (!".]" !"[." [^\]])* ".]" / "[=" (!"=]" !"[=" [^\]])* "=]") {
      error("POSIX collating elements are not part of PCRE");
    }
