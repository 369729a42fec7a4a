import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import type { Watch } from '../../../src/agent/agent-file.schema.js';
import { Parcel } from '../../../src/agent/parcel.js';
import { uploadOnce } from '../../../src/agent/upload.js';
import { filesIn, Workspace } from '../../support/host.js';

function folderWith(...names: string[]): Workspace {
  const space = new Workspace();
  onTestFinished(() => space.close());
  for (const name of names) space.write(name, name);
  return space;
}

it('finishes a claim that was cut off after its done-file, and leaves the next file of that name alone', async () => {
  const space = folderWith('A', 'A.ok');
  const { id } = await Parcel.claim(space.folder, 'A', '.ok');
  const [left] = await Parcel.leftIn(space.folder);
  expect(await left!.fill()).toBe(true);
  space.write('A', 'unfinished');
  await left!.fill();
  expect(filesIn(space.folder)).toEqual([`.zashiki-outbox/${id}/data/A`, 'A']);
  expect(String(space.read(`.zashiki-outbox/${id}/data/A`))).toBe('A');
});

it('does not send a file again when the host could not know that it has it', async () => {
  const methods: string[] = [];
  const server = createServer((request, response) => {
    methods.push(request.method!);
    if (request.method === 'POST') request.socket.destroy();
    else response.writeHead(404).end(JSON.stringify({ fault: 'not-found', message: 'No such command.' }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  const parcel = await Parcel.claim(folderWith('A').folder, 'A', undefined);
  const upload = (token: string) => uploadOnce({ url, token }, { fileId: 'F' } as Watch, parcel);

  await expect(upload('first')).rejects.toMatchObject({ fault: 'unreachable' });
  await expect(upload('second')).rejects.toThrow('can no longer tell');
  await parcel.recordFirstTry({ ...(await parcel.firstTry())!, at: 0 });
  await expect(upload('first')).rejects.toThrow('can no longer tell');
  expect(methods).toEqual(['GET', 'POST', 'GET', 'GET']);
});
