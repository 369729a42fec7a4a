export const BRANCHES = {
  SAPPORO: '札幌支店',
  SENDAI: '仙台支店',
  TOKYO: '東京営業部',
  NAGOYA: '名古屋支店',
  OSAKA: '大阪支店',
  FUKUOKA: '福岡支店',
};
/** Its server refuses the login, so its transfers fail. */
const BROKEN = 'SENDAI';

export const USERS = [
  { name: 'admin', role: 'admin' },
  { name: 'operator', role: 'operator' },
  { name: 'tokyo', role: 'terminal', terminal: 'TOKYO' },
];

/** A head office with six branches and a printer. One password serves the users and the branches' server. */
export function sampleSite(password: string, ports: { sftp: number; printer: number }): object {
  const branches = Object.entries(BRANCHES);
  const server = { protocol: 'sftp', host: '127.0.0.1', port: ports.sftp, user: 'branch', stableSeconds: 0.1 };
  return {
    subscribers: [
      { code: 'AZSYSTEM', name: '本社ホスト', kind: 'host' },
      ...branches.map(([code, name]) => ({ code, name, kind: 'terminal' })),
    ],
    terminals: [
      ...branches.map(([id, name]) => ({
        ...{ id, name: `${name} 業務PC`, subscriber: id },
        connection: { ...server, root: `/${id}`, password: id === BROKEN ? 'expired' : password },
      })),
      {
        ...{ id: 'TOKYOPR', name: '東京 伝票プリンタ', subscriber: 'TOKYO', printer: { language: 'escp' } },
        connection: { protocol: 'raw', host: '127.0.0.1', port: ports.printer },
      },
    ],
    files: [
      { id: 'SHUKKA', name: '出荷指示データ' },
      { id: 'URIAGE', name: '売上日報' },
      { id: 'TANKA', name: '商品単価マスター' },
      { id: 'JYUCHU', name: '受注データ' },
      { id: 'FURIKOMI', name: '総合振込', zengin: { format: 'transfer' } },
    ],
    reports: [
      { id: 'ZAIKO', name: '在庫一覧表', columns: 80, editMode: 'F', reuse: true },
      { id: 'SEIKYUSHO', name: '請求書', columns: 80, editMode: 'F', paperType: 'S1' },
    ],
    catalog: [
      { direction: 'deliver', file: 'TANKA', params: 'DSNM=TANKA.CSV' },
      { direction: 'collect', file: 'URIAGE', params: 'DSNM=URIAGE.CSV OPT=INIT' },
      { direction: 'collect', file: 'JYUCHU', params: 'CODE=shift_jis OPT=APPEND', locked: ['CODE', 'OPT'] },
    ],
    menus: [
      {
        subscriber: 'TOKYO',
        title: '東京営業部の定例転送',
        items: [
          { label: '受注データを送る', direction: 'collect', file: 'JYUCHU', note: '毎日 15 時まで' },
          { label: '売上日報を送る', direction: 'collect', file: 'URIAGE', note: '閉店後' },
          { label: '単価マスターを受け取る', direction: 'deliver', file: 'TANKA', note: '始業前に取り込んでください' },
        ],
      },
    ],
    triggers: [{ on: 'input', file: 'JYUCHU', job: 'import-orders' }],
    schedules: [
      {
        id: 'NIGHTLY',
        name: '夜間 出荷指示の配信',
        cron: '0 2 * * *',
        days: 'business',
        deadline: '90m',
        run: ['send FLID=SHUKKA AKSCD=* DSNM=SHUKKA.CSV WAIT=NO'],
      },
      {
        id: 'SALES',
        name: '売上日報の集信',
        cron: '30 21 * * *',
        run: ['SAPPORO', 'NAGOYA', 'OSAKA'].map((id) => `recv FLID=URIAGE HKSCD=${id} WAIT=NO`),
      },
    ],
    users: USERS.map((user) => ({ ...user, password })),
  };
}
