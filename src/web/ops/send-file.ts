import type { CommandResult, StoreCommand } from '../../batch/command.schema.js';
import { apiUrl, csrfHeaders, failureOf } from '../kit/api.js';

/** By XMLHttpRequest, since `fetch` does not tell how much has been sent. A repeat with the same ID is stored once. */
export function sendFile(
  file: File,
  command: StoreCommand,
  commandId: string,
  onProgress: (share: number) => void,
): Promise<CommandResult> {
  const form = new FormData();
  form.set('command', JSON.stringify({ ...command, inputName: file.name.replace(/\p{Cc}/gu, ' ').slice(0, 200) }));
  form.set('file', file, 'data');
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('POST', apiUrl('commands/store'));
    for (const [name, value] of Object.entries({ ...csrfHeaders(), 'idempotency-key': commandId }))
      request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onloadend = () =>
      request.status === 200
        ? resolve(JSON.parse(request.responseText) as CommandResult)
        : reject(failureOf(request.status, request.responseText));
    request.send(form);
  });
}
