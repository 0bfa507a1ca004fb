// mod_rewrite's own syntax. The shapes of the results are in src/apache/lower/rewrite/syntax.ts.

{
  const word = (value) => ({ value, start: offset(), end: range().end });
}

// Unlike Apache's usual splitter it unescapes nothing, so that a regex keeps its backslashes.
StartWords = Space* @(@Word Space*)*

Word
  = '"' value:$[^"]* '"'? { return word(value); }
  / "'" value:$[^']* "'"? { return word(value); }
  / value:$([^ \t\r\n\f\v\\]+ / "\\" Space?)+ { return word(value); }

Space = [ \t\r\n\f\v]

StartFlags = "[" flags:Flag|.., ","| "]" { return flags.filter(({ name }) => name !== ""); }

Flag
  = name:$(!"=" FlagCharacter)* value:("=" @$FlagCharacter*)? {
      return { name: name.trim(), value: value?.trimEnd() ?? "" };
    }

FlagCharacter = !("]" !.) [^,]

StartTemplate = TemplatePart*

TemplatePart
  = "\\" text:. { return { kind: "literal", text }; }
  / "%{" name:$Braced* "}" { return { kind: "variable", name }; }
  / "${" name:$(!":" Braced)* ":" key:$(!"|" Braced)* "|"? otherwise:$Braced* "}" {
      return { kind: "map", name, key, otherwise };
    }
  / "$" group:[0-9] { return { kind: "ruleCapture", group: Number(group) }; }
  / "%" group:[0-9] { return { kind: "conditionCapture", group: Number(group) }; }
  / text:$([^\\$%]+ / .) { return { kind: "literal", text }; }

Braced = "{" Braced* "}" / [^{}]

// What a RewriteCond compares with, after any "!".
StartComparison
  = "-" letter:[fsdxhLlUF] !. { return { kind: "file", letter }; }
  / "-" operator:("lt" / "le" / "gt" / "ge" / "eq" / "ne") operand:$.+ {
      return { kind: "integer", operator, operand };
    }
  / '=""' !. { return { kind: "string", operator: "eq", operand: "" }; }
  / &(. .) operator:StringOperator operand:$.* { return { kind: "string", operator, operand }; }
  / source:$.* { return { kind: "regex", source }; }

StringOperator
  = "<=" { return "le"; }
  / ">=" { return "ge"; }
  / "<" { return "lt"; }
  / ">" { return "gt"; }
  / "=" { return "eq"; }
