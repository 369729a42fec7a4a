import { type Command, InvalidArgumentError } from 'commander';
import { isDay } from '../../formats/calendar/day.js';
import { refuseXmlOptions } from '../../formats/zengin/flags.js';
import type { Source } from '../../formats/zengin/model.js';
import { UsageError } from '../../platform/errors.js';
import { sub, wholeNumber } from './options.js';

const matching =
  (test: (text: string) => boolean, wanted: string) =>
  (text: string): string => {
    if (test(text)) return text;
    throw new InvalidArgumentError(`Give ${wanted}.`);
  };

const digits = (count: number): ((text: string) => string) =>
  matching((text) => text.length === count && /^\d+$/.test(text), `${count} digits`);
const identifier = matching((text) => /^[ -~｡-ﾟ]{1,35}$/.test(text), 'up to 35 half-width characters');
const day = matching(isDay, 'a day as YYYY-MM-DD');

function ediFile(path: string): () => Promise<Source> {
  return async () => {
    const input = await (await import('../../client/local-input.js')).openInput('--edi', path);
    if (input.size === undefined) throw new UsageError('--edi is read more than once. Name a file, not a pipe.');
    return input;
  };
}

export function addFormOptions(command: Command, verb: 'check' | 'convert'): void {
  command
    .optionsGroup('Lists and CSV:')
    .option('--columns <map>', 'the items in order (銀行コード,-,振込金額) or by column (振込金額=7,受取人名=HEADING)')
    .option('--code <code>', 'the text code of the file (default: detected)')
    .option('--client-code <digits>', '振込依頼人コード or 委託者コード')
    .option('--client-name <name>', '振込依頼人名 or 委託者名')
    .option('--date <day>', 'the day of payment, as 2026-04-24 or 0424')
    .option('--account <account>', 'your own bank, branch, 預金種目 and number, as 0001-001-1-1234567')
    .option('--type-code <code>', '種別コード, such as 12 for 賞与 with --format payroll')
    .option('--cut-names', 'cut a name that is too long, and show the cut');
  if (verb === 'check') return;
  command
    .hook('preAction', () => refuseXmlOptions(command.opts()))
    .optionsGroup('ZEDI (--to xml):')
    .option('--edi <file>', 'a CSV of S-ZEDI items, with the 明細番号 of their payments', ediFile)
    .option('--message-id <id>', 'グループメッセージID (default: the time)', identifier)
    .option('--corporate-number <digits>', "the payer's 法人番号", digits(13))
    .option('--app-header', 'put the application header first; its password is ZASHIKI_ZEDI_PASSWORD')
    .option('--centre-code <code>', "the company's centre code, for the header", identifier)
    .option('--bank-centre-code <code>', "the bank's centre code, for the header", identifier)
    .option('--business-service <text>', 'BizSvc of the header, as the bank states it', identifier);
}

const withCycle = (command: Command, cycleHelp: string): Command =>
  command
    .option('--format <format>', 'an ID from zashiki zengin formats (default: detected)')
    .option('--today <day>', 'act as on this day', day)
    .option('--cycle <number>', cycleHelp, wholeNumber(1, 99))
    .option('--service <digits>', "the four digits after 5020, where the bank's differ", digits(4))
    .option('--cycles <folder>', 'where the cycles are counted; use one for each bank (default: in the home)');

export function addFormCommands(zengin: Command): void {
  const sending = (): Promise<typeof import('../bank-sending.js')> => import('../bank-sending.js');
  withCycle(
    sub(zengin, 'name <file>', "print a file's 全銀 name, with the day's next cycle"),
    'take this cycle',
  ).action(async (file: string, flags: object) => (await sending()).nameFile(file, flags));
  withCycle(
    sub(zengin, 'verification <file>', 'make the 照合データ of a request; its code is ZASHIKI_VERIFICATION_CODE'),
    'the cycle of the request (default: the one that name gave it)',
  )
    .option('--sent <day>', 'when the request was sent (default: today)', day)
    .option('--cancel', 'cancel the request, at a bank that takes that')
    .option('-o, --out <file>', 'the file to write (default: standard output)')
    .action(async (file: string, flags: object) => (await sending()).writeVerification(file, flags));
}
