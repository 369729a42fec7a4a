import type { CommandResult, StoreCommand } from '../../batch/command.schema.js';
import { api, ApiError, apiUrl, csrfHeaders, failureOf } from '../kit/api.js';
import { t } from '../kit/i18n.js';

/** By XMLHttpRequest, since `fetch` does not tell how much has been sent. */
function post(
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

/** Stores the file unless one with this ID has been stored, also with other settings. Then the result is `repeated`. */
export async function sendFile(...upload: Parameters<typeof post>): Promise<CommandResult> {
  const [, , commandId] = upload;
  try {
    return await post(...upload);
  } catch (error) {
    const { fault } = error as ApiError;
    if (fault !== 'unreachable' && fault !== 'usage') throw error;
    return api.get<CommandResult>(`commands/${commandId}`).catch((second: ApiError) => {
      if (fault === 'usage' || second.fault === 'not-found') throw error;
      throw new ApiError(
        fault,
        t(
          '届いたかどうか不明です。もう一度送信してください。届いていた場合も二重にはなりません。',
          'It may or may not have arrived. Send it again: it is not stored twice.',
        ),
      );
    });
  }
}
