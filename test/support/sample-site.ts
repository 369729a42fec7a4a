import { chmodSync } from 'node:fs';
import type { Office } from './office.js';

export const MARKUP = '<img src=x onerror=alert(1)>&"\'';

const layoutField = (key: string, label: string, size: number, type: string, more = {}) => ({
  key,
  label,
  size,
  type,
  ...more,
});

/** A record or more of every section, as a wholesaler might have them. */
export const sampleSite = (office: Office) => ({
  subscribers: [
    { code: 'TOKYO', name: '見本商事 東京営業所', kind: 'terminal' },
    { code: 'OSAKA', name: '見本商事 大阪営業所', kind: 'terminal' },
    { code: 'KEIRI', name: '本社 経理部', rights: [{ file: 'KYUYO', direction: 'collect' }] },
    { code: 'MARKUP', name: MARKUP },
    { code: 'SUM', name: '=1+1' },
  ],
  terminals: [
    office.terminal('TOKYO1', 'TOKYO', {
      name: '東京営業所 受注サーバー',
      sharedWith: ['KEIRI'],
      noticeNames: { J: '{stem}.END' },
    }),
    {
      id: 'OSAKA1',
      name: '大阪営業所 事務用パソコン',
      subscriber: 'OSAKA',
      connection: {
        protocol: 'ftp',
        host: '127.0.0.1',
        port: office.server.port,
        user: 'osaka',
        password: 'ftp-Pa55word',
        dataMode: 'active',
        activePorts: [50000, 50010],
      },
    },
    {
      id: 'PRT01',
      name: '経理部 ドットプリンター',
      subscriber: 'KEIRI',
      printer: { language: 'escp', paperCheck: 'always', jis: 1978, characters: { 髙: '7721' } },
      connection: { protocol: 'raw', host: '127.0.0.1', port: office.server.port },
    },
  ],
  files: [
    { id: 'HACYUF', name: '発注データ', code: 'shift_jis', keepDays: 7, ordered: true },
    { id: 'JYUCHUF', name: '受注データ', priority: 2 },
    { id: 'KYUYO', name: '給与振込', restricted: true, zengin: { format: 'payroll', bank: 'mufg' } },
  ],
  reports: [
    {
      id: 'SEIKYU',
      name: '請求書',
      paperType: 'S1',
      lines: 51,
      kanjiPitch: 0.15,
      sequences: [{ id: 'TRAY2', timing: 0 }],
    },
  ],
  controlSequences: [
    { id: 'TRAY2', language: 'escp', hex: '1B 19 32', comment: '給紙トレイ 2 を選ぶ' },
    { id: 'PJL', text: '@PJL\r\n@PJL RESET\r\n' },
  ],
  bankLayouts: [
    {
      id: 'sample-bank',
      name: '見本銀行 入金通知',
      length: 20,
      records: {
        header: [
          layoutField('recordType', 'データ区分', 1, 'code', { values: ['1'] }),
          layoutField('company', '会社名', 19, 'text'),
        ],
        data: [
          layoutField('recordType', 'データ区分', 1, 'code', { values: ['2'] }),
          layoutField('payer', '振込人', 19, 'text'),
        ],
      },
    },
  ],
  catalog: [
    { direction: 'deliver', file: 'HACYUF', params: 'DSNM=in/D????????.csv OPMD=N', locked: ['DSNM'] },
    { direction: 'deliver', file: 'HACYUF', match: 'OSAKA/PFS', params: 'DSNM=発注/HACYU.TXT' },
    { direction: 'collect', file: 'JYUCHUF', params: 'DSNM=out/*.csv OPT=(INIT)', whenEmpty: 'failure' },
  ],
  virtualDrives: [{ drive: '*', type: 'PFS', device: 'C', folder: '受信' }],
  menus: [
    {
      subscriber: 'TOKYO',
      title: '東京営業所の日次業務',
      items: [
        { label: '受注データを送る', direction: 'collect', file: 'JYUCHUF', note: '毎日 17 時まで' },
        { label: '発注データを受け取る', direction: 'deliver', file: 'HACYUF' },
      ],
    },
  ],
  calendars: [{ id: 'HONSYA', name: '本社の営業日', weekend: [], closed: ['08-13..08-16'] }],
  schedules: [
    {
      id: 'NIGHTLY',
      name: '夜間の発注配信',
      enabled: false,
      cron: '30 22 * * *',
      days: 'business',
      calendar: 'HONSYA',
      deadline: '06:00',
      run: ['send FLID=HACYUF AKSCD=OSAKA', { job: 'import-orders.sh', args: ['--all'] }],
    },
    { id: 'PURGE', name: '古い明細の消去', preset: 'daily-purge' },
  ],
  triggers: [
    { on: 'input', file: 'JYUCHUF', job: 'import-orders.sh', args: ['daily'] },
    { on: 'output', outcome: 'failure', file: 'HACYUF', webhook: `${office.host.url}/healthz`, secret: 'hook-s3cret' },
  ],
  indexPages: [{ terminal: 'TOKYO1', folder: 'in', title: '受信ファイル一覧' }],
  alerts: [
    {
      id: 'UNYO',
      on: ['low-disk'],
      mail: {
        to: ['unyo@example.jp'],
        from: 'zashiki@example.jp',
        host: '127.0.0.1',
        port: office.server.port,
        user: 'zashiki',
      },
      password: 'mail-s3cret',
    },
  ],
  users: [
    { name: 'tokyo', role: 'terminal', terminal: 'TOKYO1', password: 'tokyo-Pa55word', allowFrom: ['127.0.0.0/8'] },
  ],
});

export async function applySampleSite(office: Office) {
  const { host } = office;
  chmodSync(host.path(host.write('home/jobs/import-orders.sh', '#!/bin/sh\n')), 0o755);
  await host.api('POST', 'site', sampleSite(office));
}
