import { connect } from '../connect.js';
import { UNREADABLE } from '../names.js';
import type { Endpoint } from '../transport.js';

/** A firewall that drops packets makes a trial last its whole deadline. */
const PATIENCE_SECONDS = 10;

export async function hintForDataMode(endpoint: Endpoint): Promise<string | undefined> {
  const dataMode = endpoint.dataMode === 'passive' ? 'active' : 'passive';
  if (await tryListing({ ...endpoint, dataMode })) return `set \`dataMode: ${dataMode}\`, which was tried and works`;
  return `${dataMode} mode fails too; open the server's passive ports in the firewalls on the way`;
}

export async function hintForNameCode(endpoint: Endpoint): Promise<string> {
  if (endpoint.protocol === 'sftp') return 'over SFTP only UTF-8 and ASCII names can be collected; rename those files';
  // The stricter codes first: most EUC-JP also reads as CP932, as half-width kana.
  for (const nameCode of ['utf-8', 'euc-jp', 'shift_jis'] as const) {
    const names = nameCode === endpoint.nameCode ? undefined : await tryListing({ ...endpoint, nameCode });
    if (names?.every((name) => !name.includes(UNREADABLE)))
      return `set \`nameCode: ${nameCode}\`, in which they all read`;
  }
  return 'no `nameCode` reads them all; rename the odd ones';
}

async function tryListing(endpoint: Endpoint): Promise<string[] | undefined> {
  try {
    const transport = await connect({
      ...endpoint,
      timeoutSeconds: Math.min(endpoint.timeoutSeconds, PATIENCE_SECONDS),
    });
    return await transport.list('').finally(() => transport.close());
  } catch {
    return undefined;
  }
}
