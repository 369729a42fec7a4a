import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import type { Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { bankTransfers } from '../../dist/src/cli/demo-ui/sample-files.js';
import { openSampleOffice, type SampleOffice } from '../../dist/src/cli/demo-ui/sample-office.js';
import { decodeText, encodeText } from '../../src/formats/text/text.js';
import { agentTerminal, TestAgent } from '../support/agent.js';
import { checkScreen, UI_PASSWORD, useBrowser } from '../support/browser.js';
import { type TestHost, until } from '../support/host.js';
import { useOffice } from '../support/office.js';

const MARKUP = '<img src=x onerror=alert(1)>';

const office = useOffice();
const ui = useBrowser(() => office.host);
let host: TestHost;
let sample: SampleOffice;
let page: Page;

beforeAll(async () => {
  host = office.host;
  sample = await openSampleOffice(host.home, host.path('sample'), UI_PASSWORD);
  // Their own times must not come while the tests run.
  const { schedules } = await host.api('GET', 'site');
  await host.api('POST', 'site', { schedules: schedules.map((one: object) => ({ ...one, enabled: false })) });
  await until(async () => (await host.requests('state=done')).length === 7);
  await until(async () => (await host.requests('state=failed')).length === 1);
});
afterAll(() => sample?.close());

const as = (user: string) => {
  beforeAll(async () => void (page = await ui.logIn(user)));
  afterAll(() => page.context().close());
};
/** Within the running page, which costs much less than loading it anew. */
const open = (path: string) => page.evaluate(`history.pushState(null, '', '/ui${path}')`);
const row = (text: string | RegExp) => page.getByRole('row').filter({ hasText: text });
const press = (name: string | RegExp, within: Page | Locator = page) =>
  within.getByRole('button', { name, exact: true }).click();
const see = (text: string | RegExp) => page.getByText(text).first().waitFor();
/** For what the host does later: the page is made to look at once, as when its tab comes back, rather than at its next poll. */
const soon = (what: Locator) =>
  until(async () => {
    if (await what.first().isVisible()) return true;
    await page.evaluate(`dispatchEvent(new Event('visibilitychange')), new Promise((done) => setTimeout(done, 200))`);
  });
const dialog = () => page.getByRole('dialog');
async function submit(name: string) {
  await press(name, dialog());
  await dialog().waitFor({ state: 'detached' });
}
async function choose(item: string, within: Page | Locator = page) {
  await press(/の操作$/, within);
  await page.getByRole('menuitem', { name: item }).click();
}
async function saved(click: () => Promise<unknown>) {
  const [download] = await Promise.all([page.waitForEvent('download'), click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}
const entries = async (query: string) => (await host.api('GET', `search/entries?${query}`)).items;
const becomes = (id: string, state: string) =>
  until(async () => (await host.api('GET', `entries/${id}`)).entry?.state === state);
const reaches = (id: number, state: string) => until(async () => (await host.request(id)).state === state);

describe("a terminal's operator", () => {
  as('tokyo');

  test('downloads one file and then the rest; a download that breaks off changes nothing', async () => {
    await row('訂正').waitFor();
    await checkScreen(page, 'inbox');
    const [last, , first] = await entries('fileId=TANKA&destination=TOKYO');

    await page.route(
      '**/content',
      async (route) => route.fulfill({ body: (await (await route.fetch()).body()).subarray(0, 100) }),
      { times: 1 },
    );
    await press('受信', row('訂正'));
    await see('受信が途中で切れました');
    await press('閉じる');
    expect((await entries('fileId=TANKA&destination=TOKYO&state=pending')).length).toBe(3);

    const one = await saved(() => press('受信', row('訂正')));
    expect([one.name, decodeText(one.bytes, 'shift_jis').split('\r\n')[0]]).toEqual([
      'TANKA.CSV',
      '伝票番号,取引先,品名,数量,金額',
    ]);
    await becomes(last.id, 'done');
    expect((await entries('fileId=TANKA&destination=TOKYO&state=pending')).length).toBe(2);

    await open('/menu');
    await see('未受信 2 件');
    await checkScreen(page, 'menu');
    await open('/inbox');
    await page.route('**/complete', (route) => route.fulfill({ status: 502 }), { times: 1 });
    ui.refusals.add(502);
    const rest = await saved(() => press('まとめて受信'));
    expect(rest.bytes.toString('latin1').split('\r\n').length - 1).toBe(61 + 36);
    await becomes(first.id, 'done');
  });

  test('says that a file is saved before the host erases its only copy', async () => {
    await host.api('POST', 'site', {
      files: [{ id: 'ONCE', reuse: false }],
      catalog: [{ direction: 'deliver', file: 'ONCE', params: 'OUPD=D' }],
    });
    const [id] = (await host.store('once\n', { fileId: 'ONCE', destination: 'TOKYO' })).entries;
    for (const [answer, state] of [
      ['やめる', 'pending'],
      ['保存できた', 'erased'],
    ] as const) {
      await soon(row('ONCE').getByRole('button', { disabled: false }));
      expect((await saved(() => press('受信', row('ONCE')))).bytes.toString()).toBe('once\r\n');
      await submit(answer);
      await becomes(id, state);
    }
  });

  test('uploads from the menu by dropping a file, once however often it is sent, and sees it taken', async () => {
    await open('/menu');
    await page.getByRole('group', { name: '受注データを送る' }).getByRole('link').click();
    expect(await page.getByLabel('文字コード').isDisabled()).toBe(true);
    expect(await page.getByLabel('以前に送った分').isDisabled()).toBe(true);
    await page.getByLabel('コメント').fill(MARKUP);
    const drop = async (name: string, bytes: Buffer) => {
      const dataTransfer = await page.evaluateHandle(
        `(() => { const data = new DataTransfer(); data.items.add(new File([new Uint8Array([${[...bytes]}])], '${name}', { lastModified: 1 })); return data; })()`,
      );
      await page.getByText('ここにファイルをドロップ').dispatchEvent('drop', { dataTransfer });
      await see(name);
    };
    const order = encodeText('10001,髙原見本店\r\n', 'shift_jis');
    await drop('受注_午後.csv', order);
    await drop('壊れた.csv', Buffer.from([0x82, 0x0d, 0x0a]));
    ui.refusals.add(422);
    await press('送信する');
    await see('送信完了');
    await see('ファイルの内容に問題があります');
    await checkScreen(page, 'upload');

    await press('壊れた.csv を外す');
    await drop('受注_午後.csv', order);
    await page.getByLabel('コメント').fill('二度目');
    ui.refusals.add(400);
    await press('送信する');
    await press('別の分として送り直す');
    expect(await entries('fileId=JYUCHU')).toHaveLength(2);
    await press('送信する');
    await page.getByText('送信完了').nth(1).waitFor();
    const [again] = await entries('fileId=JYUCHU');
    expect(again.comment).toBe('二度目');
    await host.api('POST', `entries/${again.id}/dismiss`);

    await open('/sent');
    await row(MARKUP).getByText('未引取').waitFor();
    await row('二度目').getByText('引取らずに削除').waitFor();
    expect((await host.run('fget FLID=JYUCHU HTRMID=TOKYO OUTFILE=-')).stdout).toBe('10001,髙原見本店\n');
    await soon(row(MARKUP).getByText('引取済'));
    await checkScreen(page, 'sent');
  });

  test('test-prints and confirms the paper, then prints one page of a report and saves it as PDF', async () => {
    const [waiting] = await host.requests('state=waiting');
    await page.getByRole('link', { name: '確認待ち 1' }).click();
    await see('用紙「S1」をセット');
    await checkScreen(page, 'printers');
    await press('テスト印刷');
    await until(async () => sample.printed().length > 0 && (await host.request(waiting!.id)).state === 'waiting');
    expect(sample.printed().includes('INV-2026')).toBe(false);
    await soon(row('用紙確認待'));
    await press('続行');
    await submit('続行する');
    await reaches(waiting!.id, 'done');
    expect(sample.printed().includes('INV-2026')).toBe(true);

    await open('/inbox');
    await page.getByRole('link', { name: '在庫一覧表' }).click();
    await page.getByRole('img', { name: /S00001/ }).waitFor();
    await checkScreen(page, 'report');
    await press('印刷');
    await page.getByLabel('開始頁').fill('2');
    await checkScreen(page, 'print-dialog');
    await submit('印刷する');
    // The paper changes back, which is announced on whatever screen is open.
    await soon(page.getByRole('alert').getByText('用紙「C」をセット'));
    const [next] = await host.requests('state=waiting');
    expect(next!.print).toMatchObject({ firstPage: 2, lastPage: 2 });
    await host.api('POST', `requests/${next!.id}/confirm`);
    await reaches(next!.id, 'done');
    await soon(page.getByRole('button', { name: 'PDF' }));
    const pdf = await saved(() => press('PDF'));
    expect([pdf.name, pdf.bytes.toString('latin1', 0, 5)]).toEqual(['ZAIKO.pdf', '%PDF-']);
  });

  test("gets nothing by putting another subscriber's entry into the URL", async () => {
    const [other] = await entries('destination=OSAKA');
    ui.refusals.add(400);
    await open(`/entries/${other.id}`);
    await see(`There is no entry ${other.id}`);
    expect(await page.locator('main').innerText()).not.toMatch(/大阪|出荷|伝票/);
    await open('/dashboard');
    await see('ページが見つかりません');
  });
});

describe('an operator', () => {
  as('operator');

  test('goes from the dashboard to a failed file, reads it, and delivers it again', async () => {
    await row('仙台支店').getByText('失敗あり').waitFor();
    await checkScreen(page, 'dashboard');
    await page.getByRole('link', { name: /未再送 1/ }).click();
    await row('仙台支店').getByRole('link').click();
    await see('10002,髙原見本店');
    await checkScreen(page, 'entry');
    const { terminals } = await host.api('GET', 'site');
    const sendai = terminals.find(({ id }: { id: string }) => id === 'SENDAI');
    await host.api('POST', 'site', {
      terminals: [{ ...sendai, connection: { ...sendai.connection, password: UI_PASSWORD } }],
    });
    await host.store('追加分\n', { fileId: 'SHUKKA', destination: 'SENDAI' });
    await press('配信');
    await page.getByLabel('出力単位').selectOption('file');
    await submit('配信する');
    await soon(page.getByText('出力完了'));
    expect(decodeText(host.read('sample/SENDAI/SHUKKA.CSV'), 'shift_jis')).toMatch(
      /10002,髙原見本店.*\r\n追加分\r\n$/s,
    );
  });

  test('searches by filters that live in the URL, and exports what it finds', async () => {
    await host.api('POST', 'site', {
      subscribers: [{ code: 'ODD', name: MARKUP }],
      files: [{ id: 'ODD', name: '=1+1' }],
    });
    const [id] = (await host.store(`${MARKUP}\n`, { fileId: 'ODD', destination: 'ODD', comment: '"a",b' })).entries;
    await open('/entries');
    await row('=1+1').getByText(MARKUP).waitFor();
    await checkScreen(page, 'entries');
    await page.getByRole('combobox', { name: '宛先' }).fill('img');
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await page.waitForURL('**/entries?destination=ODD');
    await page.reload();
    await see('1 件を表示');
    const lines = (await saved(() => press('CSV'))).bytes.toString().split('\r\n');
    expect(lines).toEqual([
      expect.stringMatching(/^\ufeff明細 ID,種別,ファイル,ファイル名,宛先,宛先名,/),
      expect.stringMatching(new RegExp(`^${id},データ,ODD,'=1\\+1,ODD,<img .*,"""a"",b"$`)),
      '',
    ]);
    await page.getByRole('link', { name: '=1+1' }).click();
    await page.getByRole('cell', { name: MARKUP }).waitFor();
    expect(await page.locator('main img').count()).toBe(0);
    await choose('属性を変える');
    await dialog().getByLabel('コメント').fill('確認済');
    await checkScreen(page, 'attributes');
    await submit('変更する');
    await see('→ "確認済"');
    await choose('削除する');
    await submit('削除する');
    await becomes(id, 'done');
  });

  test('reorders a queue, moves and cancels a request, and releases the terminal', async () => {
    const line = async () =>
      (await host.api('GET', 'queues/requests?terminal=FUKUOKA')).items.map(({ id }: { id: number }) => id);
    const [a, b, c, d] = await line();
    const request = (id: number) =>
      page.getByRole('row').filter({ has: page.getByRole('link', { name: `#${id}`, exact: true }) });
    await open('/queues');
    await row('福岡支店 業務PC').getByText('保留中').waitFor();
    await checkScreen(page, 'queues');
    await page.getByRole('link', { name: '福岡支店 業務PC' }).click();
    await choose('先頭へ移す', request(d));
    await choose('優先度を変える', request(c));
    await dialog().getByRole('combobox').selectOption('1');
    await submit('変更する');
    await choose('端末を変える', request(b));
    await dialog().getByRole('combobox').selectOption('FUKUOKA');
    await submit('変更する');
    await choose('取り消す', request(a));
    await submit('取り消す');
    await reaches(a, 'cancelled');
    expect([await line(), (await host.request(b)).terminal]).toEqual([[d, c, b], 'FUKUOKA']);
    await checkScreen(page, 'queue');
    await press('保留解除');
    await soon(page.getByText('順番を待っている要求はありません'));
  });

  test('sees a doubt arise without reloading, and resolves it', async () => {
    const proxy = await office.addProxied('CUT', {}, { publish: 'direct' });
    await open('/dashboard');
    await page.getByRole('link', { name: /成否不明 0/ }).waitFor();
    proxy.cutAfterBytes(100_000);
    const content = 'x'.repeat(99).concat('\n').repeat(10_000);
    const [id] = (await host.store(content, { fileId: 'BIG', terminal: 'CUT', deliver: true })).requests;
    await page.getByRole('link', { name: /成否不明 1/ }).click();
    await page.getByRole('link', { name: `#${id}` }).click();
    await press('判定');
    await dialog().getByText('不完全なファイルがあるかもしれません').waitFor();
    await page.getByLabel('届いていないので再送する').check();
    await checkScreen(page, 'resolve');
    await submit('確定する');
    await soon(page.getByText(/回目: 完了/));
    await checkScreen(page, 'request');
    expect(office.text('CUT/BIG')).toBe(content);
    await open('/requests');
    await row('BIG').waitFor();
    await checkScreen(page, 'requests');
  });

  test('resumes a broken print from the page that it names, and closes one that is all on paper', async () => {
    const proxy = await office.addProxied(
      'JAM',
      { printer: { language: 'escp', paperCheck: 'never' } },
      { publish: 'direct' },
    );
    proxy.cutAfterBytes(60_000);
    const pages = Array.from({ length: 60 }, (_, at) => `PAGE-${at + 1}.\n${`${'x'.repeat(99)}\n`.repeat(50)}`);
    const [id] = (await host.store(pages.join('\f'), { kind: 'report', fileId: 'LONG', terminal: 'JAM' })).requests;
    await open('/queues/terminal/JAM');
    await soon(row('障害回復待'));
    await press('再開');
    await page.getByLabel('再開する頁').fill('59');
    await checkScreen(page, 'resume');
    await submit('再開する');
    await reaches(id, 'done');
    const jobs = office.files('JAM').map((name) => office.text(`JAM/${name}`).match(/PAGE-\d+/g));
    expect(jobs).toContainEqual(['PAGE-59', 'PAGE-60']);

    proxy.cutAfterBytes(60_000);
    const [again] = (await host.api('POST', `entries/${(await host.request(id)).entries[0]}/print`, {})).requests;
    await soon(row(`#${again}`).getByText('障害回復待'));
    await choose('全頁印刷できている');
    await submit('完了にする');
    await reaches(again, 'done');
  });

  test('confirms a medium, and is not left with the question that somebody else has answered', async () => {
    await host.api('POST', 'site', {
      subscribers: [{ code: 'MEDIA' }],
      terminals: [agentTerminal('MEDIA', { removableDrives: ['A'] }, { driveStyle: 'colon' })],
    });
    const agent = await TestAgent.of(host, 'MEDIA');
    mkdirSync(agent.path('drive'));
    await agent.connect({ passive: { root: 'files', folders: { A: 'drive' } } });
    onTestFinished(async () => void (await agent.kill()));
    const line = `${'x'.repeat(999)}\n`;
    const order = { fileId: 'VOL', terminal: 'MEDIA', device: 'A', volumeKilobytes: 1 };
    const [entryId] = (await host.store(line.repeat(2), { fileId: 'VOL', destination: 'MEDIA' })).entries;
    const [id] = (await host.api('POST', 'commands/deliver-each', { ...order, entryId })).requests;
    await open('/queues/terminal/MEDIA');
    await soon(row('媒体をセット'));
    await press('続行');
    await dialog().waitFor();
    await host.api('POST', `requests/${id}/confirm`);
    await soon(row('次のものに交換'));
    expect(await dialog().count()).toBe(0);
    rmSync(agent.path('drive/VOL'));
    await press('続行');
    await submit('続行する');
    await reaches(id, 'done');
    expect(agent.text('drive/VOL')).toBe(line);
  });

  test('reruns a firing and a run that failed, and cancels what the run has left open', async () => {
    const job = (exit: number) =>
      writeFileSync(`${host.home}/jobs/flaky`, `#!/bin/sh\nexit ${exit}\n`, { mode: 0o700 });
    job(8);
    await host.api('POST', 'site', {
      triggers: [{ on: 'input', file: 'FLAKY', job: 'flaky' }],
      schedules: [
        {
          id: 'FLAKY',
          enabled: false,
          cron: '0 0 1 1 *',
          run: [{ job: 'flaky' }, 'send FLID=FLAKY AKSCD=MEDIA WAIT=NO'],
        },
      ],
    });
    await host.store('x\n', { fileId: 'FLAKY', destination: 'MEDIA' });
    const run = (await host.api('POST', 'schedules/FLAKY/run', {})).id;
    const firing = (await until(async () => (await host.api('GET', 'firings?state=failed'))[0])).id;
    const ends = (path: string, state: string) => until(async () => (await host.api('GET', path)).state === state);
    await ends(`runs/${run}`, 'failed');
    job(0);
    for (const [path, state] of [
      [`firings/${firing}`, 'done'],
      [`runs/${run}`, 'transferring'],
    ] as const) {
      await open(`/${path}`);
      await page.getByRole('heading', { name: `#${path.split('/')[1]}` }).waitFor();
      await press('再実行');
      await submit('再実行');
      await ends(path, state);
    }
    await soon(page.getByRole('button', { name: '中止する' }));
    await press('中止する');
    await page.getByLabel('転送要求も取り消す').check();
    await submit('中止する');
    expect((await host.api('GET', `runs/${run}`)).transfers).toMatchObject([{ state: 'cancelled' }]);
  });

  test('reads bank files, and rejects one duplicate and confirms another', async () => {
    const [third] = (
      await host.store(bankTransfers(), { fileId: 'FURIKOMI', destination: 'AZSYSTEM', inputName: '三通目' })
    ).entries;
    await open('/bank-files');
    await row('三通目').waitFor();
    await checkScreen(page, 'bank-files');
    await row('検査不合格').getByRole('link').click();
    await page.getByRole('region', { name: '検査で見つかった問題' }).getByText('合計金額').first().waitFor();
    await see('集計すると');
    await checkScreen(page, 'bank-refused');

    await open('/dashboard');
    await page.getByRole('link', { name: /全銀 保留 2/ }).click();
    await row('コピー').getByRole('link').click();
    await row('ｶ)ｻﾝﾌﾟﾙｼﾖｳｼﾞ').getByText('128,700').waitFor();
    await see('7,078,500 円');
    await checkScreen(page, 'bank-held');
    await press('却下する');
    await page.getByLabel('理由').fill('誤って再送');
    await submit('却下する');
    await open(`/bank-files/${third}`);
    await press('承認する');
    await submit('承認する');
    expect(await host.states('FURIKOMI')).toEqual(['pending', 'erased', 'pending']);
  });

  test("reads a night's run and a job's output, and acknowledges an alert", async () => {
    await open('/runs');
    await row('NIGHTLY').waitFor();
    await checkScreen(page, 'runs');
    await row('NIGHTLY').getByRole('link').last().click();
    await row('仙台支店').getByText('失敗', { exact: true }).waitFor();
    await checkScreen(page, 'run');
    await open('/firings');
    await row('import-orders').first().waitFor();
    await checkScreen(page, 'firings');
    await row('import-orders').first().getByRole('link').click();
    await see('(TOKYO) を受け付けました');
    await checkScreen(page, 'firing');
    await open('/alerts?kind=failure');
    const unread = async () => (await host.api('GET', 'alerts?open=true&kind=failure')).length;
    const before = await unread();
    await page.getByRole('button', { name: '確認済にする' }).first().click();
    await row('user operator').waitFor();
    expect(await unread()).toBe(before - 1);
    await checkScreen(page, 'alerts');
  });
});

test('an admin, in English, corrects a state, forces an output, erases and purges', async () => {
  const [{ id }] = await entries('fileId=SHUKKA&destination=OSAKA');
  page = await ui.logIn('admin', `/entries/${id}`, 'en');
  const correct = async (action: string) => {
    await press('More actions');
    await page.getByRole('menuitem', { name: action }).click();
    await submit(action);
  };
  await correct('Mark pending');
  await press('Deliver');
  // An answer that issued nothing must not use up the dialog's command ID.
  await host.api('POST', `entries/${id}/dismiss`, {});
  await press('Deliver', dialog());
  await see('STATUS=EMPTY');
  await see('has been done since');
  await host.api('POST', `entries/${id}/state`, { state: 'pending' });
  await page.getByLabel('Terminal', { exact: true }).selectOption('NAGOYA');
  ui.refusals.add(400);
  await press('Deliver', dialog());
  await see('NAGOYA is not a terminal of OSAKA');
  await page.getByText('has been done since').waitFor({ state: 'detached' });
  await page.getByLabel('Force').check();
  await checkScreen(page, 'force');
  await submit('Deliver');
  await soon(page.getByRole('button', { name: 'Deliver again' }));
  expect(host.read('sample/NAGOYA/SHUKKA.CSV')).toEqual(host.read('sample/OSAKA/SHUKKA.CSV'));

  await press('Download');
  await page.getByLabel('Force').check();
  expect((await saved(() => submit('Download'))).bytes.toString()).toBe(
    decodeText(host.read('sample/OSAKA/SHUKKA.CSV'), 'shift_jis').replaceAll('\r', ''),
  );
  await correct('Erase');
  await becomes(id, 'erased');
  await correct('Purge');
  await page.waitForURL('**/entries');
  await open(`/entries/${id}`);
  await see('Only its history is left');
  await open('/dashboard');
  await see('Transfers by the hour');
  await checkScreen(page, 'dashboard-en');
});
