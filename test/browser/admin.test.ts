import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { checkScreen, fillLogin, screenshot, UI_PASSWORD, useBrowser } from '../support/browser.js';
import { useOffice } from '../support/office.js';
import { applySampleSite, MARKUP } from '../support/sample-site.js';

const office = useOffice();
const ui = useBrowser(() => office.host);
let page: Page;

const box = (label: string) => page.getByLabel(label, { exact: true });
const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
const follow = (name: string) => page.getByRole('main').getByRole('link', { name, exact: true }).first().click();
const see = (text: string | RegExp) => page.getByText(text).first().waitFor();
const stored = async (section: string, key: string) =>
  (await office.host.api('GET', `site/sections/${section}/record?${new URLSearchParams({ key })}`)).record;
/** Without loading the page again. */
const open = (path: string) => page.evaluate((url) => history.pushState(null, '', url), `/ui${path}`);
const heading = (name: string | RegExp) => page.getByRole('heading', { level: 1, name, exact: true }).waitFor();

async function save() {
  const answer = page.waitForResponse(
    (response) => /\/site\/sections\//.test(response.url()) && response.request().method() !== 'GET',
  );
  await press('保存');
  return (await answer).status();
}

test('the first start leads from the setup link to a logged-in admin', async () => {
  page = await ui.visit();
  await see('zashiki setup');
  await checkScreen(page, 'login');
  await page.goto((await office.host.api('POST', 'setup/link')).path);
  await box('新しいパスワード').fill(UI_PASSWORD);
  await box('確認のためもう一度').fill(UI_PASSWORD);
  await screenshot(page, 'setup');
  await page.keyboard.press('Enter');
  await page.getByText('マスター保守').click();
  await page.getByRole('link', { name: '仮想ドライブ' }).click();
  await see('仮想ドライブはまだありません');
  await screenshot(page, 'empty');
  expect(await page.evaluate('document.cookie')).toBe('');
  await applySampleSite(office);
});

// Lists share their parts, and so do forms. axe is slow, so it sees those that together hold every part.
test.each([
  ['subscribers', 'KEIRI', false],
  ['terminals', 'OSAKA1', true],
  ['printers', 'PRT01', false],
  ['files', 'KYUYO', false],
  ['reports', 'SEIKYU', false],
  ['catalog', 'JYUCHUF', false],
  ['virtual-drives', 'DV=*', false],
  ['control-sequences', 'PJL', false],
  ['bank-layouts', 'sample-bank', false],
  ['menus', '東京営業所の日次業務', false],
  ['schedules', 'NIGHTLY', true],
  ['calendars', 'HONSYA', false],
  ['triggers', 'HACYUF', false],
  ['index-pages', 'TOKYO1', false],
  ['alerts', 'UNYO', true],
  ['users', 'tokyo', false],
])('%s: the list leads to the form of %s, which saves it as it was', async (kind, link, axe) => {
  const look = axe || process.env.SCREENSHOTS ? checkScreen : screenshot;
  const before = await office.host.api('GET', 'site');
  await open(`/site/${kind}`);
  await page.getByRole('table').getByRole('link', { name: link }).waitFor();
  if (kind === 'terminals' || process.env.SCREENSHOTS) await look(page, `${kind}-list`);
  await follow(link);
  await heading(/: /);
  await look(page, `${kind}-form`);
  expect(await save()).toBe(200);
  expect(await office.host.api('GET', 'site')).toEqual(before);
  await see('を保存しました');
  // Closes the notice, unless it has gone by itself.
  await page.evaluate(`document.querySelector('[role=status] button')?.click()`);
});

test('a terminal is added, its slips are pointed out, and its connection is tested', async () => {
  ui.refusals.add(400);
  const { connection } = office.terminal('NAGOYA1', 'TOKYO');
  await open('/site/terminals/new');
  await box('端末ID').fill('名古屋');
  await box('基本所属').fill('大阪');
  await page.getByRole('option', { name: /OSAKA/ }).click();
  await box('ホスト名').fill(connection.host);
  await box('ポート').fill('99999');
  await box('ログイン名').fill(connection.user);
  await box('パスワード').fill(connection.password);
  await save();
  await see('接続先 › ポート: 65535 以下にしてください');
  expect(await box('端末ID').getAttribute('aria-invalid')).toBe('true');
  await checkScreen(page, 'terminal-errors');

  await box('端末ID').fill('nagoya1');
  await box('ポート').fill(String(connection.port));
  await page.keyboard.press('Enter');
  await heading('端末: NAGOYA1');
  expect(await box('パスワード').inputValue()).toBe('');
  await press('テストする');
  await see('接続できました');
  await page.getByRole('table').scrollIntoViewIfNeeded();
  await screenshot(page, 'terminal-test');
  expect(await stored('terminals', 'NAGOYA1')).toMatchObject({
    subscriber: 'OSAKA',
    connection: { port: connection.port },
  });

  // The test has recorded the host key. That is nobody's edit, and must not stand in the way of the next one.
  await box('名称').fill('名古屋');
  expect(await save()).toBe(200);
});

