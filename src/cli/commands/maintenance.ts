import type { Command } from 'commander';
import { sub } from './options.js';

const SETTINGS_HELP = "\nRun it on the host's machine, as the host's user and with the host's ZASHIKI_… settings.";

export function addMaintenance(program: Command): void {
  const code = (): Promise<typeof import('../maintenance.js')> => import('../maintenance.js');
  const add = (usage: string, summary: string): Command =>
    sub(program, usage, summary).addHelpText('after', SETTINGS_HELP);
  add('backup <dir>', 'write the whole site to a new folder; the host may be running').action(
    async (folder: string, flags: object) => (await code()).backup(folder, flags),
  );
  add('restore <dir>', 'fill a new home from a backup; open requests and pending entries wait for an operator')
    .option('--keep-pending', 'leave pending entries free: nothing was output after the backup')
    .option('--hold-terminals', 'also hold every terminal, as for a rehearsal')
    .action(async (folder: string, flags: object) => (await code()).restore(folder, flags));
  add('verify [dir]', 'check payloads against their hashes and rows against files, in the site or in a backup').action(
    async (folder: string | undefined, flags: object) => (await code()).verify(folder, flags),
  );
  add('move-to-postgres', "copy a stopped host's SQLite database to ZASHIKI_DATABASE_URL, and check the copy").action(
    async (flags: object) => (await code()).move(flags),
  );
}
