export const REPORT_STYLE = `
:root { color-scheme: light dark; --page: #fff; --ink: #1d232b; --soft: #58626f; --rule: #d8dde4; --panel: #f5f7f9;
  --link: #0a5bc4; --good: #17703a; --care: #8a5a00; --bad: #b92525; --mark: #fff0bd; }
@media (prefers-color-scheme: dark) {
  :root { --page: #12161b; --ink: #e2e7ed; --soft: #9aa5b2; --rule: #303842; --panel: #1a2027;
    --link: #7ab5ff; --good: #62cd8a; --care: #e8b54d; --bad: #ff8a84; --mark: #453a12; }
}
* { box-sizing: border-box; }
body { max-width: 88rem; margin: 0 auto; padding: 2rem 1.5rem 4rem; background: var(--page); color: var(--ink);
  font: 16px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.7rem; }
h2 { margin: 2.5rem 0 .5rem; padding-top: 1.5rem; border-top: 1px solid var(--rule); font-size: 1.3rem; }
h3, summary { margin: 1.2rem 0 .4rem; font-size: 1rem; font-weight: 600; }
summary { cursor: pointer; }
p, ol, ul { max-width: 60rem; margin: .5rem 0; }
a { color: var(--link); }
table { margin: 1rem 0; border-collapse: collapse; }
th, td { padding: .4rem 2rem .4rem 0; border-bottom: 1px solid var(--rule); text-align: left; }
th, small, figcaption { color: var(--soft); }
code, pre, figcaption { font: 13px/1.55 ui-monospace, Menlo, Consolas, monospace; }
pre { margin: .4rem 0 .8rem; padding: .6rem .8rem; border-radius: 6px; background: var(--panel); white-space: pre-wrap; tab-size: 4; }
.ready, .passed { --tone: var(--good); }
.review, .warning, .skipped { --tone: var(--care); }
.failed, .error { --tone: var(--bad); }
.note { --tone: var(--soft); }
.badge { padding: .1rem .6rem; border: 1px solid; border-radius: 1rem; color: var(--tone); font-size: .8rem;
  font-weight: 600; white-space: nowrap; vertical-align: middle; }
.findings { padding: 0; list-style: none; }
.findings li { margin: .7rem 0; padding-left: .8rem; border-left: 3px solid var(--tone); }
b { color: var(--tone); }
.names code { display: inline-block; margin: .15rem 0; padding: .1rem .5rem; border-radius: 4px; background: var(--panel); }
.panes { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); gap: 1rem; }
.pane { max-height: 80vh; overflow: auto; border: 1px solid var(--rule); border-radius: 6px; background: var(--panel); }
figure, figure pre { margin: 0; padding: 0; }
figcaption { position: sticky; top: 0; padding: .4rem .8rem; border-bottom: 1px solid var(--rule); background: var(--page); }
.line { display: block; padding: 0 .5rem 0 6ch; text-indent: -6ch; scroll-margin: 3rem; }
.line::before { content: attr(data-line); display: inline-block; width: 6ch; padding-right: 1.5ch; box-sizing: border-box;
  color: var(--soft); text-align: right; text-indent: 0; }
.line.flagged { background: var(--mark); }
.line:target { outline: 2px solid var(--link); outline-offset: -2px; }
@media print { .pane { max-height: none; } }
`;