test('maps, ticks, YAML and line ends are saved as they were meant', async () => {
  ui.refusals.add(400);
  await open('/site/printers/edit?key=PRT01');
  const gaiji = page.getByRole('group', { name: '外字' });
  await gaiji.getByLabel('キー').fill('﨑');
  await gaiji.getByRole('button', { name: '追加' }).click();
  await box('外字 﨑').fill('7722');
  await press('髙 を外す');
  await screenshot(page, 'printer-gaiji');
  await save();
  expect((await stored('terminals', 'PRT01')).printer.characters).toEqual({ 﨑: '7722' });

  await open('/site/calendars/new');
  await box('カレンダーID').fill('TENPO');
  for (const day of ['土', '水']) await box(day).click();
  await save();
  await heading('カレンダー: TENPO');
  expect((await stored('calendars', 'TENPO')).weekend).toEqual(['sun', 'wed']);

  await open('/site/control-sequences/edit?key=PJL');
  await box('文字列').fill('@PJL\n@PJL EOJ\n');
  await save();
  expect((await stored('controlSequences', 'PJL')).text).toBe('@PJL\r\n@PJL EOJ\r\n');

  await open('/site/bank-layouts/edit?key=sample-bank');
  const yaml = await box('レコードの項目').inputValue();
  await box('レコードの項目').fill(`${yaml}[`);
  expect(await save()).toBe(400);
  await box('レコードの項目').fill(yaml.replace('振込人', '依頼人'));
  await save();
  expect((await stored('bankLayouts', 'sample-bank')).records.data[1].label).toBe('依頼人');
});

test("a second editor is stopped, takes in the first one's change, and loses nothing", async () => {
  ui.refusals.add(409);
  await open('/site/files/edit?key=JYUCHUF');
  await box('名称').fill('受注データ（日次）');
  await office.host.api('POST', 'site', { files: [{ id: 'JYUCHUF', name: '受注データ', priority: 1 }] });
  await follow('一覧に戻る');
  await press('やめる');
  expect(await save()).toBe(409);
  await screenshot(page, 'conflict');
  await press('最新の内容を取り込む');
  await see('取り込みました');
  await save();
  expect(await stored('files', 'JYUCHUF')).toEqual({ id: 'JYUCHUF', name: '受注データ（日次）', priority: 1 });
});

test('unsaved work outlasts the Back button and the end of the session, until it is given up', async () => {
  ui.refusals.add(401);
  await follow('一覧に戻る');
  await follow('JYUCHUF');
  await box('名称').fill('書きかけ');
  await page.evaluate('history.back()');
  await press('やめる');
  await page.context().clearCookies();
  expect(await save()).toBe(401);
  await see('入力した内容に戻ります');
  await screenshot(page, 'session-ended');
  await fillLogin(page, 'admin');
  expect(await box('名称').inputValue()).toBe('書きかけ');
  await page.evaluate('history.back()');
  await press('破棄して移動');
  await heading('ファイル定義');
  expect((await stored('files', 'JYUCHUF')).name).toBe('受注データ（日次）');
});

test("a subscriber's terminals are put in order, and a refusal is explained in Japanese", async () => {
  ui.refusals.add(409);
  await open('/site/subscribers/edit?key=OSAKA');
  await press('NAGOYA1 を上へ');
  await screenshot(page, 'order');
  await press('この順序にする');
  await see('順序を保存しました');
  const order = await office.host.api('GET', 'site/terminal-order?subscriber=OSAKA');
  expect(order).toMatchObject([{ id: 'NAGOYA1' }, { id: 'OSAKA1' }]);
  await page.evaluate(`document.querySelectorAll('[role=status] button').forEach((button) => button.click())`);

  await open('/site/users/edit?key=admin');
  await box('利用停止').selectOption('はい');
  await save();
  await see('ログインできる最後の管理者です');
  await screenshot(page, 'refusal');
});

test('markup stays text on the screen, and a formula stays text in the CSV', async () => {
  await open('/site/subscribers');
  await page.getByRole('cell', { name: MARKUP, exact: true }).waitFor();
  expect(await page.locator('main img').count()).toBe(0);
  const codes = Array.from({ length: 60 }, (_, number) => `TEN${100 + number}`);
  await office.host.api('POST', 'site', { subscribers: codes.map((code) => ({ code, name: '店舗' })) });
  const download = page.waitForEvent('download');
  await press('CSV');
  const lines = readFileSync(await (await download).path(), 'utf8').split('\r\n');
  expect(lines[0]).toMatch(/^\ufeff加入者コード,名称,種別,/);
  expect(lines.filter((line) => line.startsWith('TEN'))).toHaveLength(60);
  expect(lines).toContain("SUM,'=1+1,共用加入者,,");

  await box('検索').fill('店舗');
  await see('全 60 件');
  await press('次へ');
  await see('TEN159');
  expect(decodeURI(page.url())).toMatch(/\?search=店舗&cursor=50$/);
});

