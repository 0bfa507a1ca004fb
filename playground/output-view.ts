import { standardKeymap } from "@codemirror/commands";
import { syntaxHighlighting } from "@codemirror/language";
import { Compartment, EditorState } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { languageOf } from "./languages.js";

export interface OutputFile {
  readonly path: string;
  readonly content: string;
}

const LIT = Decoration.line({ class: "lit" });

/** One file of the output, which can be read and selected but not changed. */
export class OutputView {
  readonly #view: EditorView;
  readonly #language = new Compartment();
  readonly #lights = new Compartment();
  #path = "";

  constructor(parent: HTMLElement) {
    this.#view = new EditorView({
      parent,
      extensions: [
        lineNumbers(),
        EditorView.lineWrapping,
        keymap.of(standardKeymap),
        syntaxHighlighting(classHighlighter),
        this.#language.of([]),
        this.#lights.of([]),
        EditorState.readOnly.of(true),
        EditorView.contentAttributes.of({ "aria-label": "Converted config", inputmode: "none" }),
      ],
    });
  }

  show({ path, content }: OutputFile): void {
    const { state, scrollDOM } = this.#view;
    const top = path === this.#path ? scrollDOM.scrollTop : 0;
    this.#path = path;
    this.#view.dispatch({
      changes: { from: 0, to: state.doc.length, insert: content },
      effects: [this.#language.reconfigure(languageOf(path)), this.#lights.reconfigure([])],
    });
    // Replacing the whole text would otherwise lose the reader's place.
    requestAnimationFrame(() => (scrollDOM.scrollTop = top));
  }

  light(lines: readonly number[]): void {
    const { doc } = this.#view.state;
    const starts = lines.filter((line) => line <= doc.lines).map((line) => doc.line(line).from);
    const lights = Decoration.set(starts.map((start) => LIT.range(start)));
    this.#view.dispatch({ effects: this.#lights.reconfigure(EditorView.decorations.of(lights)) });
    const [first] = starts;
    if (first !== undefined)
      requestAnimationFrame(() => {
        this.#reveal(first);
      });
  }

  selectAll(): void {
    this.#view.focus();
    this.#view.dispatch({ selection: { anchor: 0, head: this.#view.state.doc.length } });
  }

  /** Scrolls this view alone. CodeMirror's own way would also move a phone's page away from the source. */
  #reveal(position: number): void {
    const { scrollDOM } = this.#view;
    const { top } = this.#view.lineBlockAt(position);
    const offset = top - scrollDOM.scrollTop;
    if (offset < 0 || offset > scrollDOM.clientHeight * 0.6)
      scrollDOM.scrollTop = top - scrollDOM.clientHeight / 4;
  }
}
