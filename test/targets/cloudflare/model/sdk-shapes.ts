import { join } from "node:path";
import ts from "typescript";

const FILE = join(process.cwd(), "rules-documents.ts");
const TYPES = `
import type { PhaseUpdateParams } from "cloudflare/resources/rulesets/phases/phases";
import type { Phase } from "cloudflare/resources/rulesets/rulesets";
import type { ListCreateParams } from "cloudflare/resources/rules/lists/lists";
import type { ItemUpdateParams } from "cloudflare/resources/rules/lists/items";
interface Document {
  rulesets: { phase: Phase; rules: PhaseUpdateParams["rules"] }[];
  lists: (Omit<ListCreateParams, "account_id"> & { items: ItemUpdateParams["body"] })[];
}`;

/** What TypeScript objects to when these `rules` documents are given the types of Cloudflare's SDK. */
export function shapeErrors(documents: object[]): string[] {
  const constants = documents.map((one, at) => `const document${at}: Document = ${JSON.stringify(one)};`);
  const source = [TYPES, ...constants].join("\n");
  const options = { strict: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: [] };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => (path === FILE ? source : ts.sys.readFile(path));
  const program = ts.createProgram([FILE], options, host);
  return program
    .getSemanticDiagnostics(program.getSourceFile(FILE))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
}