test('a record in use is not deleted; another is, after a question', async () => {
  await open('/site/subscribers/edit?key=OSAKA');
  await press('削除');
  await page.getByRole('dialog').getByRole('link', { name: 'OSAKA1' }).waitFor();
  await screenshot(page, 'in-use');
  await page.keyboard.press('Escape');
  await open('/site/subscribers/edit?key=TEN100');
  await heading('加入者: TEN100');
  await press('削除');
  await see('元に戻せません');
  await checkScreen(page, 'confirm');
  await press('削除する');
  await heading('加入者');
  await open('/audit?topic=site&search=TEN100');
  await page.getByRole('row', { name: /user admin.*設定の削除.*subscribers TEN100/ }).waitFor();
});

test('the catalog tells which row would apply, and a schedule when it would run', async () => {
  await open('/site/catalog');
  await press('どの行が使われる？');
  await page.getByRole('combobox', { name: 'ファイルID' }).fill('HACYUF');
  await page.getByRole('combobox', { name: '端末', exact: true }).fill('OSAKA1');
  await page.keyboard.press('Enter');
  await page.getByRole('table', { name: 'どの行が使われる？' }).getByText('DSNM=発注/HACYU.TXT').waitFor();
  await screenshot(page, 'catalog-trial');

  await open('/site/schedules/new');
  await box('スケジュールID').fill('NEWYEAR');
  await box('実行時刻（cron）').fill('0 9 1 1 *');
  await box('休業日の振替').selectOption('翌営業日');
  await see(/-01-0[456] \([月火水木金]\) 09:00/);
  for (const step of ['fdel', 'send FLID=HACYUF AKSCD=*']) {
    await press('コマンドを追加');
    await page
      .getByRole('textbox', { name: /^ステップ/ })
      .last()
      .fill(step);
  }
  await press('ステップ 2 を上へ');
  await screenshot(page, 'schedule-new');
  await save();
  await heading('スケジュール: NEWYEAR');
  expect((await stored('schedules', 'NEWYEAR')).run).toEqual(['send FLID=HACYUF AKSCD=*', 'fdel']);
});

test('a token is shown once, works, and is revoked', async () => {
  await open('/tokens');
  await press('トークンを発行');
  await box('トークン名').fill('nightly');
  await press('発行する');
  const token = await page.getByText(/^zsk_/).innerText();
  await screenshot(page, 'token');
  const status = async () =>
    (await fetch(`${office.host.url}/api/v1/me`, { headers: { authorization: `Bearer ${token}` } })).status;
  expect(await status()).toBe(200);
  await press('控えました');
  await press('nightly を失効');
  await press('失効させる');
  await see('トークンはまだありません');
  expect(await status()).toBe(401);
  await open('/audit');
  await see('トークン失効');
  await checkScreen(page, 'audit');
});

test('the page runs no script or style but its own, and serves no file but its own', async () => {
  await page.evaluate(() => {
    document.body.append(Object.assign(document.createElement('script'), { text: 'window.ran = true' }));
    document.body.append(Object.assign(document.createElement('style'), { textContent: 'body { display: none }' }));
  });
  expect(await page.evaluate('[window.ran, getComputedStyle(document.body).display]')).toEqual([undefined, 'block']);
  await expect.poll(() => ui.complaints.length, { timeout: 30_000 }).toBe(2);
  for (const complaint of ui.complaints.splice(0)) expect(complaint).toContain('Content Security Policy');
  for (const name of ['missing.js', '..%2F..%2Fsrc%2Fmain.js'])
    expect([400, 403, 404]).toContain((await fetch(`${office.host.url}/ui/assets/${name}`)).status);
});

test('a terminal user gets no maintenance, switches to English, changes the password and logs out', async () => {
  ui.refusals.add(401);
  await open('/site/users');
  await page.context().clearCookies();
  await page.reload();
  await fillLogin(page, 'tokyo', 'wrong');
  await see('ログインできません');
  await fillLogin(page, 'tokyo', 'tokyo-Pa55word');
  await heading('ページが見つかりません');
  await press('English');
  await heading('No such page');
  await press('tokyo');
  await page.getByRole('menuitem', { name: 'Change password' }).click();
  await box('Current password').fill('tokyo-Pa55word');
  await box('New password').fill(UI_PASSWORD);
  await box('Once more').fill(UI_PASSWORD);
  await screenshot(page, 'password');
  await press('Change');
  await see('The password is changed');
  await press('tokyo');
  await page.getByRole('menuitem', { name: 'Log out' }).click();
  await heading('Log in');
  await fillLogin(page, 'tokyo');
  await page.getByRole('navigation').waitFor();
});
