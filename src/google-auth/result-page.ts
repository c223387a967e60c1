import type { ServerResponse } from 'node:http';

const PAGES = {
  signedIn: [200, '✓', 'Signed in', 'You can close this tab and go back to the terminal.'],
  denied: [
    403,
    '!',
    'Access was not granted',
    'Nothing was changed. To try again, run the command again.',
  ],
  failed: [400, '!', 'Sign-in did not finish', 'The terminal says why, and what to do next.'],
  stale: [
    400,
    '!',
    'This link is not the current one',
    'Use the link that the terminal shows now.',
  ],
  stray: [404, '?', 'Nothing here', 'This address only waits for Google to finish a sign-in.'],
} as const;

export type Outcome = keyof typeof PAGES;

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { margin: 0; min-height: 100vh; display: grid; place-items: center }
main { max-width: 28rem; padding: 2rem; text-align: center }
.mark { width: 3.5rem; margin: auto; border-radius: 50%; font: 700 1.75rem/3.5rem system-ui, sans-serif; color: #fff; background: #b3541e }
.signedIn { background: #1e7a46 }
h1 { margin: 1rem 0 .25rem; font-size: 1.5rem }
p { margin: 0 }
footer { margin-top: 2rem; font-size: .875rem; opacity: .7 }`;

/** The page repeats nothing from the request, and loads nothing. */
export function showResult(response: ServerResponse, outcome: Outcome): Promise<void> {
  const [status, mark, heading, advice] = PAGES[outcome];
  response.writeHead(status, {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'",
    'cache-control': 'no-store',
    'referrer-policy': 'no-referrer',
    connection: 'close',
  });
  return new Promise((sent) => {
    if (response.destroyed) sent();
    response.once('close', sent).end(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${heading} · spendsheet</title>
<style>${STYLE}</style>
<main>
<div class="mark ${outcome}" aria-hidden="true">${mark}</div>
<h1>${heading}</h1>
<p>${advice}</p>
<footer>spendsheet</footer>
</main>
</html>
`);
  });
}
