import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Big from 'big.js';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { exampleWorkspace } from '../docs/pages.js';
import { detailedBill, monthly } from '../reports/bill.js';
import { launchBrowser } from '../support/browser.js';
import { SHARED, workspace } from '../support/workspace.js';

const FOCUS = join(SHARED, 'billing-files/focus-1.0-multicloud.csv');
const PHONE = { viewport: { width: 360, height: 740 } };

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

/** Writes a month's page and opens it. The test fails on any request, dialog or console message. */
async function open(space, args, options = {}) {
  const { code, stderr } = await space.run([...args, '-output', 'csv,html']);
  expect(code, stderr).toBe(0);
  const name = space.list().find((file) => file.endsWith('.html'));
  const url = pathToFileURL(space.path(name)).href;
  const page = await browser.newPage(options);
  const events = [];
  page.on('request', (request) => request.url() !== url && events.push(request.url()));
  page.on('console', (message) => events.push(message.text()));
  page.on('pageerror', (error) => events.push(error.message));
  page.on('dialog', (dialog) => events.push(dialog.message()) && dialog.dismiss());
  onTestFinished(async () => {
    await page.context().close();
    expect([...events, ...browser.refused]).toEqual([]);
  });
  await page.goto(url);
  return {
    page,
    sheet: space.csv(name.replace('html', 'csv')),
    names: () => page.locator('#account-rows > tr > th > button').allTextContents(),
    status: () => page.getByRole('status').textContent(),
    cells: (selector) =>
      page
        .locator(`${selector} tbody tr`)
        .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent))),
  };
}
const example = (options) => open(exampleWorkspace(), ['-month', '2024-08'], options);
const billed = (lines, options) =>
  open(workspace({ 'bill.csv': detailedBill(lines) }), ['--from', 'bill.csv'], options);
const totalOf = (amounts) =>
  amounts.reduce((total, text) => total.plus(text.replaceAll(',', '')), Big(0)).toFixed(2);
const sideways = (page) => page.evaluate('document.documentElement.scrollWidth - innerWidth');

test('filters by text, team, cloud and flag, and adds up what is left', async () => {
  const { page, sheet, names, status } = await example();
  await page.getByRole('searchbox').fill('PAY amazon');
  expect(await names()).toEqual(['payments-prod', 'payments-dev']);
  const payments = totalOf(sheet.filter((row) => row.Team === 'Payments').map((row) => row.TOTAL));
  expect((await status()).replace(',', '')).toBe(`2 of 9 accounts: ${payments} USD`);

  await page.getByRole('searchbox').fill('');
  await page.getByRole('combobox', { name: 'Team' }).selectOption('Data');
  await page.getByRole('combobox', { name: 'Cloud' }).selectOption('GCP');
  expect(await names()).toEqual(['Warehouse', 'Recommender']);
  await page.getByLabel('Flagged only').check();
  expect([await names(), await status()]).toEqual([[], '0 of 9 accounts']);
  await page.getByRole('combobox', { name: 'Cloud' }).selectOption('');
  expect(await names()).toEqual(['data-science']);
});

test('sorts figures as numbers and names as text, both ways', async () => {
  const { page, sheet, names } = await example();
  const by = (order) => sheet.toSorted(order).map((row) => row['Account Name']);
  const change = (row) => row.TOTAL - row.Previous;
  expect(await names()).toEqual(by((a, b) => b.TOTAL - a.TOTAL));

  await page.getByRole('button', { name: 'Change' }).click();
  expect(await names()).toEqual(by((a, b) => change(b) - change(a)));
  await page.getByRole('button', { name: 'Change' }).click();
  expect(await names()).toEqual(by((a, b) => change(a) - change(b)));
  expect(await page.locator('[aria-sort=ascending]').allTextContents()).toEqual(['Change']);
  await page.getByRole('button', { name: 'Account' }).click();
  expect(await names()).toEqual(
    by((a, b) => a['Account Name'].localeCompare(b['Account Name'], 'en')),
  );
});

test("a click opens an account's services, which add up to it, and its trend", async () => {
  const { page, sheet, cells } = await example();
  const row = sheet.find((own) => own['Account Name'] === 'data-science');
  await page
    .getByRole('row', { name: /data-science/ })
    .getByRole('cell')
    .first()
    .click();

  const services = await cells('.services');
  expect(services[0][0]).toBe('Amazon SageMaker');
  expect(totalOf(services.map(([, amount]) => amount))).toBe(row.TOTAL);
  expect(totalOf(services.map(([, , change]) => change.replace('+', '')))).toBe(
    Big(row.TOTAL).minus(row.Previous).toFixed(2),
  );
  const trend = (await cells('.trend')).map(([month, , amount]) => `${month} ${totalOf([amount])}`);
  expect(trend).toHaveLength(7);
  expect(trend.slice(-2)).toEqual([`Jul 2024 ${row.Previous}`, `Aug 2024 ${row.TOTAL}`]);
  expect(await page.locator('.detail').textContent()).toContain(row.Note);
});

