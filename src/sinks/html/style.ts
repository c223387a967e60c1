import { ACCENT, FONT, GAP, GRID, INK, MUTED } from '../charts/theme.js';

const COLOURS = `
:root {
  --page: #f4f6fa; --card: #fff; --inset: #f7f9fc; --line: ${GRID}; --edge: #b9c2d0;
  --ink: ${INK}; --muted: ${MUTED}; --link: #2650b8; --bar: ${ACCENT.fill};
  --good: #0b6b45; --good-soft: #e0f4ea; --warning: #874d00; --warning-soft: #fdf0d5;
  --error: #b3261e; --error-soft: #fde8e6; --note-soft: #edf0f5;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #0e131b; --card: #171e29; --inset: #121822; --line: #2a3444; --edge: #4a576b;
    --ink: #e9edf4; --muted: #9ca9bd; --link: #93b4ff; --bar: #5b87f0;
    --good: #6fd6a5; --good-soft: #13352a; --warning: #f4c26b; --warning-soft: #3c2e12;
    --error: #ff9d94; --error-soft: #45201f; --note-soft: #252e3d;
  }
}
.chart [fill="${INK}"] { fill: var(--ink); }
.chart [fill="${MUTED}"] { fill: var(--muted); }
.chart [fill="${GRID}"] { fill: var(--line); }
.chart [stroke="${GRID}"] { stroke: var(--line); }
.chart [stroke="${MUTED}"] { stroke: var(--muted); }
.chart [stroke="${GAP}"] { stroke: var(--card); }
`;

const FRAME = `
* { box-sizing: border-box; }
[hidden], html:not(.js) .scripted { display: none !important; }
html { -webkit-text-size-adjust: 100%; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body {
  max-width: 1140px; margin: 0 auto; padding: 40px 24px; background: var(--page); color: var(--ink);
  font: 15px/1.45 ${FONT}; font-variant-numeric: tabular-nums; overflow-wrap: break-word;
}
h1, h2, h3, h4, p, ul, ol { margin: 0; padding: 0; }
a { color: var(--link); text-underline-offset: 3px; }
b, strong { font-weight: 600; }
small { font-size: 13px; color: var(--muted); font-weight: 400; }
button, input, select { font: inherit; color: inherit; }
button { padding: 0; border: 0; background: none; text-align: inherit; cursor: pointer; }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; border-radius: 3px; }
.quiet { color: var(--muted); }
.top { display: flex; flex-wrap: wrap; gap: 12px 24px; align-items: end; justify-content: space-between; margin-bottom: 24px; }
.eyebrow, .headline h2 { font-size: 12px; font-weight: 600; letter-spacing: .07em; text-transform: uppercase; color: var(--muted); }
h1 { font-size: 34px; line-height: 1.2; letter-spacing: -.02em; }
h1 .badge { margin-left: 6px; vertical-align: 6px; letter-spacing: 0; }
nav { display: flex; flex-wrap: wrap; gap: 0 20px; font-size: 14px; }
nav a { padding: 4px 0; color: var(--muted); text-decoration: none; }
nav a:hover { color: var(--link); text-decoration: underline; }
section { margin-top: 40px; scroll-margin-top: 16px; }
section > header { display: flex; flex-wrap: wrap; gap: 2px 14px; align-items: baseline; margin-bottom: 12px; }
section > header h2 { font-size: 20px; letter-spacing: -.01em; }
section > header p, footer { color: var(--muted); font-size: 14px; }
footer { margin-top: 32px; }
.cards { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 16px; }
.card { min-width: 0; padding: 20px 23px; background: var(--card); border: 1px solid var(--line); border-radius: 12px; }
.card.full { grid-column: 1 / -1; }
.column:empty { display: none; }
.column { min-width: 0; display: flex; flex-direction: column; gap: 16px; }
.column > :last-child { flex: 1; }
.card > header { display: flex; flex-wrap: wrap; gap: 0 12px; align-items: baseline; justify-content: space-between; margin-bottom: 14px; }
.card h3 { min-width: 0; font-size: 16px; }
.card > header p, .caption { font-size: 13px; color: var(--muted); }
.caption:not(:empty), details { margin-top: 10px; }
summary { width: fit-content; color: var(--link); font-size: 14px; cursor: pointer; }
.badge {
  display: inline-block; padding: 1px 9px; border-radius: 99px; background: var(--note-soft); color: var(--muted);
  font-size: 12px; line-height: 20px; font-weight: 600; text-transform: capitalize; white-space: nowrap;
}
.good, .down { color: var(--good); }
.warning { color: var(--warning); }
.error, .up { color: var(--error); }
.badge.good { background: var(--good-soft); }
.badge.warning { background: var(--warning-soft); }
.badge.error { background: var(--error-soft); }
.delta { font-weight: 600; white-space: nowrap; }
.up::before, .down::before {
  content: ""; display: inline-block; width: .62em; height: .55em; margin-right: .3em; vertical-align: .08em;
  background: currentColor; clip-path: polygon(50% 0, 100% 100%, 0 100%);
}
.down::before { transform: scaleY(-1); }
table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 8px 10px; text-align: left; font-weight: 400; }
tr > :first-child { padding-left: 0; }
tr > :last-child { padding-right: 0; }
tbody tr, tfoot tr { border-top: 1px solid var(--line); }
thead th { color: var(--muted); font-size: 12px; font-weight: 600; }
tfoot th, tfoot td { font-weight: 600; }
.num { text-align: right; }
td.num, b.num { white-space: nowrap; }
.scroll { max-height: 560px; overflow: auto; }
.scroll td:first-child { white-space: nowrap; }
`;

