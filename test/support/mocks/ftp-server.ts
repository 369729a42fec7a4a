import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import type { Endpoint } from '../../../src/transports/transport.js';
import { listenOnLoopback, LOOPBACK } from '../ports.js';
import { endpointOf } from './endpoints.js';

export interface MockSession {
  control: Socket;
  /** Opens a passive port and returns it as PASV writes it: `p1,p2`. */
  listen(): Promise<string>;
  /** Says `opening`, sends the content over the passive connection, and returns the 226. */
  send(content: string, opening?: string): Promise<string>;
  /** Says 150 and takes an upload. */
  receive(): Promise<Buffer>;
}

/** A reply, or a function of the argument that gives one. Undefined says nothing. */
export type Answer = string | ((argument: string, session: MockSession) => Promise<string | undefined> | string);

export interface MockFtpServer {
  endpoint: Endpoint;
  commands: string[];
  stop(): Promise<void>;
}

const DEFAULTS: Record<string, Answer> = {
  USER: '331 Password please',
  PASS: '230 Welcome',
  TYPE: '200 Binary',
  PWD: '257 "/"',
  CWD: (path) => (path === '/' ? '250 OK' : '550 No'),
  PASV: async (_argument, session) => `227 Passive (127,0,0,1,${await session.listen()})`,
  QUIT: '221 Bye',
};

/** An FTP server that answers from a table, for what no real server at hand does. */
export async function startMockFtp(answers: Record<string, Answer>): Promise<MockFtpServer> {
  const commands: string[] = [];
  const closers: (() => void)[] = [];
  const keep = (socket: Socket): void => void closers.push(() => socket.destroy());

  const serve = async (control: Socket): Promise<void> => {
    let data: Promise<Socket>;
    const session: MockSession = {
      control,
      async listen() {
        const listener = createServer((socket) => keep(socket.on('error', () => undefined)));
        closers.push(() => listener.close());
        data = once(listener, 'connection').then(([socket]) => socket as Socket);
        const port = await listenOnLoopback(listener);
        return `${port >> 8},${port & 255}`;
      },
      async send(content, opening = '150 Sending') {
        control.write(`${opening}\r\n`);
        (await data).end(content);
        return '226 Done';
      },
      async receive() {
        control.write('150 Go on\r\n');
        return buffer(await data);
      },
    };
    control.write('220 Mock\r\n');
    for await (const line of createInterface({ input: control, crlfDelay: Infinity })) {
      commands.push(line);
      const [verb = ''] = line.split(' ');
      const answer = answers[verb] ?? DEFAULTS[verb] ?? '502 Not implemented';
      const reply = typeof answer === 'string' ? answer : await answer(line.slice(verb.length + 1), session);
      if (reply !== undefined) control.write(`${reply}\r\n`);
    }
  };

  const server = createServer({ noDelay: true }, (control) => {
    keep(control.on('error', () => undefined));
    serve(control).catch(() => control.destroy());
  });
  const port = await listenOnLoopback(server);
  return {
    endpoint: endpointOf({ protocol: 'ftp', host: LOOPBACK, port, user: 'koyama', password: 'branch-secret' }),
    commands,
    async stop() {
      for (const close of closers) close();
      await once(server.close(), 'close');
    },
  };
}
