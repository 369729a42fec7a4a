import type { Command } from 'commander';
import { ENTRY_FILTERS } from '../../formats/jcl/commands.js';
import { parameterHelp } from '../help.js';
import { CSV_HELP, sub } from './options.js';

export function addEntries(program: Command): void {
  const entries = (): Promise<typeof import('../entries.js')> => import('../entries.js');
  sub(program, 'entries [KEY=VALUE...]', 'list entries, oldest first')
    .option('--csv', CSV_HELP)
    .option('--all', 'erased entries too')
    .option('--state <state>', 'only incoming, held, pending, outgoing, done or erased')
    .addHelpText('after', () =>
      parameterHelp('entries', { parameters: ENTRY_FILTERS, example: 'FLID=HACYUF --state pending' }),
    )
    .action(async (args: string[], flags: object) => (await entries()).listEntries(args, flags));
  const entry = program.command('entry').description('show or correct one entry');
  sub(entry, 'show <id>', 'the entry and its history').action(async (id: string, flags: object) =>
    (await entries()).showEntry(id, flags),
  );
  sub(entry, 'mark <id> <state>', 'make it pending, done or erased').action(
    async (id: string, state: string, flags: object) => (await entries()).markEntry(id, state, flags),
  );
}
