import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { CONVERT, DOWNLOAD, ENTRY_FILTERS, type MacroName, MACROS, UPLOAD } from '../formats/jcl/commands.js';
import { oneLine } from '../platform/errors.js';
import { version } from '../platform/version.js';
import { asZashikiError, exitCodeOf, print, printJson } from './console.js';
import { EXIT_HELP, parameterHelp } from './help.js';
import { assignmentsOf, COMMAND_LINE } from './macros/invocation.js';
import { type MacroFlags, runMacro } from './macros/run-macro.js';

// Each command but the macros loads its code when it runs, so that a batch step starts fast. Only `serve` loads Nest.

const COMMAND_ID_HELP = 'a command repeated with the same ID takes effect once';
const CSV_HELP = 'print CSV that a spreadsheet opens safely';

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

const sub = (parent: Command, usage: string, summary: string): Command =>
  parent.command(usage).description(summary).option('--json', 'print one JSON value');

const withWarnExit = (command: Command): Command =>
  command.option('--warn-exit <code>', 'exit code for a warning (default 0)', wholeNumber(0, 255));

function addMacros(program: Command): void {
  for (const name of Object.keys(MACROS) as MacroName[]) {
    const command = withWarnExit(sub(program, `${name} [KEY=VALUE...]`, MACROS[name].summary));
    if (name === 'fdel') command.option('--dry-run', 'list the entries, and purge nothing');
    else command.option('--command-id <id>', COMMAND_ID_HELP);
    command
      .addHelpText('after', () => `${parameterHelp(name, MACROS[name])}\n${EXIT_HELP}`)
      .action(async (args: string[], flags: MacroFlags) => {
        const { result, exit } = await runMacro(name, assignmentsOf(args), COMMAND_LINE, flags);
        if (flags.json) printJson(result);
        process.exitCode = exit;
      });
  }
  for (const [name, macro] of [
    ['upload', UPLOAD],
    ['download', DOWNLOAD],
  ] as const) {
    withWarnExit(sub(program, `${name} [KEY=VALUE...]`, macro.summary))
      .option('--dir <folder>', "the folder that the catalog's DSNM is below (default: the current one)")
      .option('--command-id <id>', COMMAND_ID_HELP)
      .addHelpText('after', () => `${parameterHelp(name, macro)}\n${EXIT_HELP}`)
      .action(async (args: string[], flags: object) => (await import('./by-catalog.js'))[name](args, flags));
  }
  withWarnExit(sub(program, 'jcl <file> [NAME=VALUE...]', 'run a deck of ¥AZ… macros'))
    .option('--check', 'check the deck, and run nothing')
    .option('--from <step>', 'start at this step, counted from 1', wholeNumber(1, 1e6))
    .option('--dir <folder>', 'folder of the data sets (default: the current one)')
    .action(async (file: string, values: string[], flags: object) =>
      (await import('./jcl.js')).runDeck(file, values, flags),
    );
  sub(program, 'convert [KEY=VALUE...]', CONVERT.summary)
    .addHelpText('after', () => parameterHelp('convert', CONVERT))
    .action(async (args: string[], flags: object) => (await import('./convert.js')).convert(args, flags));
}

