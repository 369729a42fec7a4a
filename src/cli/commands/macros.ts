import type { Command } from 'commander';
import { CONVERT, DOWNLOAD, type MacroName, MACROS, UPLOAD } from '../../formats/jcl/commands.js';
import { EXIT_HELP, parameterHelp } from '../help.js';
import { COMMAND_ID_HELP, CSV_HELP, sub, wholeNumber, withWarnExit } from './options.js';

export function addMacros(program: Command): void {
  for (const name of Object.keys(MACROS) as MacroName[]) {
    const command = withWarnExit(sub(program, `${name} [KEY=VALUE...]`, MACROS[name].summary));
    if (name === 'fdel') command.option('--dry-run', 'list the entries, and purge nothing');
    else if (name === 'list') command.option('--csv', `${CSV_HELP}; the same as FORMAT=CSV`);
    else command.option('--command-id <id>', COMMAND_ID_HELP);
    command
      .addHelpText('after', () => `${parameterHelp(name, MACROS[name])}\n${EXIT_HELP}`)
      .action(async (args: string[], flags: object) =>
        (await import('../macros/macro-command.js')).runMacroCommand(name, args, flags),
      );
  }
  for (const [name, macro] of [
    ['upload', UPLOAD],
    ['download', DOWNLOAD],
  ] as const) {
    withWarnExit(sub(program, `${name} [KEY=VALUE...]`, macro.summary))
      .option('--dir <folder>', "the folder that the catalog's DSNM is below (default: the current one)")
      .option('--command-id <id>', COMMAND_ID_HELP)
      .addHelpText('after', () => `${parameterHelp(name, macro)}\n${EXIT_HELP}`)
      .action(async (args: string[], flags: object) => (await import('../by-catalog.js'))[name](args, flags));
  }
  withWarnExit(sub(program, 'jcl <file> [NAME=VALUE...]', 'run a deck of ¥AZ… macros'))
    .option('--check', 'check the deck, and run nothing')
    .option('--from <step>', 'start at this step, counted from 1', wholeNumber(1, 1e6))
    .option('--dir <folder>', 'folder of the data sets (default: the current one)')
    .action(async (file: string, values: string[], flags: object) =>
      (await import('../jcl.js')).runDeck(file, values, flags),
    );
  sub(program, 'convert [KEY=VALUE...]', CONVERT.summary)
    .addHelpText('after', () => parameterHelp('convert', CONVERT))
    .action(async (args: string[], flags: object) => (await import('../convert.js')).convert(args, flags));
}
