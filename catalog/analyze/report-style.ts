import { Markup } from "./markup.js";

export const REPORT_STYLE = new Markup(`
:root { color-scheme: light dark; --page: #fbfbfc; --card: #fff; --text: #1c2130; --faint: #5d6679; --line: #e2e5ec;
  --main: #3563d6; --own: #86b2f5; --shared: #1b9e8a; --duplicate: #dc8f1c; --unused: #cf5468; }
@media (prefers-color-scheme: dark) {
  :root { --page: #13161d; --card: #1b1f29; --text: #e7eaf1; --faint: #9aa3b6; --line: #2c3240; }
}
* { box-sizing: border-box; }
body { max-width: 68rem; margin: 0 auto; padding: 2rem 1.25rem; background: var(--page); color: var(--text);
  font: 14px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums; }
h1 { margin: 0 0 1rem; font-size: 1.6rem; }
h2 { margin: 0; font-size: 1.1rem; }
p { margin: .15rem 0 .75rem; color: var(--faint); }
section, dl > div { padding: 1rem 1.25rem; border: 1px solid var(--line); border-radius: 8px; background: var(--card); }
section { margin-top: 1rem; }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(9rem, 1fr)); gap: 1rem; margin: 0; }
dt, small { color: var(--faint); }
dd { margin: 0; font-size: 1.5rem; font-weight: 600; }
small { display: block; }
.row { display: grid; grid-template-columns: minmax(0, 5fr) minmax(0, 6fr) 5rem; gap: .75rem; align-items: center;
  padding: .25rem 0; overflow-wrap: anywhere; }
.row > :last-child { text-align: right; }
summary.row { cursor: pointer; }
summary.row:hover { background: var(--page); }
summary > :first-child::before { content: "\\25B8\\A0"; color: var(--faint); }
[open] > summary > :first-child::before { content: "\\25BE\\A0"; }
details > .row:not(summary) { color: var(--faint); }
details > .row:not(summary) > :first-child { padding-left: 1.5rem; }
.bar { display: flex; height: 14px; }
.bar > i { min-width: 2px; }
.key { display: inline-block; width: .75rem; height: .75rem; margin: 0 .35rem 0 .75rem; border-radius: 2px; }
.main { background: var(--main); }
.own { background: var(--own); }
.shared { background: var(--shared); }
.duplicate { background: var(--duplicate); }
.unused { background: var(--unused); }
`);
