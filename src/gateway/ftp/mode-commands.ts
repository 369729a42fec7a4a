import { isIPv4 } from 'node:net';
import { type Endpoint, parseExtendedPort, parsePort } from './command-parser.js';
import type { Reply } from './reply.js';
import type { Handler, Session } from './session.js';

function active(session: Session, endpoint: Endpoint | undefined): Reply {
  if (!endpoint) return [501, 'This is no address and port.'];
  try {
    session.newLink().aimAt(endpoint);
  } catch (error) {
    session.dropLink();
    throw error;
  }
  return [200, 'The host will connect there.'];
}

/** The commands that set up a transfer. */
export const MODE_COMMANDS: Record<string, Handler> = {
  TYPE: (session, type) => {
    if (!/^(A|A N|I|L 8)$/i.test(type)) return [504, 'Use TYPE I or TYPE A.'];
    session.ascii = /^A/i.test(type);
    return [200, 'Type set.'];
  },
  MODE: (_, mode) => (/^S$/i.test(mode) ? [200, 'OK'] : [504, 'Use MODE S.']),
  STRU: (_, structure) => (/^F$/i.test(structure) ? [200, 'OK'] : [504, 'Use STRU F.']),
  ALLO: () => [202, 'No room needs to be set aside.'],
  REST: (session, offset) => {
    if (!/^\d{1,15}$/.test(offset)) return [501, 'REST takes a number of bytes.'];
    session.restartAt = Number(offset);
    return [350, 'Send RETR or STOR.'];
  },
  PASV: async (session) => {
    const { passivePorts, publicAddress } = session.context.gateway;
    if (!isIPv4(session.visit.address)) return [522, 'Use EPSV over IPv6.'];
    const link = session.newLink();
    const port = await link.listen(passivePorts);
    const address = (publicAddress ?? link.localAddress).replaceAll('.', ',');
    return [227, `Entering Passive Mode (${address},${port >> 8},${port & 255})`];
  },
  EPSV: async (session, argument) => {
    if (/^ALL$/i.test(argument)) return [200, 'OK'];
    const port = await session.newLink().listen(session.context.gateway.passivePorts);
    return [229, `Entering Extended Passive Mode (|||${port}|)`];
  },
  PORT: (session, argument) => active(session, parsePort(argument)),
  EPRT: (session, argument) => active(session, parseExtendedPort(argument)),
  // The transfer itself has already been stopped, and has had its reply.
  ABOR: (session) => {
    session.dropLink();
    return [226, 'No transfer is running.'];
  },
};
