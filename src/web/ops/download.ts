import { notifications } from '@mantine/notifications';
import type { UseMutationResult } from '@tanstack/react-query';
import type { CatalogAnswer } from '../../batch/terminal-info.schema.js';
import type { ExtractCommand, ExtractionView } from '../../entries/extraction.schema.js';
import type { Fault } from '../../platform/errors.js';
import { api, ApiError, call } from '../kit/api.js';
import { formatBytes, formatTime } from '../kit/format.js';
import { t } from '../kit/i18n.js';
import { useAction } from '../kit/queries.js';
import { saveFile } from '../kit/save-file.js';
import { useUser } from '../kit/session.js';
import { newCommandId } from './command-id.js';

const cutShort = (): ApiError =>
  new ApiError(
    'unreachable',
    t('受信が途中で切れました。ファイルは未受信のままです。', 'The download broke off. The entries stay as they were.'),
  );

async function readAll(path: string, onProgress: (bytes: number) => void): Promise<Blob | undefined> {
  let bytes = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      onProgress((bytes += chunk.length));
      stream.enqueue(chunk);
    },
  });
  const { body } = await call('GET', `${path}/content`);
  return new Response(body!.pipeThrough(counter)).blob().catch(() => undefined);
}

/** As `zashiki download` does it: the entries become done only after the browser holds every byte that the host wrote. */
async function download(
  command: ExtractCommand,
  name: string,
  onProgress: (bytes: number) => void,
): Promise<ExtractionView> {
  const id = newCommandId();
  const path = `extractions/${id}`;
  const begun = await call('POST', 'extractions', { body: command, headers: { 'idempotency-key': id } });
  const taken = (await begun.json()) as ExtractionView;
  if (taken.state === 'blocked')
    throw new ApiError(
      'conflict',
      t(
        '別の転送が出力中です。終わってからやり直してください。',
        'Another output holds it. Try again when that has ended.',
      ),
    );
  const renew = (): Promise<ExtractionView> => api.post(`${path}/renew`);
  const heartbeat = setInterval(() => void renew().catch(() => undefined), (taken.leaseSeconds * 1000) / 4);
  try {
    if (taken.entries.length === 0) return await api.delete(path);
    const content = await readAll(path, onProgress);
    const { state, outcome } = await renew();
    if (outcome?.error) throw new ApiError(outcome.error.fault as Fault, outcome.error.message);
    if (state !== 'open' || !content || content.size !== outcome?.bytes) throw cutShort();
    saveFile(name, new Blob([content], { type: 'application/octet-stream' }));
  } catch (error) {
    await api.delete(path).catch(() => undefined);
    throw error;
  } finally {
    clearInterval(heartbeat);
  }
  return api.post<ExtractionView>(`${path}/complete`).catch((error: ApiError) => {
    const advice = t(
      'ファイルは保存しましたが、受信済にできたか不明です。二重に取り込まないでください。',
      'The file is saved, but may not be marked done. Do not import it twice.',
    );
    throw new ApiError(error.fault, `${advice} ${error.message}`);
  });
}

/** The catalog's DSNM, where a run of `?` asks for something unique. */
async function nameAtTerminal({ fileId, entryId, destination, origin, reportForm }: ExtractCommand): Promise<string> {
  const { path } = await api.get<CatalogAnswer>('me/catalog', {
    direction: 'deliver',
    fileId,
    entryId,
    destination,
    origin,
  });
  const name = path.split('/').at(-1)!.replace(/\?+/, formatTime(Date.now()).replace(/\D/g, ''));
  return reportForm === 'pdf' ? name.replace(/(\.[^.]*)?$/, '.pdf') : name;
}

export async function downloadWithProgress(command: ExtractCommand, atTerminal: boolean): Promise<ExtractionView> {
  const name = atTerminal
    ? await nameAtTerminal(command)
    : `${command.entryId}.${command.reportForm === 'pdf' ? 'pdf' : 'dat'}`;
  const shown = {
    id: newCommandId(),
    loading: true,
    autoClose: false,
    withCloseButton: false,
    role: 'status',
  } as const;
  const title = t(`${name} を受信中`, `Downloading ${name}`);
  let bytes = 0;
  notifications.show({ ...shown, title, message: '' });
  const ticker = setInterval(() => notifications.update({ ...shown, title, message: formatBytes(bytes) }), 300);
  try {
    return await download(command, name, (read) => (bytes = read));
  } finally {
    clearInterval(ticker);
    notifications.hide(shown.id);
  }
}

export function describeDownload({ entries, outcome }: ExtractionView): string {
  if (entries.length === 0) return t('未受信のファイルはありません', 'There is nothing to download');
  return [t(`${entries.length} 件を受信しました`, `Downloaded ${entries.length}`), ...(outcome?.notes ?? [])].join(' ');
}

export function useDownload(): UseMutationResult<ExtractionView, Error, ExtractCommand> {
  const { role } = useUser();
  return useAction((command: ExtractCommand) => downloadWithProgress(command, role === 'terminal'), {
    done: describeDownload,
  });
}
