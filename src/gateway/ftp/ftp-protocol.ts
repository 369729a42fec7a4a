import { constants, X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { loadCertificate } from '../../platform/certificate.js';
import type { Protocol, ServerContext } from '../protocol.js';
import type { Command } from './command-parser.js';
import { FILE_COMMANDS } from './file-commands.js';
import { LOGIN_COMMANDS } from './login-commands.js';
import { MODE_COMMANDS } from './mode-commands.js';
import { type Reply, replyTo } from './reply.js';
import { Session } from './session.js';
import { TRANSFER_COMMANDS } from './transfer-commands.js';

export const COMMANDS_AFTER_LOGIN = { ...MODE_COMMANDS, ...FILE_COMMANDS, ...TRANSFER_COMMANDS };

export async function ftpProtocol(context: ServerContext): Promise<Protocol> {
  const certificate = await loadCertificate(context.settings);
  const secureContext = createSecureContext({
    ...certificate,
    // TLS 1.3 sends tickets after the handshake. An uploading client that closes without reading them resets the
    // connection, which loses the end of its file, and Node cannot turn them off.
    maxVersion: 'TLSv1.2',
    secureOptions: constants.SSL_OP_NO_RENEGOTIATION,
  });
  return {
    name: 'ftp',
    fingerprint: new X509Certificate(certificate.cert).fingerprint256,
    refusal: '421 Too many connections. Connect again later.\r\n',
    serve: (visit) => serve(new Session(visit, context, secureContext)),
  };
}

async function serve(session: Session): Promise<void> {
  const { control, visit } = session;
  control.reply(220, 'Zashiki');
  try {
    for (let command; (command = await control.next());) {
      const reply = await perform(session, command).catch(async (error) => replyTo(await visit.explain(error)));
      if (reply) control.reply(...reply);
      if (command.verb !== 'RNFR') session.renameFrom = undefined;
    }
  } finally {
    session.dropLink();
  }
}

async function perform(session: Session, { verb, argument }: Command): Promise<Reply | undefined> {
  const handler = LOGIN_COMMANDS[verb] ?? COMMANDS_AFTER_LOGIN[verb];
  if (!handler) return [verb ? 502 : 500, 'The host does not know this command.'];
  if (!LOGIN_COMMANDS[verb] && !session.visit.loggedIn) return [530, 'Log in with USER and PASS first.'];
  session.usedVerbs.add(verb);
  return handler(session, session.control.names.decode(argument));
}