const PARTS = `
.headline { display: grid; grid-template-columns: repeat(3, minmax(0, 1fr)); gap: 16px; }
.headline p { font-size: 14px; color: var(--muted); }
#tie-out p + p + p { margin-top: 6px; }
p.figure { margin: 6px 0 4px; font-size: 32px; line-height: 1.25; font-weight: 700; letter-spacing: -.02em; color: var(--ink); }
p.figure small { font-size: 15px; font-weight: 600; letter-spacing: 0; }
p.figure.quiet, p.state { font-size: 24px; line-height: 40px; }
p.figure.quiet { color: var(--muted); }
p.state.good { color: var(--good); }
p.state.error { color: var(--error); }
.state::before {
  content: "–"; display: inline-block; width: 26px; margin-right: 9px; border-radius: 50%; vertical-align: 3px;
  background: var(--note-soft); font-size: 15px; line-height: 26px; text-align: center;
}
.state.good::before { content: "✓"; background: var(--good-soft); }
.state.error::before { content: "✕"; background: var(--error-soft); }
.findings { padding-block: 8px; }
.findings li { display: grid; grid-template-columns: 76px minmax(0, 1fr); gap: 4px 12px; align-items: start; padding: 12px 0; }
.findings li + li, .findings details li { border-top: 1px solid var(--line); }
.findings .badge { text-align: center; }
.findings details { margin: 0; }
.findings summary { padding-bottom: 12px; }
.chart { container-type: inline-size; }
.chart svg { display: block; width: 100%; height: auto; overflow: visible; }
.chart .narrow { display: none; }
.chart .wide { max-width: 720px; }
.card > .chart .wide { max-width: 560px; }
@container (max-width: 410px) { .chart .wide { display: none; } .chart .narrow { display: block; } }
.with-legend { display: grid; grid-template-columns: minmax(0, 1fr) 380px; gap: 16px 36px; align-items: center; }
.legend th, .legend td { padding: 6px; }
.legend tbody th { display: flex; gap: 9px; align-items: center; }
.key { flex: none; width: 18px; border-radius: 4px; font-size: 10px; line-height: 18px; font-weight: 600; text-align: center; }
.movers li { display: grid; grid-template-columns: minmax(0, 1fr) auto; gap: 0 16px; padding: 9px 0; border-top: 1px solid var(--line); font-size: 14px; }
.movers a { margin-right: 4px; font-weight: 600; text-decoration: none; }
.movers .quiet { display: inline-block; max-width: 100%; }
.movers a:hover { text-decoration: underline; }
.leaders { display: flex; flex-wrap: wrap; gap: 12px 40px; margin-bottom: 16px; }
.leaders > div { min-width: 0; }
.leaders h4 { font-size: 14px; font-weight: 600; color: var(--link); }
.leaders p { font-size: 13px; }
.leaders p.figure { margin: 0; font-size: 28px; }
.ranking th { overflow-wrap: anywhere; }
.ranking th, .ranking td { padding-block: 6px; }
.rank { width: 26px; }
.share { width: 56px; font-size: 12px; }
`;

