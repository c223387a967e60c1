import { expect, onTestFinished, test } from 'vitest';
import { ARGS, start, TAB } from '../sheets/start.js';
import { launchBrowser } from '../support/browser.js';

test.each([
  { button: 'Allow', heading: 'Signed in', code: 0, tabs: ['Sheet1', TAB] },
  { button: 'Cancel', heading: 'Access was not granted', code: 1, tabs: ['Sheet1'] },
])('in Chromium, $button leads to "$heading"', async ({ button, heading, code, tabs }) => {
  const { google, space } = await start({ yaml: '  oauth: { port: 0 }' });
  space.write('client.json', google.oauth.clientFile());
  const browser = await launchBrowser();
  onTestFinished(browser.close);
  const page = await browser.newPage({ viewport: { width: 360, height: 640 } });

  const running = space.spawn(ARGS, {
    env: { GOOGLE_APPLICATION_CREDENTIALS: 'client.json', CI: undefined },
  });
  const link = await new Promise<string>((found) => {
    running.child.stderr.on('data', (text) => /http:\S+\/auth\?\S+/.exec(text)?.forEach(found));
  });
  await page.goto(link);
  await page.getByRole('link', { name: button }).click();

  expect(await page.getByRole('heading').textContent()).toBe(heading);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  expect((await running).code).toBe(code);
  expect(google.titles()).toEqual(tabs);
  expect(browser.refused).toEqual([]);
});
