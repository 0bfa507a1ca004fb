import type { ConvertOptions, Diagnostic, ExplainOptions } from "../src/browser.js";
import type { TargetName } from "./target-tabs.js";

type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const fieldsIn = (selector: string): Field[] => [...document.querySelectorAll<Field>(`${selector} [name]`)];

/** An empty or hidden field is left to its default, which the output then names as an assumption. */
function valuesIn(selector: string): Partial<Record<string, string>> {
  const filled = fieldsIn(selector).filter((field) => field.value.trim() && !field.closest("[hidden]"));
  return Object.fromEntries(filled.map(({ name, value }) => [name, value.trim()]));
}

const listOf = (text: string | undefined, between: RegExp): string[] | undefined =>
  text?.split(between).filter(Boolean);

export function readOptions(to: TargetName): ConvertOptions {
  const { serverNames, exact, ...rest } = valuesIn("#options");
  return { ...rest, to, ...(exact && { exact: true }), serverNames: listOf(serverNames, /[\s,]+/) };
}

function splitHeader(line: string): [string, string] {
  const [name = "", ...value] = line.split(":");
  return [name.trim(), value.join(":").trim()];
}

/** Undefined while there is no URL. */
export function readRequest(): { url: string; options: ExplainOptions } | undefined {
  const { url, method, exists, headers, ip } = valuesIn("#trace-pane");
  const { serverNames, root, base } = readOptions("nginx");
  const request = {
    method,
    ip,
    exists: listOf(exists, /\s*,\s*/),
    headers: Object.fromEntries(listOf(headers, /\n\s*/)?.map(splitHeader) ?? []),
  };
  return url === undefined ? undefined : { url, options: { serverNames, root, base, ...request } };
}

export function fill(values: Readonly<Record<string, string>>): void {
  for (const field of fieldsIn("form")) field.value = values[field.name] ?? field.value;
}

export const isAboutOptions = ({ code }: Diagnostic): boolean => code === "option-invalid";

/** Marks the fields that these diagnostics are about, and gives them the fields' labels for the options' names. */
export function blameFields(selector: string, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const fields = fieldsIn(selector);
  for (const field of fields) field.ariaInvalid = null;
  return diagnostics.map((diagnostic) => {
    const [, name, problem] = (isAboutOptions(diagnostic) && /^"(\w+)" (.*)/s.exec(diagnostic.message)) || [];
    const field = fields.find((candidate) => candidate.name === name);
    if (!field) return diagnostic;
    field.ariaInvalid = "true";
    return {
      ...diagnostic,
      message: `${field.closest("label")?.firstChild?.textContent?.trim()} ${problem}`,
      advice: "",
    };
  });
}
