import { createServer, isIPv4, type AddressInfo, type Server } from 'node:net';
import { codeOf, messageOf } from '../../platform/errors.js';
import { SettingError } from '../failures.js';
import { TransportError } from '../transport.js';
import type { Control } from './control.js';
import type { DataLink } from './data-link.js';
import { isPositive, passivePort } from './replies.js';

const OPENING = 'opening the data connection';

export function dataFailure({ endpoint }: Control, detail: string): SettingError {
  const remedy =
    endpoint.dataMode === 'passive'
      ? "open the server's passive ports in the firewall, or set `dataMode: active`"
      : 'let the server connect to this machine (see `activePorts`), or set `dataMode: passive`';
  return new SettingError(endpoint, 'data', detail, remedy);
}

/** Arranges the data connections of one session. */
export class DataModes {
  /** The one that worked comes first. PASV leads on IPv4, because old firewalls understand only that. */
  private passiveCommands: string[];

  constructor(private readonly control: Control) {
    this.passiveCommands = isIPv4(plain(control.socket.remoteAddress)) ? ['PASV', 'EPSV'] : ['EPSV'];
  }

  arrange(link: DataLink): Promise<void> {
    return this.control.endpoint.dataMode === 'active' ? this.active(link) : this.passive(link);
  }

  private async passive(link: DataLink): Promise<void> {
    const { control } = this;
    const port = await this.askForPort();
    const socket = link.newSocket();
    const opened = new Promise<void>((resolve, reject) => {
      socket.on('error', reject).connect({ host: plain(control.socket.remoteAddress), port }, resolve);
    });
    try {
      await control.life.wait(OPENING, opened);
    } catch (error) {
      if (error instanceof TransportError) throw error;
      throw dataFailure(
        control,
        `cannot open the data connection to port ${port} (${codeOf(error) ?? messageOf(error)})`,
      );
    }
    link.attach(socket);
  }

  private async askForPort(): Promise<number> {
    const { control } = this;
    let said = '';
    for (const command of this.passiveCommands) {
      const reply = await control.ask(OPENING, command);
      const port = isPositive(reply) ? passivePort(reply) : undefined;
      if (port !== undefined) {
        this.passiveCommands = [command];
        return port;
      }
      if (reply.code < 400) throw control.refusal(OPENING, reply);
      said = control.said(reply);
    }
    throw dataFailure(control, `the server refused passive mode (${said})`);
  }

  private async active(link: DataLink): Promise<void> {
    const { control } = this;
    const address = plain(control.socket.localAddress);
    const expected = plain(control.socket.remoteAddress);
    const server = await this.listen(address);
    const { port } = server.address() as AddressInfo;
    link.onRelease(() => server.close());
    server.on('connection', (socket) => {
      // Anyone may connect to an open port, and would get the file or supply it.
      if (!server.listening || plain(socket.remoteAddress) !== expected) return void socket.destroy();
      server.close();
      link.attach(socket);
    });
    const commands = isIPv4(address)
      ? [`PORT ${address.replaceAll('.', ',')},${port >> 8},${port & 255}`, `EPRT |1|${address}|${port}|`]
      : [`EPRT |2|${address}|${port}|`];
    let said = '';
    for (const command of commands) {
      const reply = await control.ask(OPENING, command);
      if (isPositive(reply)) return;
      said = control.said(reply);
    }
    throw dataFailure(control, `the server refused active mode (${said})`);
  }

  private async listen(host: string): Promise<Server> {
    const { endpoint } = this.control;
    const [first, last] = endpoint.activePorts ?? [0, 0];
    const count = last - first + 1;
    // A port just used is still in TIME_WAIT at the server, which connects from port 20 each time.
    const start = Math.floor(Math.random() * count);
    let cause: unknown = 'no port in the range';
    for (let tried = 0; tried < count; tried++) {
      try {
        return await new Promise<Server>((resolve, reject) => {
          const server = createServer().on('error', reject);
          server.listen({ host, port: first + ((start + tried) % count) }, () => resolve(server));
        });
      } catch (error) {
        cause = error;
      }
    }
    const detail = `cannot listen for the data connection (${codeOf(cause) ?? messageOf(cause)})`;
    throw new SettingError(endpoint, 'data', detail, 'widen `activePorts`');
  }
}

/** A dual-stack socket shows an IPv4 address in IPv6 dress. */
function plain(address: string | undefined): string {
  return (address ?? '').replace(/^::ffff:(?=\d+\.)/i, '');
}
