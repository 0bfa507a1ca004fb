import type { ConvertResult } from "../src/browser.js";
import { foldOptionsOnPhones, followTheme } from "./appearance.js";
import { find } from "./dom.js";
import { blameFields, fill, isAboutOptions, readOptions, readRequest } from "./forms.js";
import { acceptFiles } from "./open-file.js";
import { OutputPane } from "./output-pane.js";
import { showFault, showProblems } from "./problem-list.js";
import { Runner } from "./runner.js";
import { FIRST_SAMPLE, SAMPLES } from "./samples.js";
import { SourceEditor } from "./source-editor.js";
import { targetTabs } from "./target-tabs.js";
import { showTrace, showTraceMessage } from "./trace.js";

/** How long typing must pause before the source is converted. */
const PAUSE_MILLISECONDS = 150;

const converter = new Runner("convert", showFault);
const explainer = new Runner("explain", showFault);
const linker = new Runner("link", showFault);

const editor = new SourceEditor(find("source", HTMLElement), FIRST_SAMPLE.text, {
  onEdit: updateSoon,
  onSelect: lightSelection,
});
const output = new OutputPane(lightSelection);
const target = targetTabs(updateSoon);
const menu = find("samples", HTMLSelectElement);
const goToLine = editor.goToLine.bind(editor);
let pause: number | undefined;
let sourceMap: ConvertResult["sourceMap"];

function lightSelection(): void {
  const { file } = output;
  if (!file) return;
  const selection = {
    source: editor.text,
    options: readOptions(target()),
    output: file.content,
    path: file.path,
    sourceMap,
    ...editor.selectedLines,
  };
  linker.run(selection, (lines) => {
    output.view.light(lines);
  });
}

function explain(): void {
  const request = readRequest();
  if (request) {
    explainer.run({ source: editor.text, ...request }, (result) => {
      showTrace({ ...result, diagnostics: blameFields("#trace-pane", result.diagnostics) }, goToLine);
    });
  } else {
    explainer.cancel();
    showTraceMessage("Give a path or a whole URL to follow it through the rules.");
  }
}

function update(): void {
  const source = editor.text;
  menu.value = SAMPLES.find(({ text }) => text === source)?.title ?? "";
  const options = readOptions(target());
  converter.run({ source, options }, (result) => {
    sourceMap = result.sourceMap;
    output.show(result, options);
    editor.mark(result.diagnostics.filter((diagnostic) => !isAboutOptions(diagnostic)));
    showProblems(blameFields("#options", result.diagnostics), goToLine);
    document.body.dataset.state = "converted";
    lightSelection();
  });
  explain();
}

function updateSoon(): void {
  for (const runner of [converter, explainer, linker]) runner.cancel();
  output.outdate();
  document.body.dataset.state = "converting";
  clearTimeout(pause);
  pause = window.setTimeout(update, PAUSE_MILLISECONDS);
}

menu.append(new Option("Samples", ""), ...SAMPLES.map(({ title }) => new Option(title)));
menu.addEventListener("change", () => {
  const sample = SAMPLES.find(({ title }) => title === menu.value);
  if (!sample) return;
  fill({ ip: "", ...sample.request });
  editor.replace(sample.text);
});

acceptFiles((text) => {
  editor.replace(text);
});
find("options", HTMLElement).addEventListener("input", updateSoon);
find("trace-pane", HTMLElement).addEventListener("input", explain);
addEventListener("submit", (event) => {
  event.preventDefault();
});

followTheme();
foldOptionsOnPhones();
fill(FIRST_SAMPLE.request);
document.body.dataset.state = "converting";
update();
