import ssh2 from 'ssh2';
import type { UserDefinition } from '../auth/auth.schema.js';
import { catalogParams, partyOf } from '../directory/catalog.schema.js';
import { scopeOf } from '../directory/drives.js';
import type { Menu } from '../directory/menu.schema.js';
import { DEFAULT_HOST_SUBSCRIBER, type FileDefinition } from '../directory/records.schema.js';
import type { AppliedSections } from '../directory/site-records.service.js';
import type { Connection } from '../directory/terminal.schema.js';
import { isRoutingWord } from '../formats/jcl/identifiers.js';
import type { Problem } from '../platform/problems.js';
import { suggestion } from '../platform/suggest.js';
import { SECTIONS, type Site } from './site.schema.js';

type Section = keyof Site;
type Item<S extends Section> = NonNullable<Site[S]>[number];

/** What makes a record of each section the same record. */
export const KEYS: { [S in Section]-?: (item: Item<S>) => string } = {
  subscribers: (subscriber) => subscriber.code,
  terminals: (terminal) => terminal.id,
  files: (file) => file.id,
  reports: (report) => report.id,
  users: (user) => user.name,
  catalog: (row) => `${row.direction} ${row.file} ${partyOf(row)} ${row.match ?? ''}`.trimEnd(),
  virtualDrives: (drive) => `${drive.drive} ${scopeOf(drive)}`,
};

function connectionProblems({
  protocol,
  privateKey,
  passphrase,
  hostKey,
  ca,
}: Connection): [keyof Connection, string][] {
  const problems: [keyof Connection, string][] = [];
  if (protocol !== 'sftp' && privateKey) problems.push(['privateKey', 'is only for protocol sftp']);
  if (protocol !== 'sftp' && hostKey) problems.push(['hostKey', 'is only for protocol sftp']);
  // SFTP ignores it. Beside plain FTP it would suggest an encryption that is not there.
  if (ca && protocol !== 'sftp' && !protocol.startsWith('ftps'))
    problems.push(['ca', 'is only for protocol ftps and ftps-implicit']);
  if (ca && !ca.includes('-----BEGIN CERTIFICATE-----')) problems.push(['ca', 'is not a PEM certificate']);
  const key = privateKey && ssh2.utils.parseKey(privateKey, passphrase);
  if (key instanceof Error)
    problems.push(['privateKey', `cannot be read: ${key.message}. If it is encrypted, give passphrase`]);
  else if (key && ![key].flat()[0]!.isPrivateKey())
    problems.push(['privateKey', 'is a public key. Give the private one']);
  return problems;
}

/** What a schema cannot see: doubles, and names of records that are neither in the file nor on the host. */
export function checkSite(
  site: Site,
  stored: {
    subscribers: string[];
    terminals: string[];
    files: FileDefinition[];
    reports: FileDefinition[];
    users: UserDefinition[];
    menus: Menu[];
  },
): Problem[] {
  const problems: Problem[] = [];
  const known = {
    subscriber: new Set([...stored.subscribers, ...(site.subscribers ?? []).map(KEYS.subscribers)]),
    terminal: new Set([...stored.terminals, ...(site.terminals ?? []).map(KEYS.terminals)]),
  };
  const refer = (kind: keyof typeof known, name: string | undefined, ...path: Problem['path']): void => {
    if (name && !known[kind].has(name))
      problems.push({ path, message: `${kind} ${name} is not defined.${suggestion(name, [...known[kind]])}` });
  };

  for (const [section, keyOf] of [
    ...Object.entries(KEYS),
    ...SECTIONS.map(({ name, keyOf }) => [name, keyOf] as const),
  ]) {
    const seen = new Set<string>();
    (site as AppliedSections)[section]?.forEach((item, index) => {
      const key = keyOf(item);
      if (seen.has(key)) problems.push({ path: [section, index], message: `${key} is listed twice` });
      seen.add(key);
    });
  }
  site.subscribers?.forEach(({ code, kind }, index) => {
    if (code === DEFAULT_HOST_SUBSCRIBER && (kind ?? 'host') !== 'host') {
      problems.push({ path: ['subscribers', index, 'kind'], message: `${code} is always a host subscriber` });
    }
  });
  site.terminals?.forEach(({ subscriber, sharedWith, connection }, index) => {
    refer('subscriber', subscriber, 'terminals', index, 'subscriber');
    sharedWith?.forEach((code, at) => refer('subscriber', code, 'terminals', index, 'sharedWith', at));
    for (const [name, message] of connection ? connectionProblems(connection) : []) {
      problems.push({ path: ['terminals', index, 'connection', name], message });
    }
  });
  site.catalog?.forEach(({ direction, origin, destination, params = '', match = '' }, index) => {
    refer('subscriber', origin === '*' ? undefined : origin, 'catalog', index, 'origin');
    refer('subscriber', destination, 'catalog', index, 'destination');
    if (match.startsWith('WS:')) refer('terminal', match.slice(3), 'catalog', index, 'match');
    else refer('subscriber', match.split('/')[0], 'catalog', index, 'match');
    const { terminal = 'ANY' } = catalogParams(direction, params);
    if (!isRoutingWord(terminal)) refer('terminal', terminal, 'catalog', index, 'params');
  });
  site.virtualDrives?.forEach(({ terminal }, index) => refer('terminal', terminal, 'virtualDrives', index, 'terminal'));

  site.users?.forEach(({ terminal, publicKeys }, index) => {
    refer('terminal', terminal, 'users', index, 'terminal');
    publicKeys?.forEach((line, at) => {
      const key = ssh2.utils.parseKey(line);
      if (key instanceof Error || [key].flat()[0]!.isPrivateKey()) {
        problems.push({
          path: ['users', index, 'publicKeys', at],
          message: 'must be a public key: the line of a .pub file',
        });
      }
    });
  });
  for (const { name, terminal } of stored.users) {
    if (terminal && !known.terminal.has(terminal) && !site.users?.some((user) => user.name === name)) {
      problems.push({
        path: ['terminals'],
        message: `terminal ${terminal} cannot be removed while user ${name} belongs to it`,
      });
    }
  }
  for (const { terminal } of stored.menus) {
    if (terminal && !known.terminal.has(terminal))
      problems.push({ path: ['terminals'], message: `terminal ${terminal} cannot be removed while it has a menu` });
  }
  const files = new Map([...stored.files, ...(site.files ?? [])].map((file) => [file.id, file]));
  (site as { menus?: Menu[] }).menus?.forEach(({ subscriber, terminal, items }, index) => {
    refer('subscriber', subscriber, 'menus', index, 'subscriber');
    refer('terminal', terminal, 'menus', index, 'terminal');
    items.forEach((item, at) => {
      const path = ['menus', index, 'items', at];
      for (const end of ['origin', 'destination'] as const) refer('subscriber', item[end], ...path, end);
      if (!files.has(item.file))
        problems.push({
          path: [...path, 'file'],
          message: `file ${item.file} is not defined.${suggestion(item.file, [...files.keys()])}`,
        });
    });
  });
  // A right to an open file would look like a protection, and be none.
  const reports = new Map([...stored.reports, ...(site.reports ?? [])].map((report) => [report.id, report]));
  for (const section of ['subscribers', 'terminals', 'users'] as const) {
    site[section]?.forEach(({ rights }, index) =>
      rights?.forEach(({ file }, at) => {
        if (!files.get(file)?.restricted && !reports.get(file)?.restricted)
          problems.push({
            path: [section, index, 'rights', at],
            message: `${file} is not a file with restricted: true`,
          });
      }),
    );
  }
  return problems;
}
