import { hasAgent } from '../../directory/terminal.schema.js';
import { splitRemoteName } from '../../formats/jcl/remote-name.js';
import { AgentTransport } from '../../transports/agent/agent-transport.js';
import type { PrintStream } from '../../transports/print-stream.js';
import { type Transport, TransportError } from '../../transports/transport.js';
import { temporaryPath, uniquePath } from '../names.js';
import { folderOf } from '../placing.js';
import type { Run } from '../run.js';

const DEFAULT_NAME = '????????.PRN';

/** The FTP server inside a printer prints what comes, and knows no other command. */
export const writesDirectly = (run: Run): boolean =>
  run.connection.publish === 'direct' && !hasAgent(run.terminal.definition);

/** A job as a file: over FTP or SFTP for whatever prints that folder, or for an agent's print command. */
export async function printAsFile(run: Run, transport: Transport, job: PrintStream, now: number): Promise<void> {
  const pattern = splitRemoteName(run.terminal.definition.printer!.remoteName ?? DEFAULT_NAME).join('/');
  const upload = async (folder: string): Promise<string> => {
    const temp = temporaryPath(run.connection, folder, String(run.request.id));
    // No later attempt goes on with it, so it is a leftover from the start.
    await run.recordLeftover({}, temp);
    if (folderOf(temp) !== '') await transport.makeFolder(folderOf(temp));
    await transport.write(temp, job.chunks, { kind: 'create' });
    return temp;
  };
  if (transport instanceof AgentTransport) {
    await transport.checkPrinter();
    const temp = await upload('');
    await job.begin();
    return transport.print(temp);
  }

  const path = pattern.includes('?') ? await run.commit((tx) => uniquePath(tx, pattern, now)) : pattern;
  if (writesDirectly(run)) {
    await job.begin();
    return transport.write(path, job.chunks, { kind: 'create' });
  }
  if (folderOf(path) !== '') await transport.makeFolder(folderOf(path));
  if (typeof (await transport.stat(path)) === 'object') {
    throw new TransportError(
      'refused',
      `${path} is still there, and may not have been printed. Put ???????? in the printer's remoteName.`,
    );
  }
  const temp = await upload(folderOf(path));
  await job.begin();
  await transport.rename(temp, path, false);
}