function addOperations(program: Command): void {
  const entries = (): Promise<typeof import('./entries.js')> => import('./entries.js');
  sub(program, 'entries [KEY=VALUE...]', 'list entries, oldest first')
    .option('--csv', CSV_HELP)
    .option('--all', 'erased entries too')
    .option('--state <state>', 'only incoming, pending, outgoing, done or erased')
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

  const requests = (): Promise<typeof import('./requests.js')> => import('./requests.js');
  sub(program, 'requests', 'list requests, oldest first')
    .option('--csv', CSV_HELP)
    .option('--state <state>', 'only queued, waiting, running, done, failed, cancelled or in-doubt')
    .option('--terminal <id>', 'only those of this terminal')
    .action(async (flags: object) => (await requests()).listRequests(flags));
  const request = program.command('request').description('show or steer one request');
  const steer = async (action: string, id: string, body: object | undefined, flags: object): Promise<void> =>
    (await requests()).steerRequest(action, id, body, flags);
  sub(request, 'show <id>', 'the request and each of its attempts').action(async (id: string, flags: object) =>
    (await requests()).showRequest(id, flags),
  );
  const plain = {
    cancel: 'cancel it, also in mid-transfer',
    front: 'move it to the front of its queue',
  };
  for (const [action, summary] of Object.entries(plain)) {
    sub(request, `${action} <id>`, summary).action((id: string, flags: object) => steer(action, id, undefined, flags));
  }
  sub(request, 'confirm <id>', 'let a waiting request go on')
    .option('--last', 'a collection with MCCHG=Y has read its last volume')
    .action((id: string, flags: { last?: boolean }) => steer('confirm', id, { last: flags.last }, flags));
  sub(request, 'move <id> <terminal>', 'move it to another terminal, or to ANY, AUTO, AUTOnn')
    .option('--force', "even to a terminal that is not the subscriber's own")
    .action((id: string, terminal: string, flags: { force?: boolean }) =>
      steer('move', id, { terminal, force: flags.force }, flags),
    );
  sub(request, 'priority <id>', 'change its priority')
    .argument('<priority>', '1 (first) to 5', wholeNumber(1, 5))
    .action((id: string, priority: number, flags: object) => steer('priority', id, { priority }, flags));
  sub(request, 'resolve <id>', 'decide a request that is in doubt')
    .argument('<how>', 'done (it arrived), resend (it did not), failed (give its entries back) or recheck (look again)')
    .action((id: string, how: string, flags: object) => steer('resolve', id, { as: how.toLowerCase() }, flags));

  const terminals = (): Promise<typeof import('./terminals.js')> => import('./terminals.js');
  const terminal = program.command('terminal').description('list, test, hold or release terminals');
  sub(terminal, 'list', 'every terminal with its status').action(async (flags: object) =>
    (await terminals()).listTerminals(flags),
  );
  sub(terminal, 'test <id>', 'try each step of a transfer, and say which setting would help')
    .option('--folder <path>', 'where to try writing (default: the root)')
    .option('--read-only', 'write nothing')
    .action(async (id: string, flags: object) => (await terminals()).testTerminal(id, flags));
  for (const [action, summary] of Object.entries({
    hold: 'start no more transfers',
    release: 'start transfers again',
  })) {
    sub(terminal, `${action} <id>`, summary).action(async (id: string, flags: object) =>
      (await terminals()).switchTerminal(action, id, flags),
    );
  }
}

function addAccess(program: Command): void {
  const access = (): Promise<typeof import('./access.js')> => import('./access.js');
  const token = program.command('token').description('make, list or revoke API tokens');
  sub(token, 'create <name>', 'make a token, and print it once')
    .option('--role <role>', 'operator or admin')
    .option('--terminal <id>', 'the role terminal, for this terminal')
    .option('--user <name>', "this user's role, rights and allowed addresses")
    .action(async (name: string, flags: object) => (await access()).createToken(name, flags));
  sub(token, 'list', 'every token, without its secret').action(async (flags: object) =>
    (await access()).listTokens(flags),
  );
  sub(token, 'revoke <name>', 'end a token at once').action(async (name: string, flags: object) =>
    (await access()).revokeToken(name, flags),
  );
  sub(program, 'audit', 'list logins, changes and transfers, oldest first')
    .option('--csv', CSV_HELP)
    .option('--action <action>', 'only this one, such as login.refused')
    .option('--target <id>', 'only those about this entry, request, terminal or token')
    .option('--since <time>', 'from this time on, such as 2026-12-20T00:00:00+09:00')
    .action(async (flags: object) => (await access()).listAudit(flags));
}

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
    .option(
      '--prune',
      'also remove the terminals, users, catalog rows and virtual drives that its sections do not list',
    )
    .action(async (file: string, flags: object) => (await import('./site/apply.js')).apply(file, flags));
  sub(program, 'export', 'print the site file of this host, without secrets').action(async (flags: object) =>
    (await import('./site/apply.js')).exportSite(flags),
  );
  addMacros(program);
  addOperations(program);
  addAccess(program);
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
