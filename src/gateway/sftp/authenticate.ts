import type { AuthContext, Connection } from 'ssh2';
import type { Logins } from '../../auth/logins.service.js';
import type { Principal } from '../../platform/principal.js';
import type { Visit } from '../visit.js';

/** An SSH agent offers each of its keys in turn, and each is a request. */
const MAX_REQUESTS = 20;

export function authenticate(client: Connection, visit: Visit, logins: Logins): void {
  let requests = 0;

  /** `known`: the key would do, and the client should now sign with it. */
  const check = async (request: AuthContext): Promise<Principal | 'known' | undefined> => {
    const attempt = { name: request.username, address: visit.address, road: 'sftp' };
    if (request.method === 'password')
      return typeof request.password === 'string' ? logins.byPassword(attempt, request.password) : undefined;
    if (request.method !== 'publickey') return undefined;
    const { key, blob, signature, hashAlgo } = request;
    if (!signature || !blob) return !signature && (await logins.hasKey(attempt, key.data)) ? 'known' : undefined;
    // ssh2 returns an Error, which is truthy, for a signature that it cannot read.
    return logins.byKey(attempt, key.data, (stored) => stored.verify(blob, signature, hashAlgo) === true);
  };

  client.on('authentication', (request) => {
    if (++requests > MAX_REQUESTS) return visit.end();
    check(request)
      .then((result) => {
        if (visit.gone.aborted) return;
        if (!result) return request.reject(['publickey', 'password']);
        if (result !== 'known') visit.logIn(result);
        request.accept();
      })
      .catch((error: unknown) => visit.explain(error).then(() => visit.end()));
  });
}
