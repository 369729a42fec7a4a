import type { Parameter, ParameterTable } from '../../formats/jcl/values.js';
import { COLLECTION, DELIVERY } from '../../formats/jcl/transfer-parameters.js';
import { t } from '../kit/i18n.js';

const BOTH: Record<string, string> = {
  DV: 'ドライブ、または仮想ドライブ * + - /',
  PRTY: '優先度。1（最優先）から 5（既定）',
  RTRMID: '端末。ANY（既定）、AUTO、AUTOnn も可',
  KIKO: 'N: KI/KO のない JIPS',
  TEXT: '文字コードと改行を変換する（既定）',
  BIN: '変換せずバイト単位で転送する',
  LIBIN: '各レコードの前に 2 バイトの長さを持つバイナリー',
  RTMIN: '失敗したとき、この分数だけ再試行する',
  ANMKB: '正常終了後、エージェントの受動転送を続ける（C）、終える（E）',
  AERKB: '異常終了後、エージェントの受動転送を続ける（C）、終える（E）',
};

const JAPANESE: Record<string, Record<string, string>> = {
  deliver: {
    ...BOTH,
    DSNM: '端末側のファイル名。???????? は毎回違う名前になる',
    OMODE: '未出力の明細だけ（既定）、または出力済も含める',
    OUPD: '配信後の明細: 出力済（既定）、そのまま、抹消',
    OPMD: '作成か置換（既定）、置換、新規作成、追記、作成か追記',
    OLENG: 'n バイトの固定長レコードで書く',
    OUTCODE: '出力の文字コード',
    NEWLINE: '出力の改行',
    BOM: 'UTF-8 の先頭に BOM を付ける',
    LNCHK: 'N: 長すぎるレコードをエラーにせず切り詰める',
    SUBST: '変換できない文字をエラーにせず、この文字にする',
    SCUT: '行末の空白を除く',
    KCNV: '端末の文字コード（既定）、ISO-2022-JP、明細のまま',
    CCNV: 'BIN のとき、EBCDIC の明細を JIS8 にする（既定 Y）',
    MCBYTE: 'エージェントへ、n KB ごとに媒体を分けて配信する',
    XSM: '帳票を HTML、PDF、テキスト（既定）で配信する',
    PRTLANG: '帳票を BIN で配信するときのプリンター言語',
    ACPT: 'データの後に、種類 x の通知ファイルを仮想ドライブ y に置く',
    EMA: 'ACPT=E* と同じ',
    MHCNT: '1 回に n 件まで配信し、残りは次回にする',
  },
  collect: {
    ...BOTH,
    DSNM: '端末側のファイル名。* で複数のファイルを指定できる',
    CODE: '端末側のファイルの文字コード（既定は端末の設定）',
    RECSIZE: 'n バイトの固定長レコードとして読む',
    COMN: '明細に付けるコメント',
    FLNM: 'ファイル定義を新しく作るときの名称',
    KCNV: 'JIPS(E)、KI/KO のない JIPS、そのまま（既定）で格納する',
    CCNV: 'BIN のとき、JIS8 を EBCDIC にする（既定 N）',
    MCCHG: 'エージェントから、複数の媒体を 1 つの明細につなぐ',
    LOOP: '送信の後、エージェントが返信を待つ',
    DLENG: 'バイナリー入力のレコード長（既定 256）',
    INIT: '集信した後、端末側のファイルを削除する',
    OUTPUT: '同じファイルと発生源の前の明細を抹消する',
    APPEND: '前の明細を残す（既定）',
    DONE: '名前に suffix を付けた完了ファイルがあるときだけ集信する',
  },
};

export const parametersOf = (direction: unknown): ParameterTable => (direction === 'collect' ? COLLECTION : DELIVERY);

/** What a catalog row can say, as `--help` lists it. */
export function parameterHelp(direction: string): { syntax: string; help: string }[] {
  const line = (name: string, { form, help }: Parameter): { syntax: string; help: string } => ({
    syntax: form ? `${name}=${form}` : name,
    help: help && t(JAPANESE[direction]?.[name] ?? help, help),
  });
  return Object.entries(parametersOf(direction))
    .flatMap(([name, parameter]) =>
      parameter.items
        ? Object.entries(parameter.items)
            .map((option) => line(...option))
            .map(({ syntax, help }) => ({ syntax: `${name}=(${syntax})`, help }))
        : [line(name, parameter)],
    )
    .filter(({ help }) => help);
}
