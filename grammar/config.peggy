// The lines of an Apache config file, after continued lines have been joined and their ends trimmed.
// Any text parses: like Apache, we pair the sections' tags afterwards, which lets every mistake be reported.

StartLines
  = (Blank* @Line)|.., "\n"|

StartWords
  = Blank* @Words

Line
  = Comment
  / ClosingTag
  / OpeningTag
  / Directive
  / "" { return { kind: "blank" }; }

Comment
  = "#" text:Rest { return { kind: "comment", text }; }

ClosingTag
  = "</" name:TagName bracket:">"? Rest {
      return { kind: "closingTag", name, hasBracket: bracket !== null, start: range().start, end: range().end };
    }

OpeningTag
  = "<" name:TagName Blank* rawArgs:TagText bracket:">"? Rest {
      return { kind: "openingTag", name, rawArgs, hasBracket: bracket !== null, start: range().start, end: range().end };
    }

TagName
  = $[^ \t\r\f\v\n>]*

// A tag ends at the line's last ">", whatever the quotes say.
TagText
  = ([^>\n]+ / ">" &([^>\n]* ">"))* { return { value: text(), start: range().start, end: range().end }; }

Directive
  = name:Word Blank* args:Words { return { kind: "directive", name, args }; }

Words
  = (@Word Blank*)*

// As ap_getword_conf reads it: a quote counts only at the start of a word, and need not be closed.
Word
  = value:(DoubleQuoted / SingleQuoted / Bare) { const { start, end } = range(); return { value, start, end }; }

DoubleQuoted
  = '"' body:$([^"\\\n]+ / "\\" ["\\]?)* '"'? { return body.replace(/\\(["\\])/g, "$1"); }

SingleQuoted
  = "'" body:$([^'\\\n]+ / "\\" ['\\]?)* "'"? { return body.replace(/\\(['\\])/g, "$1"); }

Bare
  = body:$[^ \t\r\f\v\n]+ { return body.includes("\\") ? body.replaceAll("\\\\", "\\") : body; }

Rest
  = $[^\n]*

Blank
  = [ \t\r\f\v]
