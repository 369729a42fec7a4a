import { type Command, InvalidArgumentError, Option } from 'commander';
import { isDay } from '../../formats/calendar/day.js';
import { addFormCommands, addFormOptions } from './bank-forms.js';
import { CSV_HELP, sub, withWarnExit } from './options.js';

function day(text: string): string {
  if (isDay(text)) return text;
  throw new InvalidArgumentError('Give a day as YYYY-MM-DD.');
}

const LAYOUT_HELP = 'a YAML file whose bankLayouts are formats of your own';

/** The options of every command that reads a bank file. */
export const withReadOptions = (command: Command): Command =>
  command
    .option('--format <format>', 'an ID from zashiki zengin formats, or a 種別コード (default: detected)')
    .option('--bank <bank>', "check by one bank's rules: mufg, smbc, aeon, gunma, chiba or shinkin")
    .option('--today <day>', 'read dates without a year or an era as on this day', day)
    .option('--layout <file>', LAYOUT_HELP);

export function addZengin(program: Command): void {
  const local = (): Promise<typeof import('../zengin.js')> => import('../zengin.js');
  const host = (): Promise<typeof import('../bank-files.js')> => import('../bank-files.js');
  const zengin = program.command('zengin').description('check and convert 全銀 bank files, and confirm held ones');

  const check = sub(zengin, 'check <file>', 'report every problem of a bank file; needs no host');
  addFormOptions(withWarnExit(withReadOptions(check)), 'check');
  check.action(async (file: string, flags: object) => (await local()).check(file, flags));

  const convert = sub(zengin, 'convert <file>', 'check a bank file and write it in another form; needs no host')
    .requiredOption('--to <form>', 'csv, json, zengin, xml, bank-csv or shinkin-csv')
    .option('-o, --out <file>', 'the file to write (default: standard output)')
    .option('--out-code <code>', 'for zengin, jis or ebcdic; for csv, utf-8 or shift_jis')
    .addOption(new Option('--newline <end>', 'the line end').choices(['crlf', 'lf', 'cr', 'none']))
    .option('--eof', 'end a fixed-length file with 0x1A');
  addFormOptions(withWarnExit(withReadOptions(convert)), 'convert');
  convert.action(async (file: string, flags: object) => (await import('../zengin-convert.js')).convert(file, flags));

  sub(zengin, 'formats', 'list the formats')
    .option('--layout <file>', LAYOUT_HELP)
    .action(async (flags: object) => (await local()).listFormats(flags));
  addFormCommands(zengin);

  sub(zengin, 'list', "list the host's bank files, newest first")
    .option('--csv', CSV_HELP)
    .option('--state <state>', 'only accepted, held, confirmed, rejected or refused')
    .action(async (flags: object) => (await host()).listBankFiles(flags));
  sub(zengin, 'show <id>', 'the totals and problems of a bank file in the host').action(
    async (id: string, flags: object) => (await host()).showBankFile(id, flags),
  );
  for (const [verb, summary] of [
    ['confirm', 'let a held entry go on: its payments are meant to be made again'],
    ['reject', 'erase a held entry: it is a double'],
  ] as const) {
    sub(zengin, `${verb} <id>`, summary)
      .option('--reason <text>', 'for the history')
      .action(async (id: string, flags: object) => (await host()).decide(verb, id, flags));
  }
}
