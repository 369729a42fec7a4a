import { Argument, type Command } from 'commander';
import { CSV_HELP, sub, wholeNumber } from './options.js';

export function addQueues(program: Command): void {
  const requests = (): Promise<typeof import('../requests.js')> => import('../requests.js');
  sub(program, 'requests', 'list requests, oldest first')
    .option('--csv', CSV_HELP)
    .option('--state <state>', 'only queued, waiting, running, done, failed, cancelled or in-doubt')
    .option('--terminal <id>', 'only those of this terminal')
    .action(async (flags: object) => (await requests()).listRequests(flags));
  const request = program.command('request').description('show or steer requests');
  const steer = async (action: string, id: string, body: object | undefined, flags: object): Promise<void> =>
    (await requests()).steerRequest(action, id, body, flags);
  sub(request, 'show <id>', 'the request and each of its attempts').action(async (id: string, flags: object) =>
    (await requests()).showRequest(id, flags),
  );
  const plain = {
    cancel: 'cancel it, also in mid-transfer',
    front: 'move it to the front of its queue',
    'test-print': 'print one masked page of a report that waits at its printer (テスト印刷)',
  };
  for (const [action, summary] of Object.entries(plain)) {
    sub(request, `${action} <id>`, summary).action((id: string, flags: object) => steer(action, id, undefined, flags));
  }
  sub(request, 'confirm <id>', 'let a waiting request go on')
    .option('--last', 'a collection with MCCHG=Y has read its last volume')
    .action((id: string, flags: { last?: boolean }) => steer('confirm', id, { last: flags.last }, flags));
  sub(request, 'resume <id>', 'go on printing after a failure (障害回復)')
    .option('--page <n>', 'from this page (default: far enough back that none is missing)', wholeNumber(1, 999_999_999))
    .option('--copy <n>', 'of this copy', wholeNumber(1, 999))
    .action((id: string, flags: { page?: number; copy?: number }) =>
      steer('resume', id, { page: flags.page, copy: flags.copy }, flags),
    );
  sub(request, 'move <id> <terminal>', 'move it to another terminal, or to ANY, AUTO, AUTOnn')
    .option('--force', "even to a terminal that is not the subscriber's own")
    .action((id: string, terminal: string, flags: { force?: boolean }) =>
      steer('move', id, { terminal, force: flags.force }, flags),
    );
  sub(request, 'priority <id>', 'change its priority')
    .argument('<priority>', '1 (first) to 5', wholeNumber(1, 5))
    .action((id: string, priority: number, flags: object) => steer('priority', id, { priority }, flags));
  sub(request, 'resolve <id>', 'decide a request that is in doubt, or say that a failed print is complete')
    .argument('<how>', 'done (it arrived), resend (it did not), failed (give its entries back) or recheck (look again)')
    .action((id: string, how: string, flags: object) => steer('resolve', id, { as: how.toLowerCase() }, flags));
  const word = (name: string, help: string, words: string[]): Argument => new Argument(name, help).choices(words);
  sub(request, 'resolve-restored', 'decide many requests that a restore put in doubt; without --yes it only lists them')
    .addArgument(
      word('<what>', 'open requests of one kind, or pending entries', [
        'deliveries',
        'prints',
        'collections',
        'pending',
      ]),
    )
    .addArgument(word('<how>', 'as for resolve', ['done', 'resend', 'failed']))
    .option('--terminal <id>', 'only those of this terminal')
    .option('--subscriber <code>', 'only those to or from this subscriber')
    .option('--file <id>', 'only those of this file ID')
    .option('--yes', 'do it')
    .action(async (what: string, how: string, flags: object) => (await requests()).resolveRestored(what, how, flags));

  const terminals = (): Promise<typeof import('../terminals.js')> => import('../terminals.js');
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
