// ap_expr, as Apache 2.4 has it. The shapes of the results are in src/apache/lower/expression/syntax.ts.

{{
  const literal = (text) => ({ kind: "literal", text });
  const concatenation = (parts) => (parts.length === 1 ? parts[0] : { kind: "concatenation", parts });
  const joined = (kind, of) => (of.length === 1 ? of[0] : { kind, of });
  const ESCAPES = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f" };
}}

StartCondition = _ @Or _

StartString = parts:(Interpolation / Character)* { return concatenation(parts); }

Or = of:And|1.., _ ("||" / "or" Edge) _| { return joined("or", of); }

And = of:Not|1.., _ ("&&" / "and" Edge) _| { return joined("and", of); }

Not
  = ("!" / "not" Edge) _ operand:Not { return { kind: "not", operand }; }
  / "(" _ @Or _ ")"
  / "true" Edge { return { kind: "constant", holds: true }; }
  / "false" Edge { return { kind: "constant", holds: false }; }
  / "-" operator:[a-zA-Z_] Edge _ operand:Word { return { kind: "unary", operator, operand }; }
  / left:Word _ rest:Comparison { return { ...rest, left }; }

Comparison
  = operator:("=~" / "!~") _ regex:Regex { return { kind: "regex", negated: operator === "!~", ...regex }; }
  / "-"? "in" Edge _ "{" _ list:Word|1.., _ "," _| _ "}" { return { kind: "in", list }; }
  / "-"? "in" Edge _ call:Call { return { kind: "binary", operator: `in ${call.name}`, right: call }; }
  / operator:StringOperator _ right:Word { return { kind: "compare", order: "bytes", operator, right }; }
  / "-"? operator:("eq" / "ne" / "lt" / "le" / "gt" / "ge") Edge _ right:Word {
      return { kind: "compare", order: "integer", operator, right };
    }
  / "-" operator:Name _ right:Word { return { kind: "binary", operator, right }; }

StringOperator
  = ("==" / "=") { return "eq"; }
  / "!=" { return "ne"; }
  / "<=" { return "le"; }
  / ">=" { return "ge"; }
  / "<" { return "lt"; }
  / ">" { return "gt"; }

// No escape hides the delimiter.
Regex "a regular expression"
  = open:("/" / "m" @[/#$%^,;:_?|!.'"-]) source:$(next:. &{ return next !== open; })* . flag:"i"? {
      return { source, ignoreCase: flag !== null };
    }

Word = parts:Term|1.., _ "." _| { return concatenation(parts); }

Term "a quoted string, a number, a variable or a function"
  = digits:$("-"? [0-9]+) { return literal(digits); }
  / "'" parts:(Interpolation / !"'" @Character)* "'" { return concatenation(parts); }
  / '"' parts:(Interpolation / !'"' @Character)* '"' { return concatenation(parts); }
  / Interpolation
  / Call

Call = name:Name _ "(" _ argument:Word _ ")" { return { kind: "call", name, argument }; }

Interpolation
  = "%{" name:Name parts:(":" @(Interpolation / !"}" @Character)*)? "}" {
      return parts ? { kind: "call", name, argument: concatenation(parts) } : { kind: "variable", name };
    }
  / "$" group:[0-9] { return { kind: "capture", group: Number(group) }; }

Character
  = "\\" digits:$[0-7]|1..3| { return literal(String.fromCharCode(parseInt(digits, 8))); }
  / "\\" escaped:. { return literal(ESCAPES[escaped] ?? escaped); }
  / !"%{" character:. { return literal(character); }

Name "a name" = $([a-zA-Z] [a-zA-Z0-9_]*)

Edge = ![a-zA-Z0-9_]

_ "a space" = [ \t\n]*
