import { Command, CommanderError } from 'commander';
import { oneLine } from '../platform/errors.js';
import { version } from '../platform/version.js';
import { addAccess } from './commands/access.js';
import { addAutomation } from './commands/automation.js';
import { addEntries } from './commands/entries.js';
import { addMacros } from './commands/macros.js';
import { addMaintenance } from './commands/maintenance.js';
import { sub } from './commands/options.js';
import { addQueues } from './commands/queues.js';
import { addZengin } from './commands/zengin.js';
import { asZashikiError, exitCodeOf, print, printJson } from './console.js';
import { EXIT_HELP } from './help.js';

// Each command but the macros loads its code when it runs, so that a batch step starts fast. Only `serve` loads Nest.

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

export async function main(args: string[]): Promise<void> {
  // A reader that has seen enough, such as `head`, is no failure of ours.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE' && stream === process.stdout && args[0] !== 'serve') process.exitCode = 1;
    });
  }
  try {
    await buildProgram().parseAsync(args, { from: 'user' });
  } catch (cause) {
    if (cause instanceof CommanderError) {
      process.exitCode = cause.exitCode === 0 ? 0 : 2;
      return;
    }
    const error = asZashikiError(cause);
    process.stderr.write(`zashiki: ${oneLine(error.message)}\n`);
    if (args.includes('--json')) printJson({ status: error.status, error: error.message });
    process.exitCode = exitCodeOf(error);
  }
}
