import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { syntaxHighlighting } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import {
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { Diagnostic } from "../src/browser.js";
import { APACHE } from "./languages.js";

interface Listeners {
  readonly onEdit: () => void;
  readonly onSelect: () => void;
}

/** The Apache config. Tab is left to the browser, so that the keyboard can leave. */
export class SourceEditor {
  readonly #view: EditorView;

  constructor(parent: HTMLElement, doc: string, { onEdit, onSelect }: Listeners) {
    this.#view = new EditorView({
      parent,
      doc,
      extensions: [
        lintGutter(),
        lineNumbers(),
        highlightActiveLine(),
        highlightSpecialChars(),
        history(),
        EditorView.lineWrapping,
        keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
        placeholder("Paste a .htaccess file or a <VirtualHost>, or drop its file here."),
        APACHE,
        syntaxHighlighting(classHighlighter),
        EditorView.contentAttributes.of({ "aria-label": "Apache config" }),
        // The page opens a dropped file itself, whatever its encoding.
        EditorView.domEventHandlers({ drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length) }),
        EditorView.updateListener.of(({ docChanged, selectionSet }) => {
          if (docChanged) onEdit();
          else if (selectionSet) onSelect();
        }),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  get selectedLines(): { first: number; last: number } {
    const { doc, selection } = this.#view.state;
    const { from, to } = selection.main;
    return { first: doc.lineAt(from).number, last: doc.lineAt(Math.max(from, to - 1)).number };
  }

  /** It is one step of the history, so Undo brings back what was there. */
  replace(text: string): void {
    const changes = { from: 0, to: this.#view.state.doc.length, insert: text };
    this.#view.dispatch({
      changes,
      selection: { anchor: 0 },
      scrollIntoView: true,
      annotations: isolateHistory.of("full"),
    });
  }

  goToLine(line: number): void {
    const anchor = this.#lineAt(line).from;
    this.#view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: "center" }),
    });
    this.#view.focus();
  }

  mark(diagnostics: readonly Diagnostic[]): void {
    const marks = diagnostics.map(({ line, column, length, severity, message, advice, code }) => {
      const { from, to } = this.#lineAt(line);
      const start = Math.min(from + column - 1, to);
      return {
        from: start,
        to: length > 0 ? Math.min(start + length, to) : to,
        severity: severity === "note" ? ("info" as const) : severity,
        message: `${message} ${advice}`,
        source: code,
      };
    });
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }

  #lineAt(line: number): { from: number; to: number } {
    const { doc } = this.#view.state;
    return doc.line(Math.max(1, Math.min(line, doc.lines)));
  }
}
