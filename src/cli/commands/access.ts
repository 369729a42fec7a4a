import type { Command } from 'commander';
import { CSV_HELP, sub } from './options.js';

export function addAccess(program: Command): void {
  const access = (): Promise<typeof import('../access.js')> => import('../access.js');
  sub(program, 'setup', "print a link that creates the UI's first admin, once").action(async (flags: object) =>
    (await access()).printSetupLink(flags),
  );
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
