import { beforeAll, describe } from 'vitest';
import { endpointOf } from '../support/mocks/endpoints.js';
import { startOpenSsh } from '../support/openssh.js';
import { startVsftpd } from '../support/vsftpd.js';
import { itKeepsTheContract, type Subject } from '../unit/transports/contract.js';
import { itSurvivesFaults } from '../unit/transports/faults.js';

describe.for([
  { name: 'OpenSSH', start: startOpenSsh, dataMode: 'passive', proxied: true },
  { name: 'vsftpd, passive', start: startVsftpd, dataMode: 'passive', proxied: true },
  { name: 'vsftpd, active', start: () => startVsftpd({ config: ['pasv_enable=NO'] }), dataMode: 'active' },
  { name: 'vsftpd, explicit TLS, passive', start: () => startVsftpd({ tls: 'explicit' }), dataMode: 'passive' },
  { name: 'vsftpd, explicit TLS, active', start: () => startVsftpd({ tls: 'explicit' }), dataMode: 'active' },
  { name: 'vsftpd, implicit TLS, passive', start: () => startVsftpd({ tls: 'implicit' }), dataMode: 'passive' },
  { name: 'vsftpd, implicit TLS, active', start: () => startVsftpd({ tls: 'implicit' }), dataMode: 'active' },
] as const)('$name', (mode) => {
  let subject: Subject;

  beforeAll(async () => {
    const server = await mode.start();
    subject = { endpoint: endpointOf(server.connection, { dataMode: mode.dataMode }), folder: server.folder };
    return () => server.stop();
  });

  itKeepsTheContract(() => subject);
  if ('proxied' in mode) itSurvivesFaults(() => subject);
});
