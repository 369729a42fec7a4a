import type { AuditView, TokenView } from '../auth/auth.schema.js';
import type { SetupLink } from '../auth/session.schema.js';
import { findHost } from '../client/host-address.js';
import { HostClient } from '../client/host-client.js';
import { print, printJson, printTable } from './console.js';
import { type JsonFlag, type ListFlags, localTime, printPages } from './listing.js';

export async function printSetupLink({ json }: JsonFlag): Promise<void> {
  const host = new HostClient();
  const { path, expiresAt } = await host.callOnce<SetupLink>('POST', 'setup/link');
  const url = new URL(path, findHost(undefined).url).href;
  if (json) printJson({ url, expiresAt });
  else print(`Open this link to create the admin. It works once, until ${localTime(expiresAt)}.\n${url}`);
}

export async function createToken(name: string, { json, ...whose }: JsonFlag): Promise<void> {
  const made = await new HostClient().callOnce<TokenView>('POST', 'tokens', { json: { name, ...whose } });
  if (json) printJson(made);
  else print(made.token!);
}

export async function listTokens({ json }: JsonFlag): Promise<void> {
  const tokens = await new HostClient().call<TokenView[]>('GET', 'tokens');
  if (json) return printJson(tokens);
  printTable([
    ['NAME', 'USER', 'ROLE', 'TERMINAL', 'MADE'],
    ...tokens.map(({ name, user, role, terminal, createdAt }) => [name, user, role, terminal, localTime(createdAt)]),
  ]);
}

export async function revokeToken(name: string, { json }: JsonFlag): Promise<void> {
  const token = await new HostClient().callOnce<TokenView>('DELETE', `tokens/${encodeURIComponent(name)}`);
  if (json) printJson(token);
  else print(`Token ${token.name} is revoked.`);
}

export function listAudit({ json, csv, ...filter }: ListFlags): Promise<void> {
  const pages = new HostClient().pages<AuditView>('audit', filter);
  return printPages(
    pages,
    { json, csv },
    ['TIME', 'WHO', 'ACTION', 'TARGET', 'DETAIL'],
    ({ at, actor, action, target, detail }) => [localTime(at), actor, action, target, detail],
  );
}
