import { Command, CommanderError } from 'commander';
import { version } from '../platform/version.js';
import { addAccess } from './commands/access.js';
import { addAutomation } from './commands/automation.js';
import { addEntries } from './commands/entries.js';
import { addMacros } from './commands/macros.js';
import { addMaintenance } from './commands/maintenance.js';
import { sub } from './commands/options.js';
import { addQueues } from './commands/queues.js';
import { addZengin } from './commands/zengin.js';
import { print } from './console.js';
import { EXIT_HELP } from './help.js';

// Each command loads its code when it runs. Only `serve` loads Nest.

function buildProgram(): Command {
  const program = new Command('zashiki')
    .description('A store-and-forward file-exchange host.')
    .exitOverride()
    .option('-V, --version', 'print the version');
  program.on('option:version', () => {
    print(version());
    throw new CommanderError(0, 'version', '');
  });
  program
    .command('serve')
    .description('run the host; its settings are the ZASHIKI_… environment variables')
    .action(async () => (await import('./serve.js')).serve());
  program
    .command('agent <file>')
    .description('run at a terminal: connect out, serve its queue, and upload from its watched folders')
    .action(async (file: string) => (await import('../agent/agent.js')).runAgent(file));
  program
    .command('demo')
    .description('a complete exchange on loopback, in a temporary home')
    .action(async () => (await import('./demo/demo.js')).demo());
  sub(program, 'apply <file>', 'create or update what a site file lists, all or nothing')
    .option('--dry-run', 'check and show the changes, and make none')
    .option('--prune', 'also remove what its sections do not list, but for subscribers, files and reports')
    .action(async (file: string, flags: object) => (await import('./site/apply.js')).apply(file, flags));
  sub(program, 'export', 'print the site file of this host, without secrets').action(async (flags: object) =>
    (await import('./site/apply.js')).exportSite(flags),
  );
  addMacros(program);
  addEntries(program);
  addQueues(program);
  addAutomation(program);
  addZengin(program);
  addAccess(program);
  addMaintenance(program);
  return program.addHelpText('after', EXIT_HELP);
}

export async function runProgram(args: string[]): Promise<void> {
  try {
    await buildProgram().parseAsync(args, { from: 'user' });
  } catch (cause) {
    if (!(cause instanceof CommanderError)) throw cause;
    process.exitCode = cause.exitCode === 0 ? 0 : 2;
  }
}