const ACCOUNTS = `
.filters { display: flex; flex-wrap: wrap; gap: 10px; align-items: center; margin-bottom: 12px; font-size: 14px; }
.filters > input, select, .plain { height: 38px; max-width: 100%; padding: 0 12px; border: 1px solid var(--edge); border-radius: 8px; background: var(--card); }
.filters > input { flex: 1 1 240px; }
::placeholder { color: var(--muted); }
.filters label { display: flex; gap: 5px; align-items: center; padding: 6px 0; }
.accounts > thead th { white-space: nowrap; }
[aria-sort] button { color: var(--ink); }
[aria-sort] button::after { content: " ↓"; }
[aria-sort="ascending"] button::after { content: " ↑"; }
.js [data-sort]:hover { text-decoration: underline; }
.accounts small { display: block; font-size: 12px; }
#account-rows > tr > th, .roomy, .services td:first-child { overflow-wrap: anywhere; }
td.roomy { min-width: 90px; }
#account-rows button { font-weight: 600; }
.js #account-rows > tr[id] { cursor: pointer; }
.js #account-rows > tr[id]:hover button { color: var(--link); }
.js #account-rows > tr > th { position: relative; padding-left: 20px; }
.js .accounts > thead th:first-child { padding-left: 20px; }
.js #account-rows button::before {
  content: ""; position: absolute; left: 2px; top: calc(50% - 4px); width: 7px; height: 7px;
  border: solid var(--muted); border-width: 0 2px 2px 0; transform: rotate(-45deg);
}
.js #account-rows [aria-expanded="true"]::before { transform: rotate(45deg); }
.spark { display: block; width: 64px; height: 20px; stroke: var(--bar); stroke-width: 5; opacity: .75; }
#account-rows > .detail > td { padding: 14px 20px; background: var(--inset); }
.detail p { margin-bottom: 6px; }
.detail div { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 300px), 1fr)); gap: 12px 48px; align-items: start; }
.detail table { max-width: 560px; font-size: 13px; }
.detail table th, .detail table td { padding-block: 5px; }
.trend td:first-child { white-space: nowrap; }
.trend .bar { width: 100%; }
.trend i { display: block; height: 8px; border-radius: 2px; background: var(--bar); }
.trend .credit { border: 1px solid var(--bar); background: none; }
.below { display: flex; flex-wrap: wrap; gap: 10px; align-items: center; justify-content: space-between; padding-top: 12px; border-top: 1px solid var(--line); font-size: 14px; font-weight: 600; }
`;

const MEDIA = `
@media screen and (max-width: 1100px) {
  .with-legend { grid-template-columns: minmax(0, 1fr); }
  .spacious { display: none; }
  p.figure { font-size: 26px; line-height: 40px; }
  p.figure.quiet, p.state { font-size: 20px; }
}
@media screen and (max-width: 920px) {
  body { max-width: 660px; }
  .headline, .cards { grid-template-columns: minmax(0, 1fr); }
  .headline p.figure:not(.quiet, .state) { font-size: 30px; }
}
@media screen and (max-width: 600px) {
  body { padding: 24px 14px; }
  h1 { font-size: 28px; }
  nav { flex-basis: 100%; gap: 0 8px; justify-content: space-between; font-size: 13px; }
  section { margin-top: 30px; }
  .findings li { grid-template-columns: minmax(0, 1fr); }
  .headline, .cards, .column { gap: 12px; }
  .card { padding: 16px; }
  .findings { padding-block: 4px; }
  .findings .badge { justify-self: start; }
  .roomy { display: none; }
  th, td { padding-inline: 6px; }
  .filters > input { flex-basis: 100%; font-size: 16px; }
  select { flex: 1 1 140px; min-width: 0; }
  .accounts { font-size: 13px; }
  #account-rows > tr[id] > * { padding-right: 0; }
  #account-rows > tr > th { width: 100%; max-width: 0; }
  #account-rows th small { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  #account-rows > tr[id] > td { padding-left: 10px; }
  #books thead, #books td:empty { display: none; }
  #books tr { display: block; padding: 8px 0; }
  #books td { display: flex; gap: 16px; justify-content: space-between; padding: 2px 0; text-align: right; white-space: normal; overflow-wrap: anywhere; }
  #books td::before { content: attr(data-name); flex: none; color: var(--muted); }
  #account-rows > .detail > td { padding: 12px 10px; }
}
@page { margin: 12mm; }
@media print {
  body { max-width: none; padding: 0; background: none; zoom: .7; }
  nav, .scripted, .plain, summary, details:not([open]), #account-rows button::before { display: none !important; }
  .js #account-rows > tr > th, .js .accounts > thead th:first-child { padding-left: 0; }
  section { margin-top: 26px; }
  section > header, .card > header { break-after: avoid; }
  .cards .card, .headline, tr, li { break-inside: avoid; }
  .scroll { max-height: none; overflow: visible; }
  .column, thead button { display: contents; }
  .chart .wide { display: block; }
  .chart .narrow { display: none; }
}
`;

export const STYLE = (COLOURS + FRAME + PARTS + ACCOUNTS + MEDIA).replace(/\n\s*/g, '');