test('works by keyboard alone, and a mover leads to its account through any filter', async () => {
  const { page, names } = await example();
  const focused = () => page.locator(':focus').textContent();
  await page.getByRole('searchbox').focus();
  await page.keyboard.type('build');
  for (let tabs = 0; tabs < 12 && (await focused()) !== 'build-agents'; tabs++)
    await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  expect(await page.locator('[aria-expanded=true]').allTextContents()).toEqual(['build-agents']);
  await page.keyboard.press('Space');
  expect(await page.locator('.detail').count()).toBe(0);

  await page.getByRole('link', { name: 'payments-dev' }).press('Enter');
  expect(await names()).toHaveLength(9);
  expect(await focused()).toBe('payments-dev');
  expect(await page.locator('.detail').count()).toBe(1);
});

test('names from a bill stay text, and long ones do not widen a phone', async () => {
  const name = '</script><img src=x onerror=alert(1)>"\'&amp;<!--';
  const long = 'W'.repeat(200);
  const { page, names, cells } = await billed(
    [
      ...monthly(['5', '9000000'], { name, service: name, tags: { [name]: name, few: name } }),
      ...['__proto__', 'constructor', long].flatMap((text) =>
        monthly(['9000000', '8000000'], {
          provider: text,
          account: text,
          service: text,
          tags: { [long]: text, few: text },
        }),
      ),
    ],
    PHONE,
  );
  expect(await names()).toContain(name);
  await page.getByRole('button', { name }).click();
  expect((await cells('.services'))[0][0]).toBe(name);
  expect(await page.locator('.tag h3').allTextContents()).toContain(name);
  expect([await page.locator('img').count(), await page.locator('script').count()]).toEqual([0, 2]);
  expect(await sideways(page)).toBe(0);
});

test('2,000 accounts draw twenty rows at a time, yet all are found, sorted and printed', async () => {
  const { page, names, status } = await billed(
    Array.from({ length: 2000 }, (_, n) =>
      monthly([`${n + 1}.01`, `${n + 1}.01`], {
        account: String(100000000000 + n),
        name: `app-${n + 1}`,
      }),
    ).flat(),
  );
  expect(await names()).toHaveLength(20);
  expect(await status()).toBe('2000 accounts: 2,001,020.00 USD');
  await page.getByRole('button', { name: 'Total' }).click();
  expect((await names())[0]).toBe('app-1');
  await page.getByRole('searchbox').fill('app-1234');
  expect(await names()).toEqual(['app-1234']);
  await page.getByRole('searchbox').fill('');

  await page.evaluate('dispatchEvent(new Event("beforeprint"))');
  expect(await names()).toHaveLength(2000);
  await page.evaluate('dispatchEvent(new Event("afterprint"))');
  await page.getByRole('button', { name: 'Show the other 1980' }).click();
  expect(await names()).toHaveLength(2000);
});

test('a filtered total keeps currencies apart', async () => {
  const { status } = await billed([
    { amount: '0.10' },
    { amount: '-0.15', account: '222222222222' },
    { amount: '1500', account: '333333333333', currency: 'JPY' },
  ]);
  expect(await status()).toBe('3 accounts: 1,500 JPY and -0.05 USD');
});

test('reads without scripts, as in a mail preview', async () => {
  const { page, names } = await example({ javaScriptEnabled: false });
  expect(await names()).toHaveLength(9);
  expect(await page.getByRole('searchbox').count()).toBe(0);
  expect(await page.locator('.chart svg').first().isVisible()).toBe(true);
});

test('dark mode recolours the charts too, and print stays light', async () => {
  const { page } = await example({ colorScheme: 'dark' });
  const brightness = async (selector, property) => {
    const colour = await page.evaluate(
      `getComputedStyle(document.querySelector('${selector}')).${property}`,
    );
    return Math.max(...colour.match(/\d+/g).slice(0, 3).map(Number));
  };
  const look = async () => ({
    darkCard: (await brightness('.card', 'backgroundColor')) < 60,
    paleLabels: (await brightness('.column .chart text', 'fill')) > 200,
  });
  expect(await look()).toEqual({ darkCard: true, paleLabels: true });
  await page.emulateMedia({ media: 'print' });
  expect(await look()).toEqual({ darkCard: false, paleLabels: false });
});

test('the public FOCUS sample fits a phone, and its page agrees with its CSV', async () => {
  const { page, sheet, status } = await open(
    workspace(),
    ['--from', FOCUS, '-month', '2024-09'],
    PHONE,
  );
  expect(await status()).toBe(
    `${sheet.length} accounts: ${totalOf(sheet.map((row) => row.TOTAL))} USD`,
  );
  expect(await page.locator('.tag h3').allTextContents()).toEqual(
    expect.arrayContaining(['environment', 'business_unit', 'application']),
  );
  await page.locator('#account-rows button').first().click();
  expect(await sideways(page)).toBe(0);
});
