/**
 * What runs in the page: filter, sort and drill-down for the account table. Names reach the page
 * only through `textContent`, and sums are made in whole minor units.
 */
export const SCRIPT = String.raw`
'use strict';
const PAGE = 20;
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId('account-data').textContent);
const body = byId('account-rows');
const table = body.parentElement;
const accountOf = (row) => data.accounts[Number(row.id.slice('account-'.length))];
const accounts = [...body.rows].map((row) => Object.assign(accountOf(row), { row }));
const dearestFirst = [...accounts];
const filters = ['text', 'team', 'provider', 'flagged'].map((name) => byId('filter-' + name));
let limit = PAGE;

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

const grouped = (text) => text.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
const signed = (text) => (Number(text) > 0 ? '+' : '') + grouped(text);

function add(amounts) {
  const places = (amounts[0].split('.')[1] ?? '').length;
  const total = amounts.reduce((sum, text) => sum + BigInt(text.replace('.', '')), 0n);
  const digits = String(total < 0n ? -total : total).padStart(places + 1, '0');
  const cut = digits.length - places;
  return (total < 0n ? '-' : '') + digits.slice(0, cut) + (places ? '.' + digits.slice(cut) : '');
}

function matching() {
  const [text, team, provider, flagged] = filters;
  const words = text.value.toLowerCase().split(/\s+/);
  return accounts.filter((one) => {
    one.words ??= [one.name, one.id, one.team, one.provider, one.flag].join(' ').toLowerCase();
    return (
      words.every((word) => one.words.includes(word)) &&
      (!team?.value || one.team === team.value) &&
      (!provider?.value || one.provider === provider.value) &&
      (!flagged?.checked || one.flag)
    );
  });
}

function show() {
  const found = matching();
  const shown = found.slice(0, limit);
  const rows = document.createDocumentFragment();
  for (const { row, detail } of shown) rows.append(row, ...(detail ? [detail] : []));
  body.replaceChildren(rows);

  const known = found.filter((one) => one.total !== undefined);
  const totals = [...new Set(known.map((one) => one.currency))].sort().map((currency) => {
    const amounts = known.filter((one) => one.currency === currency).map((one) => one.total);
    return (grouped(add(amounts)) + ' ' + currency).trim();
  });
  byId('account-count').textContent =
    (found.length < accounts.length ? found.length + ' of ' : '') +
    accounts.length +
    (accounts.length === 1 ? ' account' : ' accounts') +
    (totals.length > 0 ? ': ' + totals.join(' and ') : '') +
    (known.length < found.length ? ', not counting ' + (found.length - known.length) + ' unknown' : '');
  byId('show-more').hidden = shown.length === found.length;
  byId('show-more').textContent = 'Show the other ' + (found.length - shown.length);
}

function sortBy(button) {
  const key = button.dataset.sort;
  const heading = button.parentElement;
  const numeric = heading.classList.contains('num');
  const was = heading.getAttribute('aria-sort');
  const descending = was ? was === 'ascending' : numeric;
  table.querySelector('[aria-sort]').removeAttribute('aria-sort');
  heading.setAttribute('aria-sort', descending ? 'descending' : 'ascending');

  const { compare } = new Intl.Collator('en', { numeric: true });
  const sign = descending ? -1 : 1;
  const unknown = (one) => Number(one[key] === undefined);
  const rank = (one) => data.currencies.indexOf(one.currency);
  const order = numeric
    ? (a, b) =>
        unknown(a) - unknown(b) || rank(a) - rank(b) || sign * (a[key] - b[key] || 0)
    : (a, b) => sign * compare(a[key], b[key]);
  [...dearestFirst].sort(order).forEach((one, place) => (accounts[place] = one));
  show();
}

function servicesOf({ services, change, currency }) {
  if (services.length === 0) return make('p', 'quiet', 'No charges are known.');
  const line = (tag, name, amount, difference) =>
    make(
      'tr',
      '',
      make(tag, '', name),
      make(tag, 'num', amount),
      change === undefined ? '' : make(tag, 'num quiet', difference),
    );
  const rows = services.map(([name, amount, difference]) =>
    line('td', data.services[name], grouped(amount), signed(difference ?? '')),
  );
  const head = make('thead', '', line('th', 'Service', currency || 'Quantity', 'Change'));
  return make('table', 'services', head, make('tbody', '', ...rows));
}

function trendOf({ trend, currency }) {
  const most = Math.max(...trend.map((amount) => Math.abs(amount ?? 0))) || 1;
  const rows = trend.map((amount, index) => {
    const bar = make('i', amount < 0 ? 'credit' : '');
    bar.style.width = (100 * Math.abs(amount ?? 0)) / most + '%';
    const figure = make('td', 'num', amount === null ? '–' : grouped(amount));
    return make('tr', '', make('td', '', data.months[index]), make('td', 'bar', bar), figure);
  });
  const head = make('tr', '', make('th', '', 'Trend'), make('td', ''), make('th', 'num', currency));
  return make('table', 'trend', make('thead', '', head), make('tbody', '', ...rows));
}

function setOpen(account, open) {
  account.row.querySelector('button').setAttribute('aria-expanded', open);
  account.detail?.remove();
  account.detail = undefined;
  if (!open) return;
  const note = [account.team + ', ' + account.provider + '.', account.note].join(' ');
  const trend = data.months.length > 1 ? trendOf(account) : '';
  const cell = make('td', '', make('p', '', note), make('div', '', servicesOf(account), trend));
  cell.colSpan = [...account.row.cells].filter((own) => own.offsetParent).length;
  account.detail = make('tr', 'detail', cell);
  account.row.after(account.detail);
}

function reveal(account) {
  for (const filter of filters) if (filter) Object.assign(filter, { value: '', checked: false });
  limit = Math.max(limit, accounts.indexOf(account) + 1);
  show();
  setOpen(account, true);
  account.row.scrollIntoView({ block: 'center' });
  account.row.querySelector('button').focus({ preventScroll: true });
}

document.addEventListener('click', (event) => {
  const link = event.target.closest('a[href^="#account-"]');
  const heading = event.target.closest('[data-sort]');
  const row = event.target.closest('#account-rows > tr[id]');
  const selecting = !event.target.closest('button') && String(getSelection()) !== '';
  if (link) {
    event.preventDefault();
    reveal(data.accounts[Number(link.hash.slice('#account-'.length))]);
  } else if (heading) sortBy(heading);
  else if (row && !selecting) setOpen(accountOf(row), !accountOf(row).detail);
});
for (const filter of filters) {
  filter?.addEventListener('input', () => {
    limit = PAGE;
    show();
  });
}
byId('show-more').addEventListener('click', () => {
  const next = matching()[limit];
  limit = Infinity;
  show();
  next.row.querySelector('button').focus();
});
addEventListener('resize', () => {
  for (const account of accounts) if (account.detail?.isConnected) setOpen(account, true);
});

// Paper has no buttons, so it gets every row and every finding.
addEventListener('beforeprint', () => {
  const closed = document.querySelectorAll('.findings details:not([open])');
  const setAll = (open, rows) => {
    for (const details of closed) details.open = open;
    limit = rows;
    show();
  };
  addEventListener('afterprint', setAll.bind(null, false, limit), { once: true });
  setAll(true, Infinity);
});

document.documentElement.classList.add('js');
show();
`;
