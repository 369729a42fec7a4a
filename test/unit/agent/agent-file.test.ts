import { afterAll, expect, it } from 'vitest';
import { readAgentFile } from '../../../src/agent/agent-file.js';
import { Workspace } from '../../support/host.js';

const space = new Workspace();
afterAll(() => space.close());

const HEAD = 'url: http://127.0.0.1:8720\ntoken: ${TOKEN}\n';
const read = (text: string) => readAgentFile(space.path(space.write('agent.yaml', text)), { TOKEN: 's3cret' });

it('fills in variables, keeps codes as text, and takes paths from the folder of the file', async () => {
  const settings = await read(`${HEAD}initiator:\n  - { folder: out, fileId: pay, origin: 0010 }`);
  expect(settings.host.token).toBe('s3cret');
  expect(settings.initiator).toMatchObject([
    { folder: space.path('out'), refusedFolder: space.path('out/refused'), fileId: 'PAY', origin: '0010' },
  ]);
});

it('reads the example', async () => {
  const settings = await readAgentFile('config/agent.example.yaml', { ZASHIKI_TOKEN: 's3cret' });
  expect([settings.initiator.length, settings.acceptor.length]).toEqual([1, 1]);
});

it.each([
  [`${HEAD}passive:\n  rot: files`, 'line 4: passive.rot: is not a known field'],
  [`${HEAD}passive:\n  when: loop`, 'line 3: passive.root: is needed'],
  [`${HEAD}passive:\n  root: .`, "line 4: passive.root: holds the agent's own file"],
  [`${HEAD}caFile: none.pem\npassive: { root: files }`, 'line 3: caFile: cannot be read'],
  [
    `${HEAD}passive: { root: files }\nacceptor:\n  - command: run.bat now`,
    'line 5: acceptor[0].command: must be a list',
  ],
  [
    `${HEAD}initiator:\n  - folder: out\n    fileId: A\n    sentFolder: out`,
    'line 6: initiator[0].sentFolder: is watched',
  ],
  [`${HEAD}initiator:\n  - { folder: out, fileId: A, loop: true }`, 'line 4: initiator[0].loop: waits for a reply'],
  [HEAD, 'there is nothing to do'],
  ['url: ftp://host\ntoken: s3cret', 'line 1: url: must be a URL'],
  ['url: http://host\ntoken: ${OTHER}', 'line 2: the environment variable OTHER is not set'],
  ['url: http://host\ntoken: "s3cret', 'line 2: this is not valid YAML'],
])('names the line and the field, and no secret: %j', async (text, message) => {
  const error = await read(text).catch((cause) => cause);
  expect(error.message).toContain(message);
  expect(error.message).not.toContain('s3cret');
});
