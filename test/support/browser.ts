import { existsSync, mkdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import type { TestHost } from './host.js';

export const UI_PASSWORD = 'a long pass-phrase';

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

function findChromium() {
  const found =
    process.env.CHROMIUM ??
    process.env
      .PATH!.split(delimiter)
      .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
      .find(existsSync);
  if (!found) throw new Error('These tests need Chromium. Put it on PATH, or name it in CHROMIUM.');
  return found;
}

/** One Chromium for a test file. A test fails if a page logs an error, breaks the CSP or calls another host. */
export class Ui {
  browser!: Browser;
  complaints: string[] = [];
  /** The HTTP statuses that the present test provokes. Chromium logs each as an error. */
  readonly refusals = new Set<number>();

  constructor(private readonly host: () => TestHost) {}

  /** A page in a new profile, not logged in. `path` is below /ui. */
  async visit(path = '/', language = 'ja') {
    const { url } = this.host();
    const context = await this.browser.newContext({
      baseURL: url,
      viewport: { width: 1366, height: 768 },
      locale: 'ja-JP',
      reducedMotion: 'reduce',
      storageState: {
        cookies: [],
        origins: [{ origin: url, localStorage: [{ name: 'zashiki.language', value: language }] }],
      },
    });
    context.setDefaultTimeout(45_000);
    context.on('weberror', (error) => this.complaints.push(String(error.error())));
    context.on('console', (message) => {
      const status = Number(/responded with a status of (\d+)/.exec(message.text())?.[1]);
      if (message.type() === 'error' && !this.refusals.has(status))
        this.complaints.push(`${message.text()} (${message.location().url})`);
    });
    context.on('request', (request) => {
      if (/^https?:/.test(request.url()) && !request.url().startsWith(`${url}/`))
        this.complaints.push(`called ${request.url()}`);
    });
    const page = await context.newPage();
    await page.goto(`/ui${path}`);
    return page;
  }

  /** Logs in through the form, as a user whom the test has applied with `UI_PASSWORD`. */
  async logIn(name: string, path = '/', language = 'ja') {
    const page = await this.visit(path, language);
    await fillLogin(page, name);
    await page.getByRole('navigation').first().waitFor();
    return page;
  }
}

export async function fillLogin(page: Page, name: string, password = UI_PASSWORD) {
  await page.locator('[autocomplete=username]').fill(name);
  await page.locator('[autocomplete=current-password]').fill(password);
  await page.keyboard.press('Enter');
}

/** Call it after `useOffice`, so that the browser closes before the host. */
export function useBrowser(host: () => TestHost) {
  const ui = new Ui(host);
  beforeAll(async () => {
    ui.browser = await chromium.launch({ executablePath: findChromium(), args: QUIET });
  });
  afterEach(() => {
    ui.refusals.clear();
    expect(ui.complaints.splice(0)).toEqual([]);
  });
  afterAll(() => ui.browser.close());
  return ui;
}

/** Waits until nothing is loading or fading. */
export async function settled(page: Page) {
  await page.locator('h1').waitFor();
  await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
  await page.evaluate(
    'Promise.allSettled(document.getAnimations().filter((a) => a.effect.getTiming().iterations === 1).map((a) => a.finished)).then(() => 0)',
  );
}

/** Keeps a picture when SCREENSHOTS names a folder. */
export async function screenshot(page: Page, name: string) {
  const folder = process.env.SCREENSHOTS;
  if (!folder) return;
  await settled(page);
  mkdirSync(folder, { recursive: true });
  await page.screenshot({ path: join(folder, `${name}.png`) });
}

/** No serious finding of axe, and nothing wider than the window. */
export async function checkScreen(page: Page, name: string) {
  await settled(page);
  await screenshot(page, name);
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ resultTypes: ["violations"] })');
  const serious = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`));
  expect(serious, name).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth - innerWidth'), name).toBeLessThanOrEqual(0);
}
