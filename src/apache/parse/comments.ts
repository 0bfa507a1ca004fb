import { withoutStockComments } from "./stock-comments.js";

const FAMILIES =
  "Accept|Add|Allow|Auth|Browser|Check|Default|Directory|Error|Expires|Fallback|File|Filter|Force|Index|Limit|" +
  "Pass|Proxy|Redirect|Remove|Request|Rewrite|Sec|Server|Set|SSL|Unset";

// Many directives are English words, so those count only with an argument that prose would not have.
const DISABLED_DIRECTIVE = [
  /^<\/?[A-Z]\w*(\s.*)?>$|^<\/?(if|files|limit)\w*(\s.*)?>$/,
  new RegExp(`^(${FAMILIES})[A-Z]\\w+\\s+(?!(is|are|and|or|can|has|in|may|must|needs|should|will)\\s)\\S`),
  /^php_(admin_)?(value|flag)\s+\S+\s+\S/,
  /^Options\s+([+-]\w|(All|None|Indexes|FollowSymLinks|MultiViews|ExecCGI)\b)/i,
  /^Header\s+(always\s+|onsuccess\s+)?(set|setifempty|add|append|merge|unset|edit\*?)\s/i,
  /^Order\s+(allow,\s*deny|deny,\s*allow)$/i,
  /^(Allow|Deny)\s+from\s+(all$|env=|\S*[.:\d]\w)/i,
  /^Require\s+(not\s+)?(all\s+(granted|denied)$|valid-user$|local$|(ip|host|env|method|expr|user|group)\s)/,
  /^Redirect\s+((\d{3}|permanent|temp|seeother|gone)\s+)?"?\/\S*(\s+\S+)?$/i,
  /^Satisfy\s+(any|all)$/i,
  /^(Script)?Alias(Match)?\s+"?[/^]\S*\s+"?[/$]\S*$/,
  /^(DocumentRoot|(Custom|Transfer)Log|Include(Optional)?|User[Dd]ir)\s+"?\S*[/$]\S*(\s+\S+)?$/,
  /^(Listen|Timeout|(Max)?KeepAlive\w*)\s+(\S*\d|On|Off)$/,
  /^LoadModule\s+\w+_module\s|^LogFormat\s+"|^LogLevel(\s+\S+){1,2}$/,
];

/** Undefined for a ruler. */
export const commentText = (comment: string): string | undefined =>
  /[\p{L}\p{N}]/u.test(comment) ? comment.replace(/^#+/, "").trim() : undefined;

const isDisabledDirective = (text: string): boolean => DISABLED_DIRECTIVE.some((form) => form.test(text));

const NO_LINES: readonly string[] = [];

/** Gathers the comment lines that explain the next directive. */
export class PendingComments {
  #lines: string[] = [];
  #paragraphStart = 0;
  #endsInDisabledDirective = false;

  add(comment: string): void {
    const text = commentText(comment);
    if (text === undefined) return;
    this.#endsInDisabledDirective = isDisabledDirective(text);
    if (!this.#endsInDisabledDirective) this.#lines.push(text);
  }

  endParagraph(): void {
    // "Uncomment this to…" explains the disabled directive below it, and would mislead above the next live one.
    if (this.#endsInDisabledDirective) this.#lines.length = this.#paragraphStart;
    this.#paragraphStart = this.#lines.length;
    this.#endsInDisabledDirective = false;
  }

  take(): readonly string[] {
    const lines = this.#lines.length > 0 ? withoutStockComments(this.#lines) : NO_LINES;
    if (lines !== NO_LINES) this.#lines = [];
    this.#paragraphStart = 0;
    this.#endsInDisabledDirective = false;
    return lines;
  }
}
