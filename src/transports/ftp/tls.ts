import { isIP, type OnReadOpts, type Socket } from 'node:net';
import { checkServerIdentity, connect, createSecureContext, type SecureContext, type TLSSocket } from 'node:tls';
import { codeOf, messageOf } from '../../platform/errors.js';
import { connectionLost, serverText, SettingError } from '../failures.js';
import type { Endpoint, TransportError } from '../transport.js';

interface DataOptions {
  session?: Buffer;
  onSession?: (session: Buffer) => void;
  onread?: OnReadOpts;
}

/** TLS for the control connection and the data connections of one session. */
export class Tls {
  /** Made once: parsing the certificates again for each data connection costs more than a small file does. */
  private readonly secureContext: SecureContext;

  constructor(private readonly endpoint: Endpoint) {
    const legacy = { minVersion: 'TLSv1', ciphers: 'DEFAULT:@SECLEVEL=0' } as const;
    this.secureContext = createSecureContext({ ca: endpoint.ca, ...(endpoint.legacyAlgorithms && legacy) });
  }

  /** Resolves after the handshake, with the certificate verified. We are the TLS client in active mode too. */
  secure(socket: Socket, { onSession, ...options }: DataOptions = {}): Promise<TLSSocket> {
    const name = this.endpoint.serverName ?? this.endpoint.host;
    return new Promise((resolve, reject) => {
      const secured = connect({
        socket,
        ...options,
        host: name,
        servername: isIP(name) ? undefined : name,
        secureContext: this.secureContext,
        rejectUnauthorized: true,
        checkServerIdentity: (_host, certificate) => checkServerIdentity(name, certificate),
      });
      if (onSession) secured.on('session', onSession);
      secured.on('error', reject);
      secured.once('close', () => reject(new Error('closed during the TLS handshake')));
      secured.once('secureConnect', () => resolve(secured));
    });
  }

  explain(error: unknown): TransportError {
    const { endpoint } = this;
    const code = codeOf(error) ?? '';
    if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
      const { cert } = error as { cert?: { subjectaltname?: string; subject?: { CN?: string } } };
      const names = serverText(endpoint, cert?.subjectaltname ?? String(cert?.subject?.CN));
      const detail = `the certificate is for ${names}, not for ${endpoint.serverName ?? endpoint.host}`;
      return new SettingError(
        endpoint,
        'certificate',
        detail,
        'if that is the right server, put its name in `serverName`',
      );
    }
    if (code === 'CERT_HAS_EXPIRED' || code === 'CERT_NOT_YET_VALID') {
      const remedy = "have it renewed, or check this machine's clock";
      return new SettingError(endpoint, 'certificate', `the certificate is out of date (${code})`, remedy);
    }
    if (/CERT|UNABLE_TO_|INVALID_CA|INVALID_PURPOSE/.test(code)) {
      const detail = `the certificate is not trusted (${serverText(endpoint, messageOf(error))})`;
      return new SettingError(
        endpoint,
        'certificate',
        detail,
        "put the server's certificate or its issuer's in `caFile`",
      );
    }
    if (code === 'ERR_SSL_WRONG_VERSION_NUMBER' || code === 'ERR_SSL_PACKET_LENGTH_TOO_LONG') {
      const remedy = 'check `protocol` and `port`: `ftps` starts in the clear, `ftps-implicit` with TLS';
      return new SettingError(endpoint, 'protocol', 'the server did not answer in TLS', remedy);
    }
    if (/PROTOCOL_VERSION|UNSUPPORTED_PROTOCOL|HANDSHAKE_FAILURE|TOO_SMALL|LEGACY/.test(code)) {
      const remedy = endpoint.legacyAlgorithms
        ? 'enable TLS 1.2 on the server'
        : 'for an old server set `legacyAlgorithms: true`';
      return new SettingError(endpoint, 'algorithms', `no TLS version or cipher in common (${code})`, remedy);
    }
    return connectionLost(endpoint, error);
  }
}
