import type { AlertRoute } from '../automation/alerts/alert.schema.js';
import { isPrintProtocol, type TerminalDefinition } from '../directory/terminal.schema.js';
import { InvalidFields } from '../platform/problems.js';

const differ = <T>(a: T | undefined, b: T, names: (keyof T)[]): boolean => names.some((name) => a?.[name] !== b[name]);

function refuse(...path: string[]): never {
  throw new InvalidFields([{ path, message: 'must be entered again, because the server or the login has changed' }]);
}

/** A stored password goes only to the server that it was entered for, so a slip in a form cannot give it away. */
export function checkTerminalSecret(before: TerminalDefinition, { connection }: TerminalDefinition): void {
  if (!connection || connection.protocol === 'agent' || isPrintProtocol(connection.protocol)) return;
  if ((connection.password ?? connection.privateKey) !== undefined) return;
  if (differ(before.connection, connection, ['protocol', 'host', 'port', 'user'])) refuse('connection', 'password');
}

export function checkMailSecret(before: AlertRoute, { mail, password }: AlertRoute): void {
  if (mail?.user === undefined || password !== undefined) return;
  if (differ(before.mail, mail, ['security', 'host', 'port', 'user'])) refuse('password');
}
